import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { defineList, defineType } from '../../src/index.js';
import { hasSteadyPlan } from '../../src/sql/run/steady-plan.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile } from '../support/cases.js';
import { peopleModel } from '../support/people.js';

// 30,000 people. `age` is spread evenly, 30 rows to a value. `tenant` is skewed: one value has all but three rows.
const sql = `${casesFile('fixture.sql')
  .split('insert into')[0]
  .replace(/ references \w+/g, '')}
  insert into person (id, name, age, email, active, kind, joined, tenant)
  select n, 'p' || n, n % 1000, 'e' || n % 7, n % 3 = 0, 1, now(), case when n > 29997 then 'rare' else 'common' end
  from generate_series(1, 30000) as n;
  insert into tag (id, person_id, label, tenant) select n, n, 'l' || n % 1000, 'north' from generate_series(1, 30000) as n;
  create index on person (age);
  create index on person (tenant);
  create index on person (name text_pattern_ops);
  create index on tag (label);
  create index on tag (person_id);
  analyze`;

// On one connection its prepared statements can be seen, and requests queue behind the read of a table's statistics
// instead of racing it.
const ONE_CONNECTION = { pool: { max: 1 } };

function start(schema: object = {}, orm: object = {}) {
  const { Person, entities } = peopleModel();
  const filters = { name: 'all', age: 'all', email: 'all', active: 'all', tenant: 'all', 'tags.label': 'all' } as const;
  const people = defineList(Person, { filters, orders: ['email'] });
  return startApp({ sql, entities, lists: { people }, schema, orm: { ...ONE_CONNECTION, ...orm } });
}

const both = (one: any, other: any) => ({ query: { filters: [...one.query.filters, ...other.query.filters] } });
const prepared = (app: App) =>
  app.orm.em.execute('select statement, generic_plans::int as generic from pg_prepared_statements');

/** Often enough for a statement to be prepared, and then for PostgreSQL to try a generic plan. */
async function heat(app: App, request: object, selection = 'records { id }') {
  let page;
  for (let round = 0; round < 30; round++) page = await app.page('people', request, selection);
  return page;
}

describe('with preparing on', () => {
  let app: App;
  beforeAll(async () => {
    app = await start();
  });
  afterAll(() => app.stop());

  /** The rows that the last request's statement reads, run on the same connection the way that it was sent. */
  async function rowsRead() {
    const [{ text, values = [], name }] = app.sent;
    const pool: any = await app.orm.em.getConnection().getNativeClient();
    const run = name ? [`execute "${name}" (${values.map((value) => `'${value}'`)})`] : [text, values];
    const { rows } = await pool.query(`explain (analyze, format json) ${run[0]}`, run[1]);
    const count = (node: any): number =>
      Math.max(node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0), ...(node.Plans ?? []).map(count));
    return count(rows[0]['QUERY PLAN'][0].Plan);
  }

  test('a statement that any value suits is prepared, and keeps its plan', async () => {
    await heat(app, both(where('age', 'EQ', 7), where('email', 'LIKE', 'e')), 'total');
    expect(await prepared(app)).toEqual([{ statement: app.statements[0], generic: expect.any(Number) }]);
    expect((await prepared(app))[0].generic).toBeGreaterThan(0);
    expect(await app.page('people', both(where('age', 'EQ', 8), where('email', 'LIKE', '1')), 'total')).toEqual({
      total: 5,
    });
  });

  test.each([
    ['a skewed value', where('tenant', 'EQ', 'common'), where('tenant', 'EQ', 'rare')],
    ['a prefix', where('name', 'LIKE_RIGHT', 'p'), where('name', 'LIKE_RIGHT', 'p29999')],
    ['a range', where('age', 'BETWEEN', [0, 999]), where('age', 'BETWEEN', [2000, 3000])],
  ])('%s still finds its index after many requests that had no use for it', async (_, common, rare) => {
    await heat(app, common, 'records { id } total');
    await app.page('people', rare, 'records { id } total');
    expect(app.sent[0].name).toBeUndefined();
    expect(await rowsRead()).toBeLessThan(100);
  });

  test('beside an even value, a range on another index is still planned each time', async () => {
    await heat(app, both(where('age', 'EQ', 7), where('name', 'BETWEEN', ['a', 'z'])));
    expect(app.sent[0].name).toBeUndefined();
  });

  test.each([
    ['an order with no index', { ...where('age', 'EQ', 7), orders: [{ column: 'email' }] }],
    ['a condition on children', where('tags.label', 'EQ', 'l7')],
  ])('with %s, a busy statement counts in the same scan, and gives the same pages', async (_, request) => {
    const selection = 'records { id } total hasNext';
    const pages = async () => [
      await app.page('people', { ...request, page: 4 }, selection),
      await app.page('people', { ...request, page: 2 }, selection),
    ];
    const first = await heat(app, request, selection);
    expect(app.statements).toEqual([expect.stringContaining('count(*) over ()')]);
    const all = await app.ids('people', request);
    const records = (from: number) => all.slice(from, from + 10).map((id: number) => ({ id }));
    expect([first, ...(await pages())]).toEqual([
      { records: records(0), total: 30, hasNext: true },
      { records: [], total: 30, hasNext: false },
      { records: records(10), total: 30, hasNext: true },
    ]);
  });

  test('a schema change leaves no prepared statement failing', async () => {
    const request = where('age', 'EQ', 7);
    const before = await heat(app, request, 'records { id email }');
    expect(app.sent[0].name).toBeDefined();
    await app.database.query('alter table person alter email type varchar(20), alter id type bigint');
    for (let round = 0; round < 3; round++)
      expect(await app.page('people', request, 'records { id email }')).toEqual(before);
  });

  test('a connection never holds more than 250 of them', async () => {
    let most = 0;
    for (let shape = 0; shape < 270; shape++) {
      const [size, field] = [1 + (shape % 90), ['id', 'age', 'kind'][Math.floor(shape / 90)]];
      await app.ask(
        `{ ${Array.from({ length: 11 }, (_, alias) => `a${alias}: people(request: { size: ${size} }) { hasNext records { ${field} } }`).join(' ')} }`,
      );
      most = Math.max(most, (await prepared(app)).length);
    }
    expect(most).toBeGreaterThan(200);
    expect(most).toBeLessThanOrEqual(250);
  });
});

test.each([
  ['an even scope', 'age', 7, true],
  ['a skewed scope', 'tenant', 'rare', false],
  ["a scope on a parent's key, which nearly all rows point at", 'team.id', 2, false],
])('whether a statement is prepared under %s', async (_, path, own, isPrepared) => {
  const { Person, entities } = peopleModel();
  defineType(Person, { scope: [{ path, claim: 'own' }] } as any);
  const teams = `insert into team (id, name) select n, n from generate_series(1, 1000) n;
    update person set team_id = case when id > 3 then 1 else 2 end; create index on person (team_id); analyze`;
  const lists = { people: defineList(Person, {}) };
  const app = await startApp({ sql: `${sql}; ${teams}`, entities, lists, orm: ONE_CONNECTION });
  for (let round = 0; round < 30; round++) await app.page('people', {}, 'total', { own });
  await app.stop();
  expect(app.sent[0].name !== undefined).toBe(isPrepared);
});

test('preparing can be turned off', async () => {
  const app = await start({ prepare: false });
  await heat(app, {});
  const statements = await prepared(app).finally(() => app.stop());
  expect(statements).toEqual([]);
});

test("an application's connection hooks are not gone round", async () => {
  const onCreateConnection = (connection: any) =>
    connection.executeQuery({ sql: 'set search_path = other', parameters: [] });
  const app = await start({}, { onCreateConnection });
  await app.database.query('create schema other; create table other.person as select * from person where id = 5');
  expect(await heat(app, {}).finally(() => app.stop())).toEqual({ records: [{ id: 5 }] });
});

test('on ten million rows, sampling error is not taken for skew, and real skew is', () => {
  const column: any = { fieldName: 'account_id' };
  const isSteady = (timesSampled: number) =>
    hasSteadyPlan({ key: [column] } as any, [{ column, isEquality: true, isRequired: true }], () => ({
      tableRows: 1e7,
      usualShare: 1 / 25_000,
      greatestShare: timesSampled / 30_000,
      indexLeaders: ['account_id'],
      leadsIndex: true,
    }));
  expect([isSteady(8), isSteady(300)]).toEqual([true, false]);
});
