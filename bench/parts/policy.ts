import { SignJWT } from 'jose';
import { querygate } from '../contenders/querygate.mjs';
import { checkedEntries } from '../lib/answers.mjs';
import { withInterval } from '../lib/comparison.ts';
import { loadDatabase, startPostgres } from '../lib/database.mjs';
import { JWT_SECRET } from '../lib/guards.ts';
import type { Options } from '../lib/options.ts';
import { CALLERS, policyStages } from '../lib/policy-data.ts';
import { detailTable, figure, ratio, section, setup, table, turnsNote } from '../lib/report.mjs';
import { startServer } from '../lib/server-process.mjs';
import { estimate, pairedRatios } from '../lib/statistics.ts';
import { takeTurns } from '../lib/turns.ts';
import type { Entry, Postgres, Result, Run } from '../lib/turns.ts';
import { STATEMENTS } from '../servers/policy-statements.ts';

const CHECKS = 4;
const NAMES = Object.keys(STATEMENTS);
/** Long enough for PostgreSQL to settle on a plan for each statement that has a chance. */
const TRIAL = { warmup: 0.2, seconds: 0.15, rounds: 3 };

const own = {
  ...querygate,
  args: (options: Options): string[] => querygate.args(options, 'bench/querygate-policy.yaml'),
  body: (): object => ({ query: '{ expensePage(request: { size: 20 }) { hasNext records { id title amount } } }' }),
  page: (reply: { data: { expensePage: object } }): object => reply.data.expensePage,
};

const byHand = {
  title: 'By hand',
  args: (): string[] => ['bench/servers/policy.ts'],
  body: ({ statement }: { statement: string }): object => ({ statement }),
  page: (reply: object): object => reply,
};

const sign = (person: number): Promise<string> =>
  new SignJWT({ person }).setProtectedHeader({ alg: 'HS256' }).setExpirationTime('1h').sign(Buffer.from(JWT_SECRET));

interface Measured extends Run {
  /** By statement, its time in the trial as a multiple of the fastest one's. */
  trial: number[];
}

async function measure(
  name: string,
  [ours, hand]: Entry['server'][],
  options: Options,
  postgres: Postgres,
): Promise<Measured> {
  if (!ours || !hand) throw new Error('Expected two servers.');
  const { title, people } = CALLERS[name as keyof typeof CALLERS];
  const tokens = await Promise.all(people.map(sign));
  const candidates = NAMES.map((statement) => ({
    server: hand,
    requests: tokens.map((token) => ({ token, statement })),
  }));
  for (const { requests } of candidates)
    await checkedEntries(name, [ours, hand], requests, Math.min(CHECKS, requests.length));

  const rates = (await takeTurns(`${name}, trial`, candidates, { ...options, ...TRIAL }, postgres)).map(
    ({ perSecond }) => perSecond,
  );
  const best = Math.max(...rates);
  const requests = candidates[rates.indexOf(best)]?.requests ?? [];
  const entries = [ours, hand].map((server) => ({ server, requests }));
  return { title, trial: rates.map((rate) => best / rate), results: await takeTurns(name, entries, options, postgres) };
}

function rowOf({ title, trial, results }: Measured): string[] {
  const [ours, hand] = results as [Result, Result];
  return [
    title,
    NAMES[trial.indexOf(1)] ?? '',
    figure(ours.p50, 2),
    figure(hand.p50, 2),
    withInterval(estimate([pairedRatios(hand.rates, ours.rates)])),
    ratio(ours.postgresMs / hand.postgresMs),
  ];
}

export async function run(options: Options): Promise<string> {
  const postgres = await startPostgres(options);
  const database = await loadDatabase(postgres, options.rows, { stages: policyStages(options.rows) });
  const runs: Measured[] = [];
  const ours = await startServer(own, database, options, { env: { JWT_SECRET } });
  for (const name of options.workloads) {
    // A process of its own, so that no statement keeps a plan that was made for another kind of caller.
    const hand = await startServer(byHand, database, options, { env: { JWT_SECRET } });
    runs.push(await measure(name, [ours, hand], options, postgres));
    await hand.stop();
  }
  const head = ['Caller', 'Best by hand', 'querygate, ms', 'By hand, ms', 'Time of a request', 'Time in PostgreSQL'];
  return [
    section(
      "A page under a policy: querygate's time as a multiple of the best statement's",
      table(head, runs.map(rowOf), 2),
    ),
    section(
      "Each hand-written statement's time in the trial, as a multiple of the best one's",
      table(
        ['Caller', ...NAMES],
        runs.map(({ title, trial }) => [title, ...trial.map(ratio)]),
      ),
    ),
    detailTable(runs),
    setup(options, postgres, `${figure(options.rows)} expenses`, turnsNote(options)),
  ].join('\n\n');
}
