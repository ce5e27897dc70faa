import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { createDatabase } from '../support/database.js';
import { whileLocked } from './support/lock.js';
import { PGBOUNCER, startPgBouncer } from './support/pgbouncer.js';
import { bearer, codeOf, itemOf, serveShop, shopSql, TENANTS } from './support/shop.js';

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
