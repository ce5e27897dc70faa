import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { casesFile } from '../support/cases.js';
import { openPeople } from '../support/people.js';
import { sampleModel } from '../support/samples.js';

describe('facets and summaries', () => {
  let app: App;
  beforeAll(async () => {
    app = await startApp({ sql: casesFile('fixture.sql'), ...openPeople() });
  });
  afterAll(() => app.stop());

  test('a facet is the most frequent values first, then by value, with NULL among them', async () => {
    const { facet } = await app.page('personPage', {}, 'facet(field: "age", limit: 4) { value count }');
    expect(facet).toEqual([
      { value: 20, count: 4 },
      { value: null, count: 2 },
      { value: 18, count: 1 },
      { value: 19, count: 1 },
    ]);
  });

  test('a facet keeps conditions on its field that stand in a group, and a summary keeps all', async () => {
    const { filters } = where('kind', 'EQ', 'GUEST').query;
    expect(
      await app.page('personPage', { query: { group: { filters } } }, 'facet(field: "kind") { value count }'),
    ).toEqual({
      facet: [{ value: 'GUEST', count: 5 }],
    });
    expect(await app.page('personPage', { query: { filters } }, 'summary(by: ["kind"]) { keys count }')).toEqual({
      summary: [{ keys: ['GUEST'], count: 5 }],
    });
  });

  test('a summary is ordered by its keys, sums exactly, and tests metrics that it does not show', async () => {
    const having = '[{ field: "age.MIN", op: GE, value: 19 }, { field: "count", op: EQ, value: "" }]';
    const selection = `summary(by: ["kind", "active"], metrics: [{ field: "balance", fn: SUM }], having: ${having}) { keys count values }`;
    expect((await app.page('personPage', {}, selection)).summary).toEqual([
      { keys: ['STAFF', false], count: 3, values: ['24691357802469235.7803'] },
      { keys: ['GUEST', false], count: 1, values: ['1.0000'] },
      { keys: ['GUEST', true], count: 4, values: ['104.1000'] },
    ]);
  });

  test('with no keys there is one row, even over nothing', async () => {
    const page = await app.page(
      'personPage',
      where('id', 'EQ', 0),
      'summary(metrics: [{ field: "age", fn: MAX }]) { keys count values }',
    );
    expect(page.summary).toEqual([{ keys: [], count: 0, values: [null] }]);
  });

  test('a summary over its limit is refused, never cut', async () => {
    expect((await app.page('personPage', {}, 'summary(by: ["kind"], limit: 2) { count }')).summary).toHaveLength(2);
    expect(await app.error('personPage', {}, 'summary(by: ["kind"], limit: 1) { count }')).toMatchObject({
      reason: 'result.size',
    });
  });

  test.each([
    ['facet(field: "age", limit: 0)', 'summary.size', ['facet', 'limit']],
    ['summary(limit: 1001)', 'summary.size', ['summary', 'limit']],
    ['summary(by: ["age", "age", "age", "age", "age", "age"])', 'summary.size', ['summary', 'by']],
    ['summary(by: ["name"])', 'facet.unknown', ['summary', 'by', 0]],
    ['summary(metrics: [{ field: "age", fn: SUM }])', 'metric.unknown', ['summary', 'metrics', 0, 'fn']],
    ['summary(having: [{ field: "age", op: EQ, value: 1 }])', 'metric.unknown', ['summary', 'having', 0, 'field']],
    ['summary(having: [{ field: "count", op: LIKE, value: 1 }])', 'op.unsupported', ['summary', 'having', 0, 'op']],
    ['summary(having: [{ field: "count", op: GT, value: "x" }])', 'value.convert', ['summary', 'having', 0, 'value']],
  ])('%s is refused before any statement', async (field, reason, inputPath) => {
    expect(await app.error('personPage', {}, `records { id } ${field} { count }`)).toMatchObject({ reason, inputPath });
    expect(app.statements).toEqual([]);
  });

  test('`lists` has all that a filter form needs', async () => {
    const { data } = await app.ask(`{ lists {
      name recordType orders keyword facets metrics { field fns } limits { size depth } defaultOrder { column direction }
      fields { name type ops choices { name } ignoreCase autoLike } relations { name fields { name ops } } columns { path type order }
    } }`);
    const [person, strict] = data.lists;
    expect(person).toMatchObject({
      name: 'personPage',
      recordType: 'Person',
      keyword: ['name', 'email', 'team.name'],
      facets: ['kind', 'active', 'age'],
      metrics: [
        { field: 'age', fns: ['MIN', 'MAX'] },
        { field: 'balance', fns: ['SUM'] },
      ],
      relations: [
        {
          name: 'tags',
          fields: [
            { name: 'label', ops: ['EQ'] },
            { name: 'weight', ops: ['GE'] },
          ],
        },
      ],
    });
    expect(person.fields).toContainEqual({
      name: 'kind',
      type: 'ENUM',
      ops: ['EQ', 'IN'],
      choices: [{ name: 'STAFF' }, { name: 'GUEST' }],
      ignoreCase: false,
      autoLike: true,
    });
    expect(person.columns).toContainEqual({ path: ['team', 'name'], type: 'TEXT', order: 'teamName' });
    expect(strict).toMatchObject({
      orders: [],
      limits: { size: 1000, depth: 8 },
      defaultOrder: [{ column: 'joined', direction: 'DESC' }],
    });
  });
});

test('keys and metrics have the forms of their fields', async () => {
  const app = await startApp(sampleModel());
  const metrics = [
    ['single', 'SUM'],
    ['big', 'SUM'],
    ['big', 'MAX'],
    ['instant', 'MIN'],
    ['local', 'MAX'],
    ['code', 'MIN'],
    ['mood', 'COUNT_DISTINCT'],
  ];
  const selection = `summary(by: ["code", "day", "clock"], metrics: [${metrics.map(([field, fn]) => `{ field: "${field}", fn: ${fn} }`)}],
    having: [{ field: "instant.MIN", op: IN, value: ["2026-03-08"] }]) { keys values }`;
  const page = await app.page('samples', where('flag', 'EQ', true), selection).finally(() => app.stop());
  expect(page.summary).toEqual([
    {
      keys: ['ab', '2026-03-08', '12:30:00'],
      values: [
        '0.1',
        '9223372036854775807',
        '9223372036854775807',
        '2026-03-08T05:00:00.000000Z',
        '2026-03-08T16:30:00.000001Z',
        'ab',
        1,
      ],
    },
  ]);
});
