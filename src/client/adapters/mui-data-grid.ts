import type { FilterOp } from '../../request/operators.js';
import { complement, groupOf, queryOf } from '../groups.js';
import type { Part } from '../groups.js';
import type { ListRequest, ListShape, Order } from '../typed-request.js';
import { finish } from './finish.js';
import {
  condition,
  emptyText,
  filterNameOf,
  isMissing,
  orderNameOf,
  ordersOf,
  own,
  pageOfRows,
  untranslatable,
  validDate,
} from './shared.js';
import type { AdapterOptions } from './shared.js';

/** The grid's three models, or the `GridGetRowsParams` of a data source. */
export interface MuiDataGridState {
  paginationModel?: { page: number; pageSize: number };
  sortModel?: readonly { field: string; sort: 'asc' | 'desc' | null | undefined }[];
  filterModel?: {
    items: readonly { field: string; operator: string; value?: unknown }[];
    logicOperator?: 'and' | 'or';
    quickFilterValues?: readonly unknown[];
    quickFilterLogicOperator?: 'and' | 'or';
  };
  start?: number | string;
  end?: number;
}

export interface MuiDataGridOptions<List extends ListShape = ListShape> extends AdapterOptions<List> {
  /** The grid's own `columns`: what an operator such as `is` means depends on the column's type. */
  columns: readonly { field: string; type?: string }[];
  /** Text columns for the quick filter to search word by word. Without them it becomes the list's `keyword`. */
  quickFilterColumns?: readonly string[];
}

/** Returns undefined for an item that the user has not finished, which the grid ignores too. */
type Operator = (field: string, value: unknown) => Part | undefined;

const MINUTE_MS = 60_000;

const opposite =
  (operator: Operator): Operator =>
  (field, value) => {
    const part = operator(field, value);
    return part && complement(part);
  };

/** `prepare` gives the value to send, or a missing one for an unfinished item. */
const compare =
  (op: FilterOp, prepare: (value: unknown, field: string) => unknown, ignoreCase?: boolean): Operator =>
  (field, value) => {
    if (isMissing(value)) return undefined;
    if (op === 'IN' && !Array.isArray(value)) throw untranslatable('"isAnyOf" without a list', field);
    const prepared = op === 'IN' ? (value as unknown[]).map((item) => prepare(item, field)) : prepare(value, field);
    const finished = [prepared].flat().filter((item) => !isMissing(item));
    return finished.length > 0 ? condition(field, op, op === 'IN' ? finished : prepared, ignoreCase) : undefined;
  };

const trimmed = (value: unknown): string => String(value).trim();
const text = (op: FilterOp): Operator => compare(op, trimmed, true);
const number = (op: FilterOp): Operator => compare(op, (value) => (Number.isNaN(value) ? undefined : value));
const optionValue = (value: unknown): unknown => (value as { value?: unknown } | null)?.value ?? value;
const option = (op: FilterOp): Operator => compare(op, optionValue, false);
const anyOption: Operator = (field, value) => {
  if (isMissing(value)) return undefined;
  if (!Array.isArray(value)) throw untranslatable('a multiSelect filter without a list', field);
  return value.length > 0 ? condition(field, 'HAS_ANY', value.map(optionValue)) : undefined;
};
// The grid's date input gives midnight UTC of the chosen day, whatever the browser's zone.
const day = (op: FilterOp): Operator => compare(op, (value, field) => dateOf(value, field).toISOString().slice(0, 10));
const minute = (op: FilterOp, later = 0): Operator =>
  compare(op, (value, field) => new Date((Math.floor(dateOf(value, field).getTime() / MINUTE_MS) + later) * MINUTE_MS));
const both =
  (logic: 'AND' | 'OR', ...operators: Operator[]): Operator =>
  (field, value) => {
    const parts = operators.flatMap((operator) => operator(field, value) ?? []);
    return parts.length > 0 ? groupOf(logic, parts) : undefined;
  };

const NULL_TESTS: Record<string, Operator> = {
  isEmpty: (field) => condition(field, 'IS_NULL'),
  isNotEmpty: (field) => condition(field, 'IS_NOT_NULL'),
};

const TEXT: Record<string, Operator> = {
  contains: text('LIKE'),
  doesNotContain: opposite(text('LIKE')),
  equals: text('EQ'),
  doesNotEqual: opposite(text('EQ')),
  startsWith: text('LIKE_RIGHT'),
  endsWith: text('LIKE_LEFT'),
  isAnyOf: text('IN'),
  isEmpty: emptyText,
  isNotEmpty: opposite(emptyText),
};

const OPERATORS: Record<string, Record<string, Operator>> = {
  string: TEXT,
  longText: TEXT,
  number: {
    '=': number('EQ'),
    '!=': opposite(number('EQ')),
    '>': number('GT'),
    '>=': number('GE'),
    '<': number('LT'),
    '<=': number('LE'),
    isAnyOf: number('IN'),
    ...NULL_TESTS,
  },
  date: {
    is: day('EQ'),
    not: day('NE'),
    after: day('GT'),
    onOrAfter: day('GE'),
    before: day('LT'),
    onOrBefore: day('LE'),
    ...NULL_TESTS,
  },
  dateTime: {
    is: both('AND', minute('GE'), minute('LT', 1)),
    not: both('OR', minute('LT'), minute('GE', 1)),
    after: minute('GT'),
    onOrAfter: minute('GE'),
    before: minute('LT'),
    onOrBefore: minute('LE'),
    ...NULL_TESTS,
  },
  boolean: {
    // The grid shows NULL as false, and filters it so.
    is: (field, value) => {
      const wanted = String(value).toLowerCase();
      if (wanted === 'false') return complement(condition(field, 'EQ', true));
      return wanted === 'true' ? condition(field, 'EQ', true) : undefined;
    },
  },
  singleSelect: { is: option('EQ'), not: opposite(option('EQ')), isAnyOf: option('IN') },
  // Its isEmpty takes in empty arrays, which no operator finds.
  multiSelect: { contains: anyOption, doesNotContain: opposite(anyOption) },
};

export function fromMuiDataGrid<List extends ListShape = ListShape>(
  state: MuiDataGridState,
  options: MuiDataGridOptions<List>,
): ListRequest<List> {
  const { sortModel = [], filterModel = { items: [] } } = state;
  const items = filterModel.items.flatMap(({ field, operator, value }) => {
    if (!field || !operator) return [];
    const column = options.columns.find((candidate) => candidate.field === field);
    if (!column) throw untranslatable('a filter', field, 'It is not among "columns".');
    const { type = 'string' } = column;
    const translate = own(own(OPERATORS, type), operator);
    if (!translate) throw untranslatable(`the ${type} operator "${operator}"`, field);
    return translate(filterNameOf(field, options), value) ?? [];
  });
  const parts = filterModel.logicOperator === 'or' && items.length > 1 ? [groupOf('OR', items)] : items;
  const orders = sortModel.flatMap(({ field, sort }): Order[] =>
    sort ? [{ column: orderNameOf(field, options), direction: sort === 'desc' ? 'DESC' : 'ASC' }] : [],
  );
  const { keyword, words } = quickFilter(filterModel, options);
  return finish({ ...paging(state), ...ordersOf(orders), ...queryOf([...parts, ...words], keyword) }, options);
}

function quickFilter(
  { quickFilterValues = [], quickFilterLogicOperator }: NonNullable<MuiDataGridState['filterModel']>,
  options: MuiDataGridOptions,
): { keyword?: string | undefined; words: Part[] } {
  const values = quickFilterValues
    .map((value) => (isMissing(value) ? '' : trimmed(value)))
    .filter((value) => value !== '');
  const fields = options.quickFilterColumns?.map((column) => filterNameOf(column, options)) ?? [];
  if (fields.length === 0 || values.length === 0) {
    if (values.length <= 1) return { keyword: values[0], words: [] };
    const advice = 'Set "quickFilterColumns", or give the grid a quickFilterParser that keeps the text whole.';
    throw untranslatable('a quick filter of several words into one keyword', undefined, advice);
  }
  const matches = values.map((value) => fields.map((field) => condition(field, 'LIKE', value, true)));
  const alternatives = quickFilterLogicOperator === 'or' ? [matches.flat()] : matches;
  return { words: alternatives.map((conditions) => groupOf('OR', conditions)) };
}

function paging({ paginationModel, start, end }: MuiDataGridState): ListRequest {
  if (paginationModel) {
    const { page, pageSize } = paginationModel;
    return pageSize === -1 ? { noPage: true } : { page: page + 1, size: pageSize };
  }
  if (typeof start === 'string') throw untranslatable('a range that starts at a row id');
  return start === undefined || end === undefined ? {} : pageOfRows(start, end + 1);
}

function dateOf(value: unknown, field: string): Date {
  return validDate(new Date(value as Date | string | number), field);
}
