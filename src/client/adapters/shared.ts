import type { FilterOp } from '../../request/operators.js';
import { groupOf } from '../groups.js';
import type { Part } from '../groups.js';
import { columnOf, filterOf, filtersOn } from '../list-names.js';
import type { ListDescription } from '../list-names.js';
import type { Condition, ListRequest, ListShape, Order } from '../typed-request.js';

/** A library's state has no equivalent in a request. Leaving it out would show the wrong rows, so it is thrown. */
export class AdapterError extends Error {
  override readonly name = 'AdapterError';
}

/** A filter, order or relation of the list. */
export type NameIn<List extends ListShape> =
  (keyof List['fields'] & string) | (keyof List['relations'] & string) | List['orders'];

export interface AdapterOptions<List extends ListShape = ListShape> {
  /** From the library's column or field names to the list's, where they differ. */
  names?: Readonly<Record<string, NameIn<List>>>;
  /** The list's entry in `lists`. It settles `names` and `arrays`, and what it does not allow is thrown. */
  list?: ListDescription;
  /** By default the browser's, in a request that has a date or a time. Null leaves it to the server. */
  timeZone?: string | null;
}

export interface ArrayOptions<List extends ListShape = ListShape> extends AdapterOptions<List> {
  /** The library's columns or fields that hold arrays, which its state does not say. */
  arrays?: readonly string[];
}

/** Looks up a key that came from a user or a library, so `constructor` finds nothing. */
export function own<Value>(table: Readonly<Record<string, Value>> | undefined, key: string): Value | undefined {
  return table && Object.hasOwn(table, key) ? table[key] : undefined;
}

export function nameOf(column: string, options: AdapterOptions): string {
  return own(options.names, column) ?? column;
}

/** A column of the list is sorted and filtered by what it shows, and never by something that only has its name. */
function nameForColumn(kind: 'a filter' | 'an order', name: string, options: AdapterOptions): string {
  const { list, names } = options;
  const column = list && own(names, name) === undefined ? columnOf(list, name) : undefined;
  if (!list || !column) return nameOf(name, options);
  const found = kind === 'an order' ? column.order : filtersOn(list, name)[0]?.name;
  if (found) return found;
  if (kind === 'an order' ? list.orders.includes(name) : filterOf(list, name))
    throw untranslatable(kind, name, 'The one of that name is on another field. To use it, give it in "names".');
  return name;
}

export const filterNameOf = (column: string, options: AdapterOptions): string =>
  nameForColumn('a filter', column, options);
export const orderNameOf = (column: string, options: AdapterOptions): string =>
  nameForColumn('an order', column, options);

/** `field` is the list's name for the library's `column`. */
export function holdsArray(column: string, field: string, { arrays, list }: ArrayOptions): boolean {
  return (arrays?.includes(column) ?? false) || (list && filterOf(list, field))?.container === 'ARRAY';
}

export function untranslatable(what: string, column?: string, advice?: string): AdapterError {
  const where = column === undefined ? '' : ` on ${JSON.stringify(column)}`;
  return new AdapterError(`Cannot translate ${what}${where}.${advice ? ` ${advice}` : ''}`);
}

export function condition(field: string, op: FilterOp, value?: unknown, ignoreCase?: boolean): Condition {
  return {
    field,
    op,
    ...(value !== undefined && { value: wireValue(value, field) }),
    ...(ignoreCase !== undefined && { ignoreCase }),
  };
}

// JSON would turn NaN and an invalid date into null, which the server drops as an untouched input.
function wireValue(value: unknown, field: string): unknown {
  if (Array.isArray(value)) return value.map((item) => wireValue(item, field));
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Date) return validDate(value, field).toISOString();
  if (typeof value === 'number' && !Number.isFinite(value)) throw untranslatable(`the number ${value}`, field);
  return value;
}

export function validDate(date: Date, field: string): Date {
  if (Number.isNaN(date.getTime())) throw untranslatable('an invalid date', field);
  return date;
}

export function emptyText(field: string): Part {
  return groupOf('OR', [condition(field, 'IS_NULL'), condition(field, 'EQ', '')]);
}

export function isMissing(value: unknown): value is null | undefined | '' {
  return value === undefined || value === null || value === '';
}

export function ordersOf(orders: Order[]): Pick<ListRequest, 'orders'> {
  return orders.length > 0 ? { orders } : {};
}

/** The page that holds exactly the rows from `start` up to, but not including, `end`. */
export function pageOfRows(start: number, end: number): Pick<ListRequest, 'page' | 'size'> {
  const size = end - start;
  if (!(size > 0) || start % size !== 0) {
    throw untranslatable(`rows ${start} to ${end - 1}`, undefined, 'Ask for blocks of one size, counted from row 0.');
  }
  return { page: start / size + 1, size };
}
