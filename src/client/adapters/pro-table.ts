import type { FilterOp } from '../../request/operators.js';
import { queryOf } from '../groups.js';
import type { Condition, ListRequest, Order } from '../typed-request.js';
import { condition, isMissing, nameOf, ordersOf, own, untranslatable } from './shared.js';
import type { ArrayOptions } from './shared.js';

/** The three arguments of ProTable's `request`. */
export interface ProTableState {
  params: { current?: number; pageSize?: number; keyword?: string } | Readonly<Record<string, unknown>>;
  sort?: Readonly<Record<string, 'ascend' | 'descend' | null | undefined>>;
  filter?: Readonly<Record<string, readonly unknown[] | null | undefined>>;
}

export interface ProTableOptions extends ArrayOptions {
  /** The operator of each input in the search form, which ProTable leaves to the server. */
  search?: Readonly<Record<string, FilterOp>>;
}

export function fromProTable(state: ProTableState, options: ProTableOptions = {}): ListRequest {
  const { current, pageSize, keyword, ...form } = state.params as Record<string, unknown> & {
    keyword?: string | number | null;
  };
  const searches = inputsOf(form, options).flatMap(([name, value]) => search(name, value, options));
  const filters = Object.entries(state.filter ?? {}).flatMap(([key, values]) => {
    const op = options.arrays?.includes(dotted(key)) ? 'HAS_ANY' : 'IN';
    return values?.length ? [condition(nameOf(dotted(key), options), op, values)] : [];
  });
  const orders = Object.entries(state.sort ?? {}).flatMap(([key, sort]): Order[] =>
    sort ? [{ column: nameOf(dotted(key), options), direction: sort === 'descend' ? 'DESC' : 'ASC' }] : [],
  );
  return {
    ...(!isMissing(current) && { page: Number(current) }),
    ...(!isMissing(pageSize) && { size: Number(pageSize) }),
    ...ordersOf(orders),
    ...queryOf([...searches, ...filters], keyword?.toString()),
  };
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
  const op = own(options.search, name);
  const field = nameOf(name, options);
  if (!op) throw untranslatable('a search input', name, 'Give its operator in "search".');
  if (op === 'IS_NULL' || op === 'IS_NOT_NULL') {
    if (typeof value !== 'boolean') throw untranslatable(`${op} from anything but a switch`, name);
    return value ? [condition(field, op)] : [];
  }
  if (['IN', 'NOT_IN', 'HAS_ANY', 'HAS_ALL'].includes(op)) return [condition(field, op, items)];
  if (op !== 'BETWEEN' && op !== 'NOT_BETWEEN' && op !== 'OVERLAPS') {
    const advice = op === 'HAS' ? 'Use HAS_ANY or HAS_ALL.' : 'Use IN or BETWEEN.';
    // JSON may contain a list.
    if (Array.isArray(value) && op !== 'CONTAINS') throw untranslatable(`a list of values for ${op}`, name, advice);
    return [condition(field, op, value)];
  }
  if (!Array.isArray(value) || value.length > 2) throw untranslatable(`${op} from anything but a range`, name);
  const [from, to] = value as unknown[];
  if (op === 'OVERLAPS')
    return [
      condition(
        field,
        op,
        [from, to].map((end) => (isMissing(end) ? null : end)),
      ),
    ];
  if (isMissing(to)) return [condition(field, op === 'BETWEEN' ? 'GE' : 'LT', from)];
  if (isMissing(from)) return [condition(field, op === 'BETWEEN' ? 'LE' : 'GT', to)];
  return [condition(field, op, [from, to])];
}
