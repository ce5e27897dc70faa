import { Agent } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { startCluster } from '../../test/production/support/cluster.js';
import { bearer, CONFIG, serveShop, shopSql, TENANTS } from '../../test/production/support/shop.js';
import { post, printTable, quantile } from './client.mjs';
import { checkLedger, LEDGER_LISTS, LEDGER_SQL, LEDGER_TYPES } from './ledger.ts';
import { createBelow } from './random.ts';
import { createWorkload } from './workload.mjs';
import { runWriters } from './writers.ts';

const CONNECTIONS = 64;
const ITEMS = 5000;
const HUNG_MS = 15_000;
const RECOVERY_MS = 2000;
const MAX_GROWTH = 1.15;
const MEGABYTE = 1024 * 1024;

/** Runs the soak, prints its table, and returns what fell short. */
export async function soak(seconds, seed) {
  const cluster = await startCluster(`${shopSql(ITEMS)}; ${LEDGER_SQL}`, 1);
  const {
    primary,
    standbys: [standby],
  } = cluster;
  const settings = { types: { ...CONFIG.types, ...LEDGER_TYPES }, lists: { ...CONFIG.lists, ...LEDGER_LISTS } };
  const serve = () => serveShop(primary.url, { settings, env: { DATABASE_REPLICA_URLS: standby.url } });
  // While the server is being replaced, `current` is the promise of the next one.
  const service = { serve, current: await serve() };
  const startedAt = performance.now();
  const clock = {
    fraction: () => (performance.now() - startedAt) / (seconds * 1000),
    at: (fraction) => delay(Math.max(0, startedAt + fraction * seconds * 1000 - performance.now())),
  };
  const outage = { from: Infinity, to: Infinity };

  const agent = new Agent({ keepAlive: true });

  try {
    const send = await createSender(service, agent, outage);
    const [tally, written, memory] = await Promise.all([
      load(send, clock, outage, seed),
      runWriters(send, () => clock.fraction() >= 1, createBelow(seed + 1)),
      watchMemory(service, clock),
      causeFaults(service, primary, standby, clock, outage),
    ]);
    agent.destroy();
    const server = await service.current;
    const takenBack = (await server.backendPort()) === standby.port;
    const exitCode = (await server.stop()).code;
    const findings = await checkLedger(primary.url, written.operations);
    return report({ seconds, tally, written, findings, memory, outage, takenBack, exitCode });
  } finally {
    await Promise.allSettled([Promise.resolve(service.current).then((server) => server.stop())]);
    await cluster.stop();
  }
}

async function causeFaults(service, primary, standby, clock, outage) {
  const step = async (fraction, text) => {
    await clock.at(fraction);
    console.error(`${Math.round(fraction * 100)}%: ${text}`);
  };
  await step(0, 'load started');
  // Early, so that memory is compared within one process.
  await step(0.08, 'killing the server, and starting another');
  const killed = Object.assign(service.current, { isKilled: true });
  service.current = killed.stop('SIGKILL').then(service.serve);
  await service.current;
  await step(0.4, 'killing the replica');
  await standby.kill();
  await step(0.5, 'killing the primary');
  outage.from = performance.now();
  await primary.kill();
  await step(0.55, 'starting the primary');
  await primary.start();
  outage.to = performance.now();
  await step(0.65, 'starting the replica');
  await standby.start();
}

async function createSender(service, agent, outage) {
  const tokens = Object.fromEntries(await Promise.all(TENANTS.map(async (tenant) => [tenant, await bearer(tenant)])));
  tokens.forged = { authorization: `${tokens.t0.authorization}x` };
  return async (tenant, body) => {
    const server = await service.current;
    const sentAt = performance.now();
    const options = { agent, headers: tokens[tenant], signal: AbortSignal.timeout(HUNG_MS) };
    const reply = await post(server.url, body, options).catch((error) => ({ failure: error.name }));
    const endedAt = performance.now();
    const duringOutage = endedAt >= outage.from && sentAt <= outage.to + RECOVERY_MS;
    return { reply, sentAt, endedAt, duringOutage, wasCut: Boolean(reply.failure && server.isKilled) };
  };
}

async function load(send, clock, outage, seed) {
  const next = createWorkload(ITEMS, seed);
  const tally = { right: 0, refused: 0, unavailable: 0, cut: 0, wrong: 0, hung: 0, times: [], recoveredAt: Infinity };

  async function connection() {
    while (clock.fraction() < 1) {
      const job = next();
      const body = JSON.stringify({ query: job.query, variables: { request: job.request } });
      const { reply, sentAt, endedAt, duringOutage, wasCut } = await send(job.tenant, body);

      const verdict = wasCut ? 'cut' : judge(job, reply, duringOutage);
      tally[verdict]++;
      if (verdict === 'right') tally.times.push(endedAt - sentAt);
      if (verdict === 'right' && endedAt >= outage.to) tally.recoveredAt = Math.min(tally.recoveredAt, endedAt);
      if (verdict === 'wrong' && tally.wrong <= 3)
        console.error(`Wrong: ${body}\n  got ${JSON.stringify(reply).slice(0, 500)}`);
    }
  }
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
  return tally;
}

function judge(job, reply, duringOutage) {
  if (reply.failure === 'AbortError') return 'hung';
  const { code, reason, limit } = reply.errors?.[0].extensions ?? {};
  if (job.refusal) return (reason ?? limit ?? code) === job.refusal ? 'refused' : 'wrong';
  if (code === 'DATABASE_UNAVAILABLE' && duringOutage) return 'unavailable';
  return isDeepStrictEqual(reply, { status: 200, data: { itemPage: job.page } }) ? 'right' : 'wrong';
}

async function watchMemory(service, clock) {
  const samples = [];
  await clock.at(0.2);
  while (clock.fraction() < 1) {
    const metrics = await (await service.current).metrics();
    samples.push({ at: clock.fraction(), resident: metrics.process_resident_memory_bytes / MEGABYTE });
    await delay(500);
  }
  const median = (from, to) =>
    quantile(
      samples.filter(({ at }) => at >= from && at < to).map(({ resident }) => resident),
      0.5,
    );
  return { early: median(0.2, 0.4), late: median(0.8, 1), peak: Math.max(...samples.map(({ resident }) => resident)) };
}

function report({ seconds, tally, written, findings, memory, outage, takenBack, exitCode }) {
  const { right, refused, unavailable, cut, wrong, hung, times, recoveredAt } = tally;
  const total = right + refused + unavailable + cut + wrong + hung;
  const writes = (outcome) => written.operations.filter((each) => each.outcome === outcome).length;
  const whole = (number) => Math.round(number).toLocaleString('en-US');
  printTable(
    ['Measure', 'Result'],
    [
      ['List requests', `${whole(total)} in ${seconds} s`],
      ['Right pages', whole(right)],
      ['Invalid requests, refused for the right reason', whole(refused)],
      ['`DATABASE_UNAVAILABLE` while no database was up', whole(unavailable)],
      ['Cut off when the server was killed', whole(cut)],
      ['Wrong answers, or errors at any other time', whole(wrong + written.wrong)],
      [`Hung requests (no reply in ${HUNG_MS / 1000} s)`, whole(hung)],
      [
        'Time for a page: median, p99, slowest',
        `${[0.5, 0.99, 1].map((part) => whole(quantile(times, part))).join(', ')} ms`,
      ],
      ['First page after the primary was back', `${whole(recoveredAt - outage.to)} ms`],
      ['Acknowledged writes; those missing', `${whole(writes('acknowledged'))}; ${findings.lost}`],
      ['Refused writes; those stored', `${whole(writes('refused'))}; ${findings.leaked}`],
      [
        '`WRITE_UNCERTAIN`, lost replies; those stored',
        `${written.uncertain}, ${written.lostReplies}; ${findings.unknownStored}`,
      ],
      ['Writes stored in part', whole(findings.torn)],
      ['Audit rows; missing or extra ones', `${whole(findings.auditRows)}; ${findings.misaudited}`],
      ['Replica taken back', takenBack ? 'yes' : 'no'],
      [
        'Resident memory: second fifth, last fifth, peak',
        `${[memory.early, memory.late, memory.peak].map(whole).join(', ')} MB`,
      ],
    ],
  );
  return [
    wrong + written.wrong > 0 && 'wrong answers',
    findings.lost > 0 && 'acknowledged writes are missing',
    findings.leaked > 0 && 'refused writes were stored',
    findings.torn > 0 && 'writes were stored in part',
    findings.misaudited > 0 && 'audit rows are wrong',
    written.lostReplies === 0 && 'no write met the death of the server',
    !written.operations.slice(-100).some(({ outcome }) => outcome === 'acknowledged') && 'writes did not return',
    hung > 0 && 'hung requests',
    unavailable === 0 && 'no request met the outage',
    recoveredAt === Infinity && 'service did not return',
    !takenBack && 'the replica was not taken back',
    !(memory.late <= memory.early * MAX_GROWTH) && 'memory grew',
    exitCode !== 0 && `the server ended with ${exitCode}`,
  ].filter(Boolean);
}
