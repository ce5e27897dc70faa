import type { FilterOp } from '../../request/operators.js';
import { complement, groupOf, queryOf } from '../groups.js';
import type { Part } from '../groups.js';
import type { ListRequest, ListShape, Order } from '../typed-request.js';
import { finish } from './finish.js';
import {
  condition,
  emptyText,
  filterNameOf,
  holdsArray,
  isMissing,
  orderNameOf,
  ordersOf,
  own,
  pageOfRows,
  untranslatable,
} from './shared.js';
import type { ArrayOptions } from './shared.js';

/** The infinite row model's `IGetRowsParams`, or the server-side row model's `IServerSideGetRowsRequest`. */
export interface AgGridState {
  startRow?: number | undefined;
  endRow?: number | undefined;
  sortModel?: readonly { colId: string; sort: 'asc' | 'desc'; type?: string }[];
  filterModel?: object | null;
  rowGroupCols?: readonly unknown[];
  pivotMode?: boolean;
}

export interface AgGridOptions<List extends ListShape = ListShape> extends ArrayOptions<List> {
  /** As the filter parameter of that name, which the filter model does not carry. */
  caseSensitive?: boolean;
  /** As the filter parameter of that name. */
  inRangeInclusive?: boolean;
  /** Columns whose filter takes a time of day. On the others, midnight stands for the whole day. */
  dateTimeColumns?: readonly string[];
  /** The quick filter's text, which the grid does not pass to a data source. */
  keyword?: string;
}

interface ColumnFilter {
  filterType?: string;
  type?: string | null;
  filter?: unknown;
  filterTo?: unknown;
  dateFrom?: string | null;
  dateTo?: string | null;
  operator?: string;
  conditions?: ColumnFilter[];
  values?: unknown[];
  filterModels?: (ColumnFilter | null)[] | null;
}

/** Starts the key of a filter option that stands for one of a field's choices. */
export const CHOICE = 'is:';

const TEXT_OPS: Record<string, FilterOp> = {
  equals: 'EQ',
  contains: 'LIKE',
  startsWith: 'LIKE_RIGHT',
  endsWith: 'LIKE_LEFT',
};
// The grid's text filter lets NULL pass these, unlike its number and date filters.
const TEXT_OPPOSITES: Record<string, string> = { notEqual: 'equals', notContains: 'contains', notBlank: 'blank' };
const SCALAR_OPS: Record<string, FilterOp> = {
  equals: 'EQ',
  notEqual: 'NE',
  lessThan: 'LT',
  lessThanOrEqual: 'LE',
  greaterThan: 'GT',
  greaterThanOrEqual: 'GE',
};

export function fromAgGrid<List extends ListShape = ListShape>(
  state: AgGridState,
  options: AgGridOptions<List> = {},
): ListRequest<List> {
  const { startRow, endRow, sortModel = [], filterModel } = state;
  if (state.rowGroupCols?.length || state.pivotMode) throw untranslatable('row grouping or pivoting');
  const filters = Object.entries(filterModel ?? {}) as [string, ColumnFilter | string | null][];
  const parts = filters.flatMap(([column, filter]) => {
    if (typeof filter === 'string') throw untranslatable('the advanced filter', undefined, 'Use column filters.');
    return filter ? [translate(column, filter, options)] : [];
  });
  const orders = sortModel.map(({ colId, sort, type = 'default' }): Order => {
    if (type !== 'default') throw untranslatable(`the sort type "${type}"`, colId);
    return { column: orderNameOf(colId, options), direction: sort === 'desc' ? 'DESC' : 'ASC' };
  });
  const request = {
    ...(endRow === undefined ? { noPage: true } : pageOfRows(startRow ?? 0, endRow)),
    ...ordersOf(orders),
    ...queryOf(parts, options.keyword),
  };
  return finish(request, options);
}

function translate(column: string, filter: ColumnFilter, options: AgGridOptions): Part {
  const { filterType, operator, conditions } = filter;
  const field = filterNameOf(column, options);
  if (operator !== undefined) {
    if (!conditions) throw untranslatable('a combined filter without "conditions"', column);
    if (operator !== 'AND' && operator !== 'OR') throw untranslatable(`the join "${operator}"`, column);
    const parts = conditions.map((member) => translate(column, { filterType, ...member }, options));
    return groupOf(operator, parts);
  }
  const type = filter.type ?? '';
  switch (filterType) {
    case 'text':
      return textFilter(field, type, filter.filter, !options.caseSensitive);
    case 'number':
    case 'bigint':
      return scalarFilter(field, type, filter.filter, filter.filterTo, options);
    case 'date': {
      const hasTime = options.dateTimeColumns?.includes(column) ?? false;
      return scalarFilter(field, type, dateOf(filter.dateFrom, hasTime), dateOf(filter.dateTo, hasTime), options);
    }
    case 'set':
      return setFilter(field, filter.values ?? [], holdsArray(column, field, options));
    case 'multi': {
      const parts = (filter.filterModels ?? []).flatMap((member) => (member ? translate(column, member, options) : []));
      return groupOf('AND', parts);
    }
    default:
      throw untranslatable(`the filter type "${String(filterType)}"`, column);
  }
}

function textFilter(field: string, type: string, text: unknown, ignoreCase: boolean): Part {
  const opposite = own(TEXT_OPPOSITES, type);
  if (opposite) return complement(textFilter(field, opposite, text, ignoreCase));
  if (type === 'blank') return emptyText(field);
  // The grid filters a boolean column with a text filter that has these two options.
  if (type === 'true' || type === 'false') return condition(field, 'EQ', type === 'true');
  if (type.startsWith(CHOICE)) return condition(field, 'EQ', type.slice(CHOICE.length));
  const op = own(TEXT_OPS, type);
  if (!op) throw untranslatable(`the text filter option "${type}"`, field);
  return condition(field, op, required(text, type, field), ignoreCase);
}

function scalarFilter(field: string, type: string, from: unknown, to: unknown, options: AgGridOptions): Part {
  if (type === 'blank') return condition(field, 'IS_NULL');
  if (type === 'notBlank') return condition(field, 'IS_NOT_NULL');
  if (type === 'inRange') {
    const ends = [required(from, type, field), required(to, type, field)];
    if (options.inRangeInclusive) return condition(field, 'BETWEEN', ends);
    return groupOf('AND', [condition(field, 'GT', ends[0]), condition(field, 'LT', ends[1])]);
  }
  const op = own(SCALAR_OPS, type);
  if (!op) throw untranslatable(`the filter option "${type}"`, field);
  return condition(field, op, required(from, type, field));
}

function setFilter(field: string, values: unknown[], isArray: boolean): Part {
  const blank = condition(field, 'IS_NULL');
  // Nothing ticked shows no rows, and the server refuses an empty IN.
  if (values.length === 0) return groupOf('AND', [blank, complement(blank)]);
  const ticked = values.filter((value) => value !== null);
  if (isArray) {
    // The grid's blanks take in empty arrays, which no operator finds.
    if (ticked.length < values.length) throw untranslatable('the blanks of an array', field);
    return condition(field, 'HAS_ANY', ticked);
  }
  return groupOf('OR', [
    ...(ticked.length > 0 ? [condition(field, 'IN', ticked, false)] : []),
    ...(ticked.length < values.length ? [blank] : []),
  ]);
}

/** A day stays a day. A time of day is in the browser's zone, so it is sent as an instant. */
function dateOf(text: string | null | undefined, hasTime: boolean): unknown {
  const [, day, time = ''] = /^(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d)$/.exec(text ?? '') ?? [];
  if (day === undefined) return text;
  return time === '00:00:00' && !hasTime ? day : new Date(`${day}T${time}`);
}

// The grid keeps unfinished conditions out of its model, so one that arrives was written by hand and is a mistake.
function required(value: unknown, type: string, field: string): unknown {
  if (isMissing(value)) throw untranslatable(`"${type}" with a value missing`, field);
  return value;
}
