import { createRequire } from 'node:module';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { build } from 'esbuild';
import fc from 'fast-check';
import { formatQuery } from 'react-querybuilder/formatQuery';
import {
  agGridColumns,
  fromAgGrid,
  fromMuiDataGrid,
  fromProTable,
  fromQueryBuilder,
} from '../../src/client/adapters/index.js';
import { describeInBrowser, launchBrowser } from '../explorer/browser.js';
import { rows, startSampleList } from './sample-list.js';

// Each library filters the sample rows with its own code, and PostgreSQL must find the same rows through the adapter.

let list;
beforeAll(async () => {
  list = await startSampleList();
});
afterAll(() => list?.stop());

const localRows = (data) =>
  data.map((row) => ({
    ...row,
    born: row.born && new Date(`${row.born}T00:00`),
    seen: row.seen && new Date(row.seen),
  }));

test("a field that a library has renamed keeps its property's filter", async () => {
  const described = await list.describe();
  expect(agGridColumns(described).map(({ field, filter }) => [field, filter])).toEqual([
    ['id', false],
    ['title', 'agTextColumnFilter'],
    ['name', 'agNumberColumnFilter'],
  ]);
  const filterModel = {
    title: { filterType: 'text', type: 'equals', filter: 'ada' },
    name: { filterType: 'number', type: 'equals', filter: 20 },
  };
  expect(await list.idsFor(fromAgGrid({ filterModel }, { list: described }))).toEqual([2]);
});

describeInBrowser('AG Grid', () => {
  let browser, page;
  beforeAll(async () => {
    browser = await launchBrowser();
    page = await browser.newPage({ timezoneId: Intl.DateTimeFormat().resolvedOptions().timeZone });
    await page.addScriptTag({ path: 'node_modules/ag-grid-community/dist/ag-grid-community.min.js' });
  });
  afterAll(() => browser?.close());

  const gridIds = (filterModel, filterParams) =>
    page.evaluate(
      async ([rowData, model, parameters, filterOptions]) => {
        const { agGrid, document } = globalThis as any;
        const types = { name: 'text', age: 'number', born: 'date', seen: 'dateTime', active: 'boolean' };
        const columnDefs = Object.entries(types).map(([field, cellDataType]) => ({
          field,
          cellDataType,
          filter: true,
          filterParams: cellDataType.startsWith('date') ? { ...parameters, filterOptions } : parameters,
        }));
        const grid = agGrid.createGrid(document.createElement('div'), { columnDefs, rowData });
        for (const [field, filter] of Object.entries(model)) await grid.setColumnFilterModel(field, filter);
        grid.onFilterChanged();
        const ids: number[] = [];
        grid.forEachNodeAfterFilter((node) => ids.push(node.data.id));
        grid.destroy();
        return JSON.stringify(ids);
      },
      [localRows(rows), filterModel, filterParams, scalarTypes],
    );

  const text = (type, filter = 'aDa') => ({ filterType: 'text', type, filter });
  const scalarTypes = [
    'equals',
    'notEqual',
    'lessThan',
    'lessThanOrEqual',
    'greaterThan',
    'greaterThanOrEqual',
    'inRange',
    'blank',
    'notBlank',
  ];
  const models = [
    ...['equals', 'notEqual', 'contains', 'notContains', 'startsWith', 'endsWith', 'blank', 'notBlank'].flatMap(
      (type) => [{ name: text(type) }, { name: text(type, 'ada') }],
    ),
    { name: text('contains', '%') },
    ...scalarTypes.flatMap((type) => [
      { age: { filterType: 'number', type, filter: 10, filterTo: 30 } },
      { born: { filterType: 'date', type, dateFrom: '2026-01-31 00:00:00', dateTo: '2026-02-02 00:00:00' } },
      { seen: { filterType: 'date', type, dateFrom: '2026-01-31 08:30:00', dateTo: '2026-01-31 08:31:00' } },
    ]),
    ...['true', 'false'].map((type) => ({ active: { filterType: 'text', type } })),
    ...['AND', 'OR'].map((operator) => ({
      name: { filterType: 'text', operator, conditions: [text('notEqual'), text('endsWith')] },
      age: { filterType: 'number', type: 'lessThan', filter: 30 },
    })),
  ];

  test.each(models)('%j', async (filterModel) => {
    for (const parameters of [{}, { caseSensitive: true, inRangeInclusive: true }]) {
      const request = fromAgGrid(
        { startRow: 0, endRow: 10, filterModel },
        { ...parameters, dateTimeColumns: ['seen'] },
      );
      expect(await list.idsFor(request)).toEqual(JSON.parse(await gridIds(filterModel, parameters)));
    }
  });
});

// These filters are in the enterprise package, so the right rows are written out.
test.each([
  [{ filterType: 'set', values: ['Ada', null] }, [1, 6]],
  [{ filterType: 'set', values: [] }, []],
  [
    {
      filterType: 'multi',
      filterModels: [
        { filterType: 'text', type: 'startsWith', filter: 'a' },
        null,
        { filterType: 'set', values: ['ada', 'Nevada'] },
      ],
    },
    [2],
  ],
])('AG Grid %j', async (name, ids) => {
  expect(await list.idsFor(fromAgGrid({ filterModel: { name } }))).toEqual(ids);
});

describe('MUI X DataGrid', () => {
  let operators;
  beforeAll(async () => {
    // The operators need no styling, so Emotion, an optional peer, is replaced by functions that do nothing.
    const nothing =
      'const nothing = () => nothing; module.exports = Object.assign(nothing, { keyframes: nothing, css: nothing });';
    const { outputFiles } = await build({
      stdin: { contents: "export { getGridDefaultColumnTypes } from '@mui/x-data-grid'", resolveDir: '.' },
      bundle: true,
      format: 'cjs',
      write: false,
      plugins: [
        {
          name: 'no-emotion',
          setup(esbuild) {
            esbuild.onResolve({ filter: /^@emotion\/(react|styled)$/ }, ({ path }) => ({ path, namespace: 'nothing' }));
            esbuild.onLoad({ filter: /./, namespace: 'nothing' }, () => ({ contents: nothing }));
          },
        },
      ],
    });
    const module = { exports: {} as any };
    new Function('module', 'require', outputFiles[0].text)(module, createRequire(import.meta.url));
    const types = module.exports.getGridDefaultColumnTypes();
    operators = (type) => types[type].filterOperators;
  });

  test.each([
    ['string', 'name', [' aDa ', '%']],
    ['singleSelect', 'name', ['Ada']],
    ['number', 'age', [0, 20]],
    ['date', 'born', [new Date('2026-01-31')]],
    ['dateTime', 'seen', [new Date('2026-01-31T12:00:00Z'), new Date('2026-01-31T12:00:45Z')]],
    ['boolean', 'active', [true, false, 'false', undefined]],
  ] as [string, string, unknown[]][])('every %s operator', async (type, field, values) => {
    expect(operators(type).length).toBeGreaterThan(0);
    for (const { value: operator, getApplyFilterFn } of operators(type)) {
      for (const value of operator === 'isAnyOf' ? [values, []] : [...values, undefined]) {
        const item = { field, operator, value };
        const passes = getApplyFilterFn(item) ?? (() => true);
        const expected = localRows(rows)
          .filter((row) => passes(row[field]))
          .map(({ id }) => id);
        const ids = await list.idsFor(
          fromMuiDataGrid({ filterModel: { items: [item] } }, { columns: [{ field, type }] }),
        );
        expect({ item, ids }).toEqual({ item, ids: expected });
      }
    }
  });

  test.each([
    ['and', 'and', [3]],
    ['or', 'and', [3]],
    ['or', 'or', [1, 2, 3]],
    ['and', 'or', [2, 3]],
  ] as any[])('items joined by %s, quick filter words by %s', async (logicOperator, quickFilterLogicOperator, ids) => {
    const items = [
      { field: 'age', operator: '>', value: 10 },
      { field: 'name', operator: 'startsWith', value: 'a' },
    ];
    const filterModel = { items, logicOperator, quickFilterValues: ['ADA', '5%'], quickFilterLogicOperator };
    const options = { columns: [{ field: 'name' }, { field: 'age', type: 'number' }], quickFilterColumns: ['name'] };
    expect(await list.idsFor(fromMuiDataGrid({ filterModel }, options))).toEqual(ids);
  });
});

describe('react-querybuilder', () => {
  const rules = (field, operators, values) =>
    fc.record({
      field: fc.constant(field),
      operator: fc.constantFrom(...operators),
      value: fc.constantFrom(...values),
    });
  const rule = fc.oneof(
    rules('age', ['=', '!=', '<', '>', '<=', '>=', 'null', 'notNull'], [0, '20']),
    rules('age', ['in', 'notIn', 'between', 'notBetween'], ['10, 20', [0, 10], '30,10']),
    rules('name', ['=', '!=', 'in', 'notIn'], ['Ada', 'ada,Adam\\, 5%']),
    rules(
      'name',
      ['contains', 'beginsWith', 'endsWith', 'doesNotContain', 'doesNotBeginWith', 'doesNotEndWith'],
      ['ada', 'Ada'],
    ),
  );
  const combinator = fc.constantFrom('and', 'or');
  const group = (depth, isIndependent) =>
    fc
      .tuple(
        combinator,
        fc.boolean(),
        fc.array(fc.tuple(combinator, depth > 0 ? fc.oneof(rule, group(depth - 1, isIndependent)) : rule), {
          minLength: 1,
          maxLength: 3,
        }),
      )
      .map(([logic, not, members]) =>
        isIndependent
          ? { not, rules: members.flat().slice(1) }
          : { not, combinator: logic, rules: members.map(([, member]) => member) },
      );

  // A group's `not` is the exact complement, where SQL's NOT leaves NULL out.
  beforeAll(() =>
    list.database.query("create function complement(boolean) returns boolean language sql as 'select $1 is not true'"),
  );

  test.each([false, true])(
    "finds the rows of the library's own SQL (independent combinators: %s)",
    async (isIndependent) => {
      await fc.assert(
        fc.asyncProperty(group(2, isIndependent), async (query: any) => {
          const sql = formatQuery(query, 'sql').replaceAll('NOT (', 'complement(');
          const expected = await list.database.query(`select id from person where ${sql} order by id`);
          expect(await list.idsFor(fromQueryBuilder(query))).toEqual(expected.map(({ id }) => id));
        }),
        { seed: 8, numRuns: 100 },
      );
    },
  );
});

test("ProTable's date range takes in the whole of its last day", async () => {
  const params = { current: 1, pageSize: 10, seen: [undefined, '2026-01-31'] };
  const request = fromProTable({ params, filter: { active: ['true'] } }, { search: { seen: 'BETWEEN' } });
  // Row 5 is at midnight UTC, which is still that day in the browser's zone.
  expect(await list.idsFor(request)).toEqual([1, 3, 5]);
  expect(await list.idsFor({ ...request, timeZone: 'UTC' })).toEqual([1, 3]);
});

describe('arrays and ranges', () => {
  const item = (operator, value) => ({ field: '', operator, value });
  const any = (...rules) => ({ combinator: 'or', rules });
  const subqueries = [
    { combinator: 'and', rules: [item('=', 'b')] },
    any(item('in', 'a, c')),
    any(item('=', 'ab'), any(item('in', ['a']), item('=', 'z'))),
  ];

  test.each([{ mode: 'some' }, { mode: 'none' }, { mode: 'atLeast', threshold: 1 }, { mode: 'exactly', threshold: 0 }])(
    "react-querybuilder's match %j finds the rows of its own SQL",
    async (match) => {
      for (const value of subqueries) {
        const query: any = any({ field: 'tags', operator: '=', match, value });
        const sql = formatQuery(query, { format: 'sql', preset: 'postgresql' });
        const expected = await list.database.query(`select id from person where ${sql} order by id`);
        expect(await list.idsFor(fromQueryBuilder(query))).toEqual(expected.map(({ id }) => id));
      }
    },
  );

  // The grids have these filters in their paid packages, so the right rows are written out.
  const arrays = ['tags'];
  const builder = (operator, value) => fromQueryBuilder(any({ field: 'tags', operator, value }), { arrays });
  const mui = (operator, value) =>
    fromMuiDataGrid(
      { filterModel: { items: [{ field: 'tags', operator, value }] } },
      { columns: [{ field: 'tags', type: 'multiSelect' }] },
    );
  const form = (params) => fromProTable({ params }, { search: { tags: 'HAS_ALL', stay: 'OVERLAPS' } });
  test.each([
    [builder('contains', 'a'), [1]],
    [builder('doesNotContain', 'b'), [3, 4, 5, 6]],
    [builder('doesNotContain', ''), [1, 2, 3, 4, 5, 6]],
    [mui('contains', ['a', { value: 'c' }]), [1, 3]],
    [mui('doesNotContain', ['b']), [3, 4, 5, 6]],
    [mui('contains', []), [1, 2, 3, 4, 5, 6]],
    [fromAgGrid({ filterModel: { tags: { filterType: 'set', values: ['a', 'c'] } } }, { arrays }), [1, 3]],
    [fromProTable({ params: {}, filter: { tags: ['a', 'c'] } }, { arrays }), [1, 3]],
    [form({ tags: ['a', 'b'] }), [1]],
    [form({ stay: ['', 4] }), [1]],
    [form({ stay: [4] }), [2]],
    [form({ stay: [null, null] }), [1, 2, 3, 4, 5, 6]],
  ])('%j', async (request, ids) => expect(await list.idsFor(request)).toEqual(ids));
});
