import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import pg from 'pg';
import { createDatabase } from '../support/database.js';
import { startCluster } from './support/cluster.js';
import { whileLocked } from './support/lock.js';
import { PGBOUNCER, startPgBouncer } from './support/pgbouncer.js';
import { bearer, codeOf, itemOf, serveShop, shopSql, TENANTS } from './support/shop.js';
import { until } from './support/until.js';

const ITEMS = Array.from({ length: 200 }, (_, index) => itemOf(index + 1)).filter((item) => !item.deleted);
const skipped = !PGBOUNCER && process.env.CI !== 'true';
if (skipped) console.warn('SKIPPED: the PgBouncer tests need the program pgbouncer (apt-get install pgbouncer).');

(skipped ? describe.skip : describe).each([
  ['prepare: false', { prepare: false }],
  ['the default settings', {}],
])('behind PgBouncer in transaction mode, with %s', (_name, settings) => {
  let database, pooler, server;
  beforeAll(async () => {
    database = await createDatabase(shopSql());
    pooler = await startPgBouncer(database.url);
    server = await serveShop(pooler.url, { settings });
  });
  afterAll(async () => {
    await server?.stop();
    await pooler?.stop();
    await database?.drop();
  });

  test('concurrent tenants get their own rows', async () => {
    const asking = [...TENANTS, ...TENANTS].map(async (tenant) => {
      const headers = await bearer(tenant);
      for (let value = 0; value < 1000; value += 40) {
        const op = value % 80 === 0 ? 'GE' : 'LT';
        const reply = await server.ask({ query: { filters: [{ field: 'amount', op, value }] } }, { headers });
        const rows = ITEMS.filter((item) => item.tenant === tenant && item.amount >= value === (op === 'GE'));
        const page = { records: rows.slice(0, 10).map(({ id }) => ({ id })), total: rows.length };
        expect(reply).toEqual({ status: 200, data: { page } });
      }
    });
    await Promise.all(asking);
    expect((await server.get('/readyz')).status).toBe(200);
  });

  test('a timeout cancels the statement through it', async () => {
    await whileLocked(database, async (blocked) => {
      expect(codeOf(await server.ask({}, { list: 'hastyPage' }))).toBe('QUERY_TIMEOUT');
      await blocked(0);
    });
    expect(codeOf(await server.ask({}))).toBe('OK');
  });
});

(skipped ? describe.skip : describe)('/readyz behind PgBouncer', () => {
  let cluster, pooler, server;
  const clients: pg.Client[] = [];
  const readiness = async () => (await server.get('/readyz')).status;
  async function connect() {
    const client = new pg.Client(pooler.url).on('error', () => {});
    await client.connect();
    clients.push(client);
    return client;
  }
  const takeAllConnections = () => Promise.all([1, 2].map(async () => (await connect()).query('begin')));
  const leave = () => Promise.all(clients.splice(0).map((client) => client.end()));

  beforeAll(async () => {
    cluster = await startCluster(shopSql());
    pooler = await startPgBouncer(cluster.primary.url, { max_client_conn: 12, server_login_retry: 1 });
    server = await serveShop(pooler.url);
  });
  afterAll(async () => {
    await leave();
    await server?.stop();
    await pooler?.stop();
    await cluster?.stop();
  });

  test('is 503 from the first check after the database dies, until it is back', async () => {
    expect(await readiness()).toBe(200);
    await cluster.primary.kill();
    expect([await readiness(), await readiness(), await readiness()]).toEqual([503, 503, 503]);
    await cluster.primary.start();
    await until(async () => (await readiness()) === 200 && codeOf(await server.ask({})) === 'OK');
  });

  test('is 200 while statements queue, and its checks do not use up the client limit', async () => {
    await takeAllConnections();
    for (let count = 0; count < 15; count++) expect(await readiness()).toBe(200);
    await connect();
  });

  test('is 200 at the client limit', async () => {
    await leave();
    await until(async () => codeOf(await server.ask({})) === 'OK');
    await expect(until(async () => void (await connect()))).rejects.toThrow('max_client_conn');
    expect(await readiness()).toBe(200);
    await leave();
  });

  test('is 503 when the database dies while statements queue', async () => {
    await takeAllConnections();
    expect(await readiness()).toBe(200);
    await cluster.primary.kill();
    await until(async () => (await readiness()) === 503);
  });
});
