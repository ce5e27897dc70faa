import { expect, test } from '@jest/globals';
import * as adapters from '../../src/client/adapters/index.js';

const { fromAgGrid, fromMuiDataGrid, fromProTable, fromQueryBuilder, queryBuilderRuleAt } = adapters;
const field = (name, type, ops, more = {}) => ({
  name,
  type,
  ops,
  choices: null,
  ignoreCase: false,
  autoLike: true,
  ...more,
});
const list: any = {
  name: 'people',
  columns: [
    { path: ['age'], type: 'INTEGER', order: null },
    { path: ['team', 'name'], type: 'TEXT', order: 'byTeam' },
    { path: ['team', 'id'], type: 'INTEGER', order: null },
  ],
  fields: [
    field('age', 'INTEGER', ['GT', 'LT']),
    field('teamName', 'TEXT', ['LIKE'], { path: 'team.name', autoLike: false }),
    field('tags', 'OTHER', ['HAS'], { container: 'ARRAY' }),
  ],
  orders: ['byTeam'],
  relations: [{ name: 'pets', fields: [field('kind', 'TEXT', ['EQ'])], relations: [] }],
};
const rule = (name, operator, value) => ({ rules: [{ id: 'it', field: name, operator, value }] });

test("a column takes the list's names for its filter and its order, and plain text stays plain", () => {
  const filterModel = { 'team.name': { filterType: 'text', type: 'contains', filter: '5%' } };
  expect(fromAgGrid({ filterModel, sortModel: [{ colId: 'team.name', sort: 'asc' }] }, { list })).toEqual({
    noPage: true,
    orders: [{ column: 'byTeam', direction: 'ASC' }],
    query: { filters: [{ field: 'teamName', op: 'LIKE', value: '%5\\%%', ignoreCase: true }] },
  });
  expect(fromQueryBuilder(rule('tags', 'contains', 'a'), { list }).query?.filters).toEqual([
    { field: 'tags', op: 'HAS', value: 'a' },
  ]);
});

test('what the list does not allow is thrown', () => {
  const match = (name, inner) => ({ rules: [{ field: name, operator: '=', match: { mode: 'some' }, value: inner }] });
  expect(() => fromQueryBuilder(rule('nmae', '=', 1), { list })).toThrow(
    '"nmae". The list allows: age, teamName, tags.',
  );
  expect(() => fromQueryBuilder(rule('age', '=', 1), { list })).toThrow('needs EQ on "age"');
  expect(() => fromQueryBuilder(match('pets', rule('age', '>', 1)), { list })).toThrow('The list allows: kind.');
  expect(() => fromQueryBuilder(match('cars', rule('kind', '=', 1)), { list })).toThrow('The list allows: pets.');
  expect(() => fromAgGrid({ sortModel: [{ colId: 'age', sort: 'asc' }] }, { list })).toThrow(adapters.AdapterError);
});

test('a heading offers an operator only if all that it sends is allowed', () => {
  expect(adapters.agGridColumns(list)).toMatchObject([
    { field: 'age', sortable: false, filterParams: { filterOptions: ['greaterThan', 'lessThan', 'inRange'] } },
    { field: 'team.name', sortable: true, filterParams: { filterOptions: ['contains', 'notContains'] } },
  ]);
});

test("a request with a date has the browser's zone, unless another or none is asked for", () => {
  const filterModel = { items: [{ field: 'at', operator: 'is', value: new Date('2026-01-31') }] };
  const zoneWith = (options) =>
    fromMuiDataGrid({ filterModel }, { columns: [{ field: 'at', type: 'date' }], ...options }).timeZone;
  expect([{}, { timeZone: 'Asia/Tokyo' }, { timeZone: null }].map(zoneWith)).toEqual([
    'America/St_Johns',
    'Asia/Tokyo',
    undefined,
  ]);
  expect(fromQueryBuilder({ not: true, ...rule('at', 'in', '2026/01/31') }).timeZone).toBe('America/St_Johns');
  expect(fromQueryBuilder(rule('age', '=', 2026)).timeZone).toBeUndefined();
});

test("ProTable's ignoreCase is for the text of its search form", () => {
  const state = { params: { city: 'paris', tags: 'a' }, filter: { kind: ['A'] } };
  const { query } = fromProTable(state, { search: { city: 'LIKE', tags: 'HAS' }, ignoreCase: true });
  expect(query?.filters?.map(({ ignoreCase }) => ignoreCase)).toEqual([true, undefined, undefined]);
});

test('both halves of a sorted between lead back to their rule', () => {
  const query = rule('age', 'notBetween', '9,1');
  expect(fromQueryBuilder(query, { sortBetween: true }).query?.filters?.map(({ value }) => value)).toEqual([
    ['9', '1'],
    ['1', '9'],
  ]);
  expect(queryBuilderRuleAt(query, ['query', 'filters', 1, 'value'], { sortBetween: true })?.id).toBe('it');
});
