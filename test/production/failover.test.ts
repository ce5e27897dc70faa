import { afterEach, expect, test } from '@jest/globals';
import { queryOnce } from '../support/database.js';
import { startCluster } from './support/cluster.js';
import { codeOf, itemOf, serveShop, shopSql } from './support/shop.js';
import { until } from './support/until.js';

const VISIBLE = Array.from({ length: 200 }, (_, index) => itemOf(index + 1)).filter(
  (item) => item.tenant === 't1' && !item.deleted,
);

const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function started(starting) {
  const resource = await starting;
  cleanUps.push(() => resource.stop());
  return resource;
}

/** Asks without pause on eight connections. `seen` counts totals and error codes. */
function startLoad(server) {
  const seen: Record<string, number> = {};
  let running = true;
  const workers = Array.from({ length: 8 }, async () => {
    while (running) {
      const reply = await server.ask({});
      const outcome = reply.errors ? codeOf(reply) : `total ${reply.data.page.total}`;
      seen[outcome] = (seen[outcome] ?? 0) + 1;
    }
  });
  return {
    seen,
    async more(outcome: string) {
      const before = seen[outcome] ?? 0;
      await until(() => seen[outcome]! > before + 50);
    },
    stop: () => ((running = false), Promise.all(workers)),
  };
}

const RIGHT = `total ${VISIBLE.length}`;
const statusOf = async (server, path: string) => (await server.get(path)).status;

test('PostgreSQL killed under load gives DATABASE_UNAVAILABLE, and service returns with it', async () => {
  const { primary } = await started(startCluster(shopSql()));
  const server = await started(serveShop(primary.url));
  const load = await started(startLoad(server));
  await load.more(RIGHT);

  await primary.kill();
  await load.more('DATABASE_UNAVAILABLE');
  expect([await statusOf(server, '/readyz'), await statusOf(server, '/healthz')]).toEqual([503, 200]);

  await primary.start();
  await load.more(RIGHT);
  expect(await statusOf(server, '/readyz')).toBe(200);

  await primary.stop();
  await load.more('DATABASE_UNAVAILABLE');
  await primary.start();
  await load.more(RIGHT);

  await load.stop();
  expect(Object.keys(load.seen)).toEqual([RIGHT, 'DATABASE_UNAVAILABLE']);
  expect(new Set(server.logs().map(({ code }) => code))).toEqual(new Set(['DATABASE_UNAVAILABLE']));
});

test('reads spread over standbys, skip one that is down, and take it back', async () => {
  const { primary, standbys } = await started(startCluster(shopSql(), 2));
  const [first, second] = standbys;
  const server = await started(
    serveShop(primary.url, { env: { DATABASE_REPLICA_URLS: `${first.url}, ${second.url}` } }),
  );
  async function answering() {
    const ports = new Set();
    for (let turn = 0; turn < 10; turn++) ports.add(await server.backendPort());
    return ports;
  }
  expect(await answering()).toEqual(new Set([first.port, second.port]));

  const load = await started(startLoad(server));
  await load.more(RIGHT);
  await first.kill();
  await load.more(RIGHT);
  expect(await answering()).toEqual(new Set([second.port]));
  await second.kill();
  await load.more(RIGHT);
  await load.stop();
  expect(Object.keys(load.seen)).toEqual([RIGHT]);
  expect(await answering()).toEqual(new Set([primary.port]));
  expect(await (await server.get('/readyz')).json()).toEqual({
    status: 'ok',
    databases: { default: { primary: 'up', 'replica-1': 'down', 'replica-2': 'down' } },
  });

  await first.start();
  await until(async () => (await server.backendPort()) === first.port);
  await primary.kill();
  expect(await answering()).toEqual(new Set([first.port]));
  expect(await statusOf(server, '/readyz')).toBe(200);
});

test('two servers, one reading a standby, pass a cursor back and forth', async () => {
  const { primary, standbys } = await started(startCluster(shopSql(), 1));
  const servers = await Promise.all([
    started(serveShop(primary.url)),
    started(serveShop(primary.url, { env: { DATABASE_REPLICA_URLS: standbys[0].url } })),
  ]);
  expect(await Promise.all(servers.map((server) => server.backendPort()))).toEqual([primary.port, standbys[0].port]);

  await queryOnce(primary.url, `insert into item values (201, 't1', 'streamed', 5000, false, 1)`);
  await until(async () => (await servers[1].ask({})).data.page.total === VISIBLE.length + 1);

  const ids: number[] = [];
  let page: any = { hasNext: true };
  for (let turn = 0; page.hasNext; turn++) {
    const request = { size: 7, orders: [{ column: 'amount', direction: 'DESC' }], after: page.endCursor };
    ({ page } = (await servers[turn % 2].ask(request, { select: 'records { id } hasNext endCursor' })).data);
    ids.push(...page.records.map(({ id }) => id));
  }
  expect(ids).toEqual([201, ...VISIBLE.toSorted((a, b) => b.amount - a.amount).map(({ id }) => id)]);
});
