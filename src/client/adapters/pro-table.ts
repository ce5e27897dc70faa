import type { ListField } from '../../request/capabilities.js';
import { OPERATORS, isSearchOp } from '../../request/operators.js';
import type { FilterOp } from '../../request/operators.js';
import { queryOf } from '../groups.js';
import { filterOf } from '../list-names.js';
import type { Condition, ListRequest, ListShape, Order } from '../typed-request.js';
import { finish } from './finish.js';
import {
  condition,
  filterNameOf,
  holdsArray,
  isMissing,
  orderNameOf,
  ordersOf,
  own,
  untranslatable,
} from './shared.js';
import type { ArrayOptions, NameIn } from './shared.js';

/** The three arguments of ProTable's `request`. */
export interface ProTableState {
  params: { current?: number; pageSize?: number; keyword?: string } | Readonly<Record<string, unknown>>;
  sort?: Readonly<Record<string, 'ascend' | 'descend' | null | undefined>>;
  filter?: Readonly<Record<string, readonly unknown[] | null | undefined>>;
}

export interface ProTableOptions<List extends ListShape = ListShape> extends ArrayOptions<List> {
  /** The operator of each input in the search form, which ProTable leaves to the server. `list` has defaults. */
  search?: string extends keyof List['fields']
    ? Readonly<Record<string, FilterOp>>
    : { readonly [Name in keyof List['fields']]?: List['fields'][Name]['ops'] };
  /** For the text of the search form. It is true by default where `list` is given, and else each field's own. */
  ignoreCase?: boolean;
}

/** With `names`, the keys of `search` are the table's own. */
interface RenamedOptions<List extends ListShape> extends Omit<ProTableOptions<List>, 'search'> {
  names: Readonly<Record<string, NameIn<List>>>;
  search: Readonly<Record<string, FilterOp>>;
}

/** The operator that fits a single input for the field, among those that it allows. */
export function searchOpOf({ type, choices, container, ops }: ListField): FilterOp | undefined {
  const preferred: FilterOp[] = type.startsWith('DATE')
    ? ['BETWEEN']
    : choices
      ? []
      : ['LIKE', 'MATCHES', 'LIKE_RIGHT'];
  const others: FilterOp[] = container === 'ARRAY' ? ['HAS', 'HAS_ANY'] : ['EQ', 'IN'];
  return [...preferred, ...others].find((op) => ops.includes(op));
}

export function fromProTable<List extends ListShape = ListShape>(
  state: ProTableState,
  options: RenamedOptions<List>,
): ListRequest<List>;
export function fromProTable<List extends ListShape = ListShape>(
  state: ProTableState,
  options?: ProTableOptions<List>,
): ListRequest<List>;
export function fromProTable(state: ProTableState, options: ProTableOptions = {}): ListRequest {
  const { current, pageSize, keyword, ...form } = state.params as Record<string, unknown> & {
    keyword?: string | number | null;
  };
  const { ignoreCase = options.list && true } = options;
  const searches = inputsOf(form, options)
    .flatMap(([name, value]) => search(name, value, options))
    .map((each) => (ignoreCase !== undefined && comparesText(each) ? { ...each, ignoreCase } : each));
  const filters = Object.entries(state.filter ?? {}).flatMap(([key, values]) => {
    if (!values?.length) return [];
    const field = filterNameOf(dotted(key), options);
    return [condition(field, holdsArray(dotted(key), field, options) ? 'HAS_ANY' : 'IN', values)];
  });
  const orders = Object.entries(state.sort ?? {}).flatMap(([key, sort]): Order[] =>
    sort ? [{ column: orderNameOf(dotted(key), options), direction: sort === 'descend' ? 'DESC' : 'ASC' }] : [],
  );
  const request = {
    ...(!isMissing(current) && { page: Number(current) }),
    ...(!isMissing(pageSize) && { size: Number(pageSize) }),
    ...ordersOf(orders),
    ...queryOf([...searches, ...filters], keyword?.toString()),
  };
  return finish(request, options);
}

function comparesText({ op, value }: Condition): boolean {
  return !isSearchOp(op) && [value].flat().some((item) => typeof item === 'string');
}

// A `dataIndex` of ['team', 'name'] arrives as "team,name" in `sort` and `filter`, and as nested objects in `params`.
function dotted(key: string): string {
  return key.replaceAll(',', '.');
}

function inputsOf(form: object, options: ProTableOptions, prefix = ''): [string, unknown][] {
  return Object.entries(form).flatMap(([key, value]: [string, unknown]): [string, unknown][] => {
    const name = prefix + key;
    const isNested = value instanceof Object && value.constructor === Object && !own(options.search, name);
    return isNested ? inputsOf(value, options, `${name}.`) : [[name, value]];
  });
}

function search(name: string, value: unknown, options: ProTableOptions): Condition[] {
  const items = [value].flat();
  if (items.every(isMissing)) return [];
  const field = filterNameOf(name, options);
  const known = options.list && filterOf(options.list, field);
  const op = own(options.search, name) ?? (known && searchOpOf(known));
  if (!op) throw untranslatable('a search input', name, 'Give its operator in "search".');
  // The server explains an operator that is not known here.
  const { test, takes = 'value', negates } = own(OPERATORS, op) ?? {};
  if (takes === 'nothing') {
    if (typeof value !== 'boolean') throw untranslatable(`${op} from anything but a switch`, name);
    return value ? [condition(field, op)] : [];
  }
  if (takes === 'list') return [condition(field, op, items)];
  if (takes === 'value') {
    const advice = test === 'has' ? 'Use HAS_ANY or HAS_ALL.' : 'Use IN or BETWEEN.';
    // JSON may contain a list.
    if (Array.isArray(value) && test !== 'contains') throw untranslatable(`a list of values for ${op}`, name, advice);
    return [condition(field, op, value)];
  }
  if (!Array.isArray(value) || value.length > 2) throw untranslatable(`${op} from anything but a range`, name);
  const [from, to] = value as unknown[];
  if (test === 'overlaps')
    return [
      condition(
        field,
        op,
        [from, to].map((end) => (isMissing(end) ? null : end)),
      ),
    ];
  if (isMissing(to)) return [condition(field, negates ? 'LT' : 'GE', from)];
  if (isMissing(from)) return [condition(field, negates ? 'GT' : 'LE', to)];
  return [condition(field, op, [from, to])];
}
