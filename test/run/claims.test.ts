import { randomBytes } from 'node:crypto';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { bearer, codeOf, serveShop, shopSql } from '../production/support/shop.js';
import { createDatabase } from '../support/database.js';
import { bound, HOOKED, kept, ormOn, read } from './support.js';

const role = `claimant_${randomBytes(6).toString('hex')}`;
const setting = "current_setting('app.claim')";
const POLICIES = {
  by_int: `id = ${setting}::int`,
  by_subquery: `id = (select ${setting}::int)`,
  by_uuid: `md5(body)::uuid = ${setting}::uuid`,
  by_date: `current_date + id > ${setting}::date`,
  by_array: `id = any (${setting}::int[])`,
  by_json: `id in (select jsonb_array_elements_text(${setting}::jsonb)::int)`,
  by_domain: `id = ${setting}::positive`,
  by_text: `body = ${setting}`,
  by_bad_data: `body::int::text = ${setting}`,
};

let database;
beforeAll(async () => {
  const tables = Object.entries(POLICIES).map(
    ([table, policy]) => `
      create table ${table} as select 1 as id, 'abc' as body;
      alter table ${table} enable row level security;
      create policy own on ${table} using (${policy});`,
  );
  database = await kept(
    createDatabase(`${shopSql()};
      alter table item enable row level security;
      create policy own on item using (amount >= ${setting}::int);
      create role ${role};
      create domain positive as int check (value > 0);
      ${tables.join('')}
      grant select on all tables in schema public to ${role}`),
  );
});

const from = (table: string, column = 'id', values: unknown[] = []) =>
  bound(`select ${column} from ${table}`, values, { tables: new Map([[{}, table]]) });
const outcomeOf = (reading: Promise<unknown>) => reading.catch((error) => error.code);

describe.each([
  ['straight from the pool', {}],
  ['through connection hooks', HOOKED],
])('%s', (_, options) => {
  let as;
  beforeAll(async () => {
    const orm = await ormOn(database.url, options);
    as = (claim: string) => orm.em.fork({ session: { role, variables: { 'app.claim': claim } } });
  });

  test.each([
    ['by_int', 'abc'],
    ['by_int', '99999999999'],
    ['by_int', '["a","b"]'],
    ['by_subquery', '1.5'],
    ['by_uuid', '7'],
    ['by_date', '2026-13-45'],
    ['by_array', '{1,x}'],
    ['by_json', 'abc'],
    ['by_json', '7'],
    ['by_json', '["x"]'],
    ['by_domain', '-1'],
  ])('%s with the claim %s is forbidden', async (table, claim) => {
    expect(await outcomeOf(read(as(claim), from(table)))).toBe('FORBIDDEN');
  });

  test('a value, a formula or a stored row that fails is not blamed on the claim, even with the same text', async () => {
    expect(await read(as('1'), from('by_int'))).toEqual([[1]]);
    expect(await outcomeOf(read(as('abc'), from('by_text', '$1::int', ['abc'])))).toBe('22P02');
    expect(await outcomeOf(read(as('abc'), from('by_text', 'body::int')))).toBe('22P02');
    expect(await outcomeOf(read(as('1'), from('by_int', 'id + 2147483647')))).toBe('22003');
    expect(await outcomeOf(read(as('1'), from('by_bad_data')))).toBe('22P02');
  });

  test("in the application's transaction, the message tells", async () => {
    const inside = (claim, statement) => outcomeOf(as(claim).transactional((em) => read(em, statement)));
    expect(await inside('abc', from('by_int'))).toBe('FORBIDDEN');
    expect(await inside('abc', from('by_text', '$1::int', ['abc']))).toBe('22P02');
    expect(await inside('1', from('by_int', 'body::int'))).toBe('22P02');
  });
});

test('the server says FORBIDDEN, with a cursor too, and does not log the claim', async () => {
  const settings = {
    auth: { jwt: { secretEnv: 'JWT_SECRET' }, rowLevelSecurity: { role, settings: { 'app.claim': 'tenant' } } },
    types: { Item: { table: 'item', fields: ['id'] } },
    lists: { itemPage: { type: 'Item' } },
  };
  const server = await kept(serveShop(database.url, { settings }));
  const { endCursor } = (await server.ask({}, { headers: await bearer('0'), select: 'endCursor' })).data.page;
  const headers = await bearer('unheard-of');
  const replies = [await server.ask({}, { headers }), await server.ask({ after: endCursor }, { headers })];
  expect(replies.map(codeOf)).toEqual(['FORBIDDEN', 'FORBIDDEN']);
  const { stderr } = await server.stop();
  expect(server.logs()).toMatchObject([{ code: 'FORBIDDEN' }, { code: 'FORBIDDEN' }]);
  expect(stderr + JSON.stringify(replies)).not.toContain('unheard-of');
});
