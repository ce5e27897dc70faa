import { describe, expect, test } from '@jest/globals';
import {
  AdapterError,
  fromAgGrid,
  fromMuiDataGrid,
  fromProTable,
  fromQueryBuilder,
  queryBuilderRuleAt,
} from '../../src/client/adapters/index.js';

// Paging, sorting and what is thrown. Which rows a filter gives is tested against the libraries in meaning.test.ts.

function expectThrown(translate, message) {
  expect(translate).toThrow(AdapterError);
  expect(translate).toThrow(message);
}

describe('AG Grid', () => {
  test('a block of rows is a page', () => {
    const state = {
      startRow: 200,
      endRow: 300,
      sortModel: [{ colId: 'team', sort: 'desc' as const }],
      filterModel: {},
    };
    expect(fromAgGrid(state, { names: { team: 'team.name' }, keyword: 'k' })).toStrictEqual({
      page: 3,
      size: 100,
      orders: [{ column: 'team.name', direction: 'DESC' }],
      query: { keyword: 'k' },
    });
  });

  test("midnight is the whole day, except on a column with times, which are in the browser's zone", () => {
    const filterModel = { at: { filterType: 'date', type: 'greaterThan', dateFrom: '2026-01-31 00:00:00' } };
    const valueWith = (options) => fromAgGrid({ filterModel }, options).query?.filters?.[0].value;
    expect(valueWith({})).toBe('2026-01-31');
    expect(valueWith({ dateTimeColumns: ['at'] })).toBe(new Date(2026, 0, 31).toISOString());
  });

  test.each([
    [{ startRow: 30, endRow: 50 }, 'rows 30 to 49'],
    [{ rowGroupCols: [{}] }, 'row grouping'],
    [{ sortModel: [{ colId: 'a', sort: 'asc', type: 'absolute' }] }, 'sort type "absolute" on "a"'],
    [{ filterModel: { filterType: 'join', type: 'OR', conditions: [] } }, 'advanced filter'],
    [{ filterModel: { a: { filterType: 'date', type: 'lastWeek' } } }, '"lastWeek" on "a"'],
    [{ filterModel: { a: { filterType: 'text', type: 'constructor', filter: 'x' } } }, '"constructor"'],
    [{ filterModel: { a: { filterType: 'number', type: 'inRange', filter: 1 } } }, 'a value missing'],
    [{ filterModel: { a: { filterType: 'number', type: 'equals', filter: NaN } } }, 'NaN'],
    [{ filterModel: { a: { filterType: 'text', operator: 'OR', condition1: {} } } }, 'without "conditions"'],
    [{ filterModel: { a: { value: 1 } } }, 'filter type'],
  ])('%j is thrown', (state: any, message) => expectThrown(() => fromAgGrid(state), message));
});

describe('MUI X DataGrid', () => {
  const columns = [{ field: 'name' }, { field: 'age', type: 'number' }, { field: 'born', type: 'date' }];
  const translate = (state, options = {}) => fromMuiDataGrid(state, { columns, ...options });

  test('pages count from 0, and a column without a direction is unsorted', () => {
    const sortModel = [
      { field: 'age', sort: null },
      { field: 'name', sort: 'asc' },
    ];
    expect(translate({ paginationModel: { page: 0, pageSize: 25 }, sortModel })).toStrictEqual({
      page: 1,
      size: 25,
      orders: [{ column: 'name', direction: 'ASC' }],
    });
    expect(translate({ paginationModel: { page: 0, pageSize: -1 } })).toStrictEqual({ noPage: true });
    expect(translate({ start: 50, end: 74 })).toStrictEqual({ page: 3, size: 25 });
  });

  test('unfinished items are dropped, and 0 is finished', () => {
    const items = [
      { field: 'name', operator: 'equals', value: '' },
      { field: 'name', operator: 'doesNotContain' },
      { field: 'name', operator: 'isAnyOf', value: [] },
      { field: 'age', operator: '!=', value: NaN },
      { field: 'age', operator: '>', value: 0 },
    ];
    expect(translate({ filterModel: { items, logicOperator: 'or' } })).toStrictEqual({
      query: { filters: [{ field: 'age', op: 'GT', value: 0 }] },
    });
  });

  test('one quick filter value is the keyword', () => {
    expect(translate({ filterModel: { items: [], quickFilterValues: ['a b'] } }).query).toStrictEqual({
      keyword: 'a b',
    });
  });

  test.each([
    [{ items: [], quickFilterValues: ['a', 'b'] }, 'quickFilterColumns'],
    [{ items: [{ field: 'age', operator: 'contains', value: 1 }] }, 'number operator "contains" on "age"'],
    [{ items: [{ field: 'other', operator: 'equals', value: 1 }] }, 'not among "columns"'],
    [{ items: [{ field: 'born', operator: 'is', value: 'soon' }] }, 'invalid date'],
  ])('%j is thrown', (filterModel, message) => expectThrown(() => translate({ filterModel }), message));
});

describe('ProTable', () => {
  const search = {
    name: 'LIKE',
    active: 'EQ',
    'team.name': 'EQ',
    age: 'BETWEEN',
    rank: 'NOT_BETWEEN',
    note: 'IS_NULL',
  } as const;
  const filtersOf = (params) => fromProTable({ params }, { search }).query?.filters;

  test('paging, search form, column filters and sorting', () => {
    const state = {
      params: {
        current: 2,
        pageSize: 20,
        keyword: 'k',
        name: '',
        active: false,
        team: { name: 'Core' },
        other: undefined,
      },
      sort: { 'team,name': 'descend' as const, age: null },
      filter: { kind: ['STAFF'], age: null },
    };
    expect(fromProTable(state, { search })).toStrictEqual({
      page: 2,
      size: 20,
      orders: [{ column: 'team.name', direction: 'DESC' }],
      query: {
        keyword: 'k',
        filters: [
          { field: 'active', op: 'EQ', value: false },
          { field: 'team.name', op: 'EQ', value: 'Core' },
          { field: 'kind', op: 'IN', value: ['STAFF'] },
        ],
      },
    });
  });

  test.each([
    [{ age: [0, 9] }, [{ field: 'age', op: 'BETWEEN', value: [0, 9] }]],
    [{ age: [0] }, [{ field: 'age', op: 'GE', value: 0 }]],
    [{ age: [null, 9] }, [{ field: 'age', op: 'LE', value: 9 }]],
    [{ rank: [1, ''] }, [{ field: 'rank', op: 'LT', value: 1 }]],
    [{ rank: [undefined, 9] }, [{ field: 'rank', op: 'GT', value: 9 }]],
    [{ note: true }, [{ field: 'note', op: 'IS_NULL' }]],
    [{ age: [null, null], note: false }, undefined],
  ])('%j', (params, filters) => expect(filtersOf(params)).toStrictEqual(filters));

  test.each([
    [{ city: 'Oslo' }, 'on "city". Give its operator'],
    [{ name: ['a', 'b'] }, 'a list of values for LIKE'],
    [{ age: 5 }, 'anything but a range'],
  ])('%j is thrown', (params, message) => expectThrown(() => filtersOf(params), message));
});

describe('react-querybuilder', () => {
  const rule = (field, operator, value, rest = {}) => ({ field, operator, value, ...rest });
  const all = (...rules) => ({ combinator: 'and', rules });

  test('unfinished and muted rules are dropped, and a locked one is kept', () => {
    const query = all(
      rule('~', '=', ''),
      rule('a', '~', ''),
      rule('a', 'in', ' , '),
      rule('a', 'between', '1,'),
      rule('a', '=', 1, { muted: true }),
      rule('pets', '=', all(rule('a', 'in', '')), { match: { mode: 'none' } }),
      { ...all(), not: true },
      rule('b', 'in', 'x\\,y, z', { disabled: true }),
    );
    expect(fromQueryBuilder(query)).toStrictEqual({
      query: { filters: [{ field: 'b', op: 'IN', value: ['x,y', 'z'] }] },
    });
  });

  test("a match is a relation group, and its subquery's not is about each child", () => {
    const query = all(
      rule('pets', '=', { ...all(rule('age', '>', 1)), not: true }, { match: { mode: 'atLeast', threshold: 1 } }),
    );
    expect(fromQueryBuilder(query).query?.group?.groups).toStrictEqual([
      {
        relation: 'pets',
        quantifier: 'SOME',
        groups: [{ logic: 'AND', not: true, filters: [{ field: 'age', op: 'GT', value: 1 }] }],
      },
    ]);
  });

  test('a path leads back to its rule, past dropped ones', () => {
    const wrong = rule('c', '=', 3);
    const inner = { combinator: 'or', rules: [rule('~', '=', ''), rule('b', '=', 2), wrong] };
    const query = all(inner, rule('a', '=', 1));
    expect(queryBuilderRuleAt(query, ['query', 'group', 'groups', 0, 'filters', 1, 'op'])).toBe(wrong);
    expect(queryBuilderRuleAt(query, ['query', 'group', 'groups', 0])).toBe(inner);
    expect(queryBuilderRuleAt(all(all(wrong)), ['query', 'filters', 0, 'field'])).toBe(wrong);
    expect(queryBuilderRuleAt(query, ['size'])).toBeUndefined();
  });

  test("a path leads back to the rule about an array's item", () => {
    const [item, lacks] = [rule('', '=', 'x'), rule('tags', 'doesNotContain', 'y')];
    const query = all(rule('tags', '=', all(item), { match: { mode: 'none' } }), lacks);
    const at = (index) =>
      queryBuilderRuleAt(query, ['query', 'group', 'groups', index, 'filters', 0, 'value'], { arrays: ['tags'] });
    expect(at(0)).toBe(item);
    expect(at(1)).toBe(lacks);
  });

  test.each([
    ['all', all(rule('', '!=', 1)), 'all items'],
    ['some', all(rule('', '>', 1)), 'this test'],
    ['some', all(rule('part', '=', 1)), 'this test'],
    ['some', all(rule('', '=', 1), rule('', '=', 2)), 'this group'],
    ['none', { ...all(rule('', '=', 1)), not: true }, 'this group'],
    ['some', all(), 'without rules'],
  ])('a match of %s items by %j is thrown', (mode, value, message) =>
    expectThrown(
      () => fromQueryBuilder(all(rule('tags', '=', value, { match: { mode } })), { arrays: ['tags'] }),
      message,
    ),
  );

  test.each([
    [{ combinator: 'xor', rules: [rule('a', '=', 1), rule('b', '=', 1)] }, '"xor"'],
    [all(rule('a', 'near', 1)), 'operator "near" on "a"'],
    [all(rule('a', '=', 'b', { valueSource: 'field' })), 'a value from a field'],
    [all(rule('a', '=', all(), { match: { mode: 'atLeast', threshold: 2 } })), 'a count of 2'],
  ])('%j is thrown', (query, message) => expectThrown(() => fromQueryBuilder(query), message));
});

test('a test for an empty array is thrown', () => {
  const items = [{ field: 'a', operator: 'isEmpty' }];
  expectThrown(
    () => fromMuiDataGrid({ filterModel: { items } }, { columns: [{ field: 'a', type: 'multiSelect' }] }),
    '"isEmpty"',
  );
  expectThrown(
    () => fromAgGrid({ filterModel: { a: { filterType: 'set', values: ['x', null] } } }, { arrays: ['a'] }),
    'blanks',
  );
});
