import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { defineList } from '../../src/index.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile } from '../support/cases.js';
import { openPeople } from '../support/people.js';

let app: App;
beforeAll(async () => {
  const model = openPeople();
  const limits = {
    size: 5,
    orders: 1,
    filters: 2,
    groups: 1,
    depth: 2,
    querySize: 4,
    inSize: 2,
    valueLength: 3,
    summarySize: 2,
  };
  const tight = defineList(model.Person, {
    filters: { name: 'all' },
    orders: ['id'],
    keyword: ['name'],
    facets: ['age'],
    limits,
  });
  app = await startApp({
    sql: casesFile('fixture.sql'),
    ...model,
    lists: { ...model.lists, tight, closed: defineList(model.Person, {}) },
  });
});
afterAll(() => app.stop());

const named = { field: 'name', op: 'EQ', value: 'Tom' };
const times = (count: number, item: unknown) => Array(count).fill(item);

test('a refusal says what was wrong and what is allowed, for each problem', async () => {
  const error = await app.error('strictPage', {
    size: 0,
    query: {
      filters: [
        { ...named, field: 'nmae' },
        { ...named, op: 'GT' },
      ],
    },
  });
  expect(error).toEqual({
    message: '"size" must be from 1 to 1000, not 0. See "violations" for 2 more.',
    code: 'QUERY_CONDITION_ERROR',
    errno: 10004,
    reason: 'size.range',
    inputPath: ['size'],
    data: 'size.range',
    violations: [
      expect.objectContaining({ reason: 'size.range' }),
      {
        code: 'QUERY_CONDITION_NOT_SUPPORT',
        errno: 10005,
        reason: 'field.unknown',
        data: 'nmae',
        inputPath: ['query', 'filters', 0, 'field'],
        message: 'Cannot filter by "nmae". Did you mean "name"? Allowed: name, age.',
      },
      {
        code: 'QUERY_CONDITION_NOT_SUPPORT',
        errno: 10005,
        reason: 'op.unsupported',
        data: 'GT',
        inputPath: ['query', 'filters', 1, 'op'],
        message: '"name" does not allow GT. Allowed: EQ.',
      },
    ],
  });
});

test('at most ten problems are listed', async () => {
  expect((await app.error('closed', { query: { filters: times(15, named) } })).violations).toHaveLength(10);
});

test.each([
  ['size.range', { size: 5 }, { size: 6 }],
  ['orders.size', { orders: [{ column: 'id' }] }, { orders: times(2, { column: 'id' }) }],
  ['filters.size', { query: { filters: times(2, named) } }, { query: { group: { filters: times(3, named) } } }],
  ['groups.size', { query: { group: { groups: [{}] } } }, { query: { group: { groups: [{}, {}] } } }],
  ['group.depth', { query: { group: { groups: [{}] } } }, { query: { group: { groups: [{ groups: [{}] }] } } }],
  [
    'query.size',
    { query: { group: { filters: [named], groups: [{ filters: [named] }] } } },
    { query: { group: { filters: [named, named], groups: [{ filters: [named] }] } } },
  ],
  ['in.size', where('name', 'NOT_IN', ['a', 'b']), where('name', 'NOT_IN', ['a', 'b', 'c'])],
  ['value.length', where('name', 'EQ', '😀😀😀'), where('name', 'IN', ['a', 'abcd'])],
  ['value.length', { query: { keyword: ' abc ' } }, { query: { keyword: 'abcd' } }],
])("a list's own limit holds at its edge: %s", async (reason, within, beyond) => {
  expect(await app.error('tight', within)).toBeUndefined();
  expect(await app.error('tight', beyond)).toMatchObject({ code: 'QUERY_CONDITION_ERROR', reason });
  expect(app.statements).toEqual([]);
});

test('defaults shrink to limits that are lower than they are', async () => {
  const page = await app.page('tight', {}, 'size facet(field: "age") { count }');
  expect(page).toEqual({ size: 5, facet: [{ count: 4 }, { count: 2 }] });
});

test('the default limits are 500 conditions and groups, and 2000 characters', async () => {
  const full = { filters: times(20, named) };
  const group = (last: number) => ({
    groups: [
      { groups: times(10, full) },
      { groups: times(10, full) },
      { groups: [...times(3, full), { filters: times(last, named) }] },
    ],
  });
  expect(await app.ids('personPage', { query: { group: group(12) } })).toEqual([3]);
  expect(await app.error('personPage', { query: { group: group(13) } })).toMatchObject({ reason: 'query.size' });
  expect(await app.ids('personPage', where('name', 'EQ', 'x'.repeat(2000)))).toEqual([]);
  expect(await app.error('personPage', where('name', 'EQ', 'x'.repeat(2001)))).toMatchObject({
    reason: 'value.length',
  });
});

test.each([
  ['in.empty', where('age', 'IN', 20)],
  ['between', where('name', 'BETWEEN', ['a', ''])],
  ['between', where('age', 'BETWEEN', null)],
  ['value.convert', where('age', 'IN', [20, ' '])],
  ['value.convert', where('age', 'EQ', [20])],
  ['value.convert', where('name', 'EQ', '\ud800')],
  ['value.convert', { query: { keyword: 'a\0' } }],
  ['field.unknown', where('__proto__', 'EQ', 1)],
  ['order.unknown', { orders: [{ column: 'secret', direction: 'NATURAL' }] }],
  ['relation.unknown', { query: { group: { quantifier: 'NONE', filters: [named] } } }],
])('%s: %j', async (reason, request) => {
  expect(await app.error('personPage', request)).toMatchObject({ reason });
  expect(app.statements).toEqual([]);
});

test('each refusal logs one warning, without what the client typed', async () => {
  app.logs.length = 0;
  await app.error('personPage', where('typed-by-client', 'EQ', 'typed-by-client'));
  expect(app.logs).toHaveLength(1);
  expect(JSON.stringify(app.logs)).toContain('field.unknown');
  expect(JSON.stringify(app.logs)).not.toContain('typed-by-client');
});

test("a database's own error reaches the client as an internal one with a trace id", async () => {
  await app.database.query('alter table person rename born to renamed');
  const reply = await app.reply('personPage', {}, 'records { born }');
  await app.database.query('alter table person rename renamed to born');
  expect(reply.errors[0].extensions).toEqual({
    code: 'INTERNAL_SERVER_ERROR',
    traceId: expect.stringMatching(/^[0-9a-f]{32}$/),
  });
  expect(app.logs.at(-1)).toMatchObject({ sql: expect.stringContaining('"born"'), error: { code: '42703' } });
  expect(JSON.stringify(reply)).not.toMatch(/born|select|\.ts/);
});

test('generated clients get the codes and reasons as enums', async () => {
  const { data } = await app.ask('{ __type(name: "QueryErrorReason") { enumValues { name } } }');
  const names = data.__type.enumValues.map(({ name }: any) => name);
  expect(names).toEqual(expect.arrayContaining(['IN_EMPTY', 'NOT_IN_EMPTY', 'NOT_BETWEEN', 'FILTERS_GROUP_CONFLICT']));
});
