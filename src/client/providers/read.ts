import { typePrefixOf } from '../../request/writes.js';
import { failureOf } from '../errors.js';
import { queryOf } from '../groups.js';
import { columnOf } from '../list-names.js';
import { browserTimeZone } from '../time-zone.js';
import type { ListRequest, Order } from '../typed-request.js';
import type { List } from './catalog.js';
import { anyOf, chunksOf, equalTo, filterOn, joined } from './conditions.js';
import type { Test } from './conditions.js';
import { ask } from './connection.js';
import { idOf, keyOf, notFound } from './ids.js';
import { ProviderError, refusal } from './provider-error.js';
import type { DataRecord } from './record-shape.js';
import type { Session } from './session.js';
import type { Row } from './values.js';

export interface Search {
  where: Test;
  keyword?: string | undefined;
  sorts: readonly { field: string; order: string }[];
  /** Without it, all the rows. */
  paging?: { page: number; size: number } | undefined;
}

interface Page {
  records: Row[];
  total: number;
  current: number;
  size: number;
  hasNext: boolean;
  endCursor: string;
}

/** The most rows that one call gathers from page after page. */
const MOST_ROWS = 10_000;
/** Records asked for by key in one operation, well within the server's limit on aliases. */
const KEYS_AT_ONCE = 20;

export async function askPage({ connection, list }: Session, request: object, members: string): Promise<Page> {
  const query = `query ($request: BasePageRequest) { ${list.name}(request: $request) { ${members} } }`;
  return (await ask(connection, query, { request }))[list.name] as Page;
}

/** `isBackwards` is for `id` on a list that comes in the opposite key order and cannot be asked for another. */
function ordersOf({ list, shape }: Session, sorts: Search['sorts']): { orders: Order[]; isBackwards: boolean } {
  const orders: Order[] = [];
  for (const { field, order } of sorts) {
    const direction = order.toUpperCase();
    if (direction !== 'ASC' && direction !== 'DESC')
      throw refusal('BAD_REQUEST', `Cannot sort ${JSON.stringify(field)} in the order ${JSON.stringify(order)}.`);
    const names = field === 'id' ? list.key : [shape.listName(field)];
    if (field === 'id' && !(names.length > 0 && names.every((name) => columnOf(list, name)?.order))) {
      // react-admin sorts by id unless told otherwise, lists upwards and references downwards, so that cannot be refused.
      if (sorts.length === 1) return { orders, isBackwards: isInKeyOrder(list, direction === 'ASC' ? 'DESC' : 'ASC') };
      // The key ends every order, in the direction of the item before it.
      if (field === sorts.at(-1)?.field && direction === orders.at(-1)?.direction) break;
      throw refusal('BAD_REQUEST', `Cannot sort ${list.name} by id. Allowed: ${list.orders.join(', ') || 'nothing'}.`);
    }
    orders.push(...names.map((name) => ({ column: columnOf(list, name)?.order ?? name, direction }) as const));
  }
  return { orders, isBackwards: false };
}

function isInKeyOrder({ defaultOrder, key }: List, wanted: string): boolean {
  if (defaultOrder.length === 0) return wanted === 'ASC';
  return defaultOrder.every(({ column, direction }, index) => column === key[index] && direction === wanted);
}

/** `count` rows from `start` on, in as many pages as the list's largest size makes of them. */
async function readRange(session: Session, request: ListRequest, start: number, count: number): Promise<Page> {
  const { list, shape } = session;
  const size = count <= list.limits.size && start % count === 0 ? count : list.limits.size;
  const skipped = start % size;
  const members = `records ${shape.selection} ${skipped + count > size ? 'hasNext endCursor' : ''}`;
  const first = await askPage(session, { ...request, page: (start - skipped) / size + 1, size }, `total ${members}`);
  if (Math.min(count, first.total - start) > MOST_ROWS) {
    const found = `${list.name} has ${String(first.total)} such rows, and one call reads at most ${String(MOST_ROWS)}.`;
    throw refusal('BAD_REQUEST', `${found} Ask for pages, or filter.`);
  }
  const records = [...first.records];
  for (let page = first; page.hasNext && records.length < skipped + count; records.push(...page.records))
    page = await askPage(session, { ...request, after: page.endCursor, size }, members);
  return { ...first, records: records.slice(skipped, skipped + count) };
}

async function readBackwards(session: Session, request: ListRequest, start: number, count: number): Promise<Page> {
  const counted = await askPage(session, request, 'total');
  const end = counted.total - start;
  if (end <= 0) return { ...counted, records: [] };
  const page = await readRange(session, request, Math.max(0, end - count), Math.min(count, end));
  return { ...page, records: page.records.reverse() };
}

export async function readList(session: Session, search: Search): Promise<{ data: DataRecord[]; total: number }> {
  const { where, keyword, sorts, paging } = search;
  if (paging && ![paging.page, paging.size].every((number) => Number.isInteger(number) && number > 0))
    throw refusal('BAD_REQUEST', 'A page and its size must be whole numbers from 1.');
  const { orders, isBackwards } = ordersOf(session, sorts);
  if (where === false) return { data: [], total: 0 };
  const query = queryOf(typeof where === 'object' ? [where] : [], keyword);
  const request = { ...query, orders, timeZone: browserTimeZone() };
  const start = paging ? (paging.page - 1) * paging.size : 0;
  const read = isBackwards ? readBackwards : readRange;
  const readWith = (selection: string): Promise<Page> =>
    read({ ...session, shape: { ...session.shape, selection } }, request, start, paging?.size ?? Infinity);
  const { selection, flatSelection } = session.shape;
  // Links and children are there for forms, which load their own record. Too many of them must not cost the list.
  const { records, total } = await readWith(selection).catch((error: unknown) => {
    if (failureOf(error)?.reason !== 'result.size' || selection === flatSelection) throw error;
    return readWith(flatSelection);
  });
  return { data: records.map((row, index) => session.shape.recordOf(row, start + index)), total };
}

async function readByFilter(session: Session, keys: readonly Row[]): Promise<Row[]> {
  const { list, shape } = session;
  const [name = ''] = list.key;
  const where = takesKeyLists(list)
    ? equalTo(
        list,
        name,
        keys.map((key) => key[name]),
      )
    : anyOf(
        list,
        keys.map((key) =>
          joined(
            'AND',
            list.key.map((part) => equalTo(list, part, [key[part]])),
          ),
        ),
      );
  if (typeof where !== 'object') return [];
  return (await askPage(session, { ...queryOf([where]), size: keys.length }, `records ${shape.selection}`)).records;
}

async function readByRecord({ connection, shape }: Session, record: string, keys: readonly Row[]): Promise<Row[]> {
  const names = keys.map((_, index) => `k${String(index)}`);
  const declared = names.map((name) => `$${name}: ${typePrefixOf(record)}Key!`).join(' ');
  const fields = names.map((name) => `${name}: ${record}(key: $${name}) ${shape.selection}`).join(' ');
  const variables = Object.fromEntries(names.map((name, index) => [name, keys[index]]));
  const data = await ask(connection, `query (${declared}) { ${fields} }`, variables);
  return Object.values(data).filter((row) => row !== null) as Row[];
}

/** GraphQL itself refuses a name that an enum lacks. */
function isMalformedKey(error: unknown): boolean {
  const reason = failureOf(error)?.reason;
  if (reason === 'value.convert' || reason === 'value.length') return true;
  return error instanceof ProviderError && error.code === 'BAD_USER_INPUT';
}

/** No row has a key that its type cannot hold. The server refuses all keys for one, so halves are tried to find it. */
async function skippingMalformed(keys: readonly Row[], read: (keys: readonly Row[]) => Promise<Row[]>): Promise<Row[]> {
  try {
    return await read(keys);
  } catch (error) {
    if (!isMalformedKey(error)) throw error;
    const halves = keys.length > 1 ? chunksOf(keys, Math.ceil(keys.length / 2)) : [];
    const rows: Row[] = [];
    for (const half of halves) rows.push(...(await skippingMalformed(half, read)));
    return rows;
  }
}

export function takesKeyLists(list: List): boolean {
  return list.key.length === 1 && (filterOn(list, list.key.join())?.ops.includes('IN') ?? false);
}

/** The records that exist, each once, in the order of `ids`. */
export async function readMany(session: Session, ids: readonly unknown[]): Promise<DataRecord[]> {
  const { list, shape } = session;
  const { record, limits } = list;
  const nameOf = (row: Row): string => String(idOf(list.key, row));
  const keys = new Map(ids.flatMap<Row>((id) => keyOf(list, id) ?? []).map((key) => [nameOf(key), key]));
  const byRecord = record !== null && (keys.size === 1 || !takesKeyLists(list));
  const atOnce = byRecord ? KEYS_AT_ONCE : Math.min(limits.size, takesKeyLists(list) ? limits.inSize : KEYS_AT_ONCE);
  const rows = new Map<string, Row>();
  for (const chunk of chunksOf([...keys.values()], atOnce)) {
    const found = await skippingMalformed(chunk, (some) =>
      byRecord ? readByRecord(session, record, some) : readByFilter(session, some),
    );
    for (const row of found) rows.set(nameOf(row), row);
  }
  // PostgreSQL may have found a row by another spelling of its key, such as a UUID in capitals.
  const names = new Set([...keys.keys(), ...rows.keys()]);
  return [...names].flatMap<Row>((name) => rows.get(name) ?? []).map((row) => shape.recordOf(row));
}

export async function readOne(session: Session, id: unknown): Promise<DataRecord> {
  const [record] = await readMany(session, [id]);
  if (!record) throw notFound(session.list, id);
  return record;
}

export async function readEach(session: Session, ids: readonly unknown[]): Promise<DataRecord[]> {
  const records = await readMany(session, ids);
  const found = new Map(records.map((record) => [String(record.id), record]));
  for (const id of ids.filter((each) => !found.has(String(each)))) {
    const record = await readOne(session, id);
    found.set(String(record.id), record);
  }
  return [...found.values()];
}
