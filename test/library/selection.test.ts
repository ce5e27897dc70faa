import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile } from '../support/cases.js';
import { openPeople } from '../support/people.js';

let app: App;
beforeAll(async () => {
  app = await startApp({ sql: casesFile('fixture.sql'), ...openPeople() });
});
afterAll(() => app.stop());

test('only the selected columns are read, and values are bound', async () => {
  expect(await app.page('personPage', where('age', 'EQ', 35), 'records { name }')).toEqual({
    records: [{ name: 'Zoe' }],
  });
  expect(app.sent).toMatchObject([
    {
      text: 'select "t0"."name" as c0 from "person" as "t0" where ("t0"."age" = $1::int8) order by "t0"."id" asc limit 11',
      values: [35],
    },
  ]);
});

test('rows and total come from one statement, whose count leaves out joins that are only selected', async () => {
  const page = await app.page('personPage', { size: 1 }, 'total records { team { name } }');
  expect(page).toEqual({ total: 12, records: [{ team: { name: 'Core' } }] });
  expect(app.statements).toEqual([expect.stringMatching(/\(select count\(\*\) from "person" as "t\d"\)/)]);
  expect(app.statements[0].match(/join/g)).toHaveLength(1);
});

test('a total alone reads no records, and size alone nothing', async () => {
  expect(await app.page('personPage', {}, 'pages')).toEqual({ pages: 2 });
  expect(app.statements).toEqual(['select count(*) from "person" as "t0"']);
  expect(await app.page('personPage', {}, 'size __typename')).toEqual({ size: 10, __typename: 'PersonPage' });
  expect(app.statements).toEqual([]);
});

test('one document counts and joins only when its directives say so', async () => {
  const document = `
    query ($count: Boolean!, $bare: Boolean!) {
      personPage(request: { size: 1 }) { ...Counted @include(if: $count) rows: records { key: id ... @skip(if: $bare) { ...Team } } }
    }
    fragment Counted on PersonPage { all: total }
    fragment Team on Person { squad: team { name } }`;
  for (const [count, bare] of [
    [false, true],
    [true, true],
    [false, false],
    [true, false],
    [false, true],
  ]) {
    const { data } = await app.ask(document, { count, bare });
    expect(data.personPage).toEqual({
      ...(count && { all: 12 }),
      rows: [{ key: 1, ...(!bare && { squad: { name: 'Core' } }) }],
    });
    expect([/count/.test(app.statements[0]), /join/.test(app.statements[0])]).toEqual([count, !bare]);
  }
});

test('selections of one field in several places are merged', async () => {
  const { data } = await app.ask(`{
    personPage(request: { size: 1 }) { a: records { one: team { id } } }
    personPage(request: { size: 1 }) { b: records { other: team { name } tags { id } again: tags { label } } }
  }`);
  expect(data.personPage).toEqual({
    a: [{ one: { id: 1 } }],
    b: [
      {
        other: { name: 'Core' },
        tags: [{ id: 1 }, { id: 2 }, { id: 3 }],
        again: [{ label: 'red' }, { label: 'blue' }, { label: 'green' }],
      },
    ],
  });
  expect(app.statements).toHaveLength(1);
});

test.each([1, 100])(
  'at size %i, the first children come with the page and others take a statement each',
  async (size) => {
    const { records } = await app.page(
      'personPage',
      { size },
      'records { tags { id } skills { people { id } } team { members { id } } }',
    );
    expect(records[0]).toEqual({
      tags: [{ id: 1 }, { id: 2 }, { id: 3 }],
      skills: [{ people: [{ id: 1 }, { id: 2 }] }, { people: [{ id: 1 }, { id: 5 }] }],
      team: { members: [{ id: 1 }, { id: 2 }, { id: 8 }, { id: 10 }] },
    });
    expect(app.statements).toHaveLength(4);
  },
);

test('children that come with the page belong to the right rows, on any page and in either direction', async () => {
  // `skills` is second, so it has a statement of its own, and the other way round.
  const pageWith = (request, fields) => app.page('personPage', request, `total endCursor records { id ${fields} }`);
  const orders = [{ column: 'age', direction: 'DESC' }];
  const { endCursor } = await pageWith({ size: 5, orders }, '');
  for (const paging of [{}, { page: 2 }, { page: 9 }, { after: endCursor }, { before: endCursor }]) {
    const request = { size: 3, orders, ...paging };
    expect(await pageWith(request, 'tags { id } skills { id }')).toEqual(
      await pageWith(request, 'skills { id } tags { id }'),
    );
  }
});

test.each([
  ['kind', 'IN', '[GUEST]', [2, 4, 7, 9, 11]],
  ['externalId', 'EQ', '9007199254740993', [1]],
  ['balance', 'EQ', '12345678901234567.8902', [5]],
  ['age', 'EQ', '35.0', [12]],
  ['joined', 'GE', '1769875200000', [3, 8]],
  ['name', 'LIKE_RIGHT', '1000', [8]],
  ['name', 'LIKE_RIGHT', '100.0', []],
])('inline, %s %s %s keeps its meaning', async (field, op, value, ids) => {
  const { data } = await app.ask(
    `{ personPage(request: { query: { filters: { field: "${field}", op: ${op}, value: ${value} } } }) { records { id } } }`,
  );
  expect(data.personPage.records).toEqual(ids.map((id) => ({ id })));
});

test('a variable inside an inline value is read, and a missing one is empty', async () => {
  const document = `query ($age: FilterValue) {
    personPage(request: { query: { filters: [{ field: "age", op: IN, value: [35, $age] }] } }) { total }
  }`;
  expect((await app.ask(document, { age: 18 })).data).toEqual({ personPage: { total: 2 } });
  expect((await app.ask(document)).errors[0].extensions.reason).toBe('value.convert');
});

test('null stands for anything that may be left out', async () => {
  const group = { logic: null, filters: null, groups: null, not: null, relation: null, quantifier: null };
  const request = {
    size: null,
    noPage: null,
    orders: null,
    after: null,
    before: null,
    query: { filters: null, group, keyword: null },
  };
  expect(await app.page('personPage', request, 'total size')).toEqual({ total: 12, size: 10 });
});

test('a selection that follows too many relations is refused before any statement', async () => {
  const selection = `records { ${Array.from({ length: 51 }, (_, index) => `t${index}: tags { id }`).join(' ')} }`;
  expect(await app.error('personPage', {}, selection)).toMatchObject({ reason: 'query.size' });
  expect(app.statements).toEqual([]);
});

test('many conditions on children do not become many joins, which take too long to plan', async () => {
  const filters = Array(20).fill({ field: 'tag', op: 'EQ', value: 'red' });
  expect(await app.ids('personPage', { query: { group: { groups: Array(5).fill({ filters }) } } })).toEqual([
    1, 2, 3, 4,
  ]);
  const plan = await app.database.query(`explain ${app.sent[0].text}`, app.sent[0].values);
  expect(plan.filter((line) => /Join {2}|Nested Loop/.test(line['QUERY PLAN']))).toHaveLength(4);
});
