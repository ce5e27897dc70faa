import type { Condition, ListInfo, ListRequest } from '../../../src/client/index.js';
import { filtersOn } from '../../../src/client/list-names.js';
import type { ListField, Row } from './list-info.js';
import { block, pathsOf, selection } from './selection.js';
import type { Operation } from './send.js';
import { textOf } from './text-of.js';

/** How one record is found: by its key, or where the list cannot look one up, by its place among a request's rows. */
export interface Address {
  key: readonly string[];
  place?: { row: number; request: ListRequest };
}

export function keyOf(names: readonly string[] = [], record: Row): string[] {
  return names.map((name) => textOf(record[name]));
}

/** A filter need not have the name of the field that it tests. */
function equalityOn(list: ListInfo, field: string): ListField | undefined {
  return filtersOn(list, field).find(({ ops }) => ops.includes('EQ'));
}

export function takesEqual(list: ListInfo, fields: readonly string[]): boolean {
  return fields.length > 0 && fields.every((field) => equalityOn(list, field));
}

export function findsByKey(list: ListInfo): boolean {
  return Boolean(list.key?.length && list.record) || takesEqual(list, list.key ?? []);
}

export function equalTo(list: ListInfo, values: Row): Condition[] {
  return Object.entries(values).map(([field, value]) => {
    const filter = equalityOn(list, field);
    return { field: filter?.name ?? field, op: 'EQ', value, ...(filter?.ignoreCase && { ignoreCase: false }) };
  });
}

/** The start of the names of a record's input types, as in `ProductKey`. */
export function typePrefixOf({ record }: ListInfo): string {
  return (record ?? '').replace(/^./, (first) => first.toUpperCase());
}

function keyValues({ key = [], columns }: ListInfo, texts: readonly string[]): Row {
  const valueOf = (name: string, text = ''): unknown => {
    const type = columns.find(({ path }) => path.length === 1 && path[0] === name)?.type;
    if (type === 'BOOLEAN') return text === 'true';
    return (type === 'INTEGER' || type === 'FLOAT') && String(Number(text)) === text ? Number(text) : text;
  };
  return Object.fromEntries(key.map((name, index) => [name, valueOf(name, texts[index])]));
}

export interface Found {
  record?: Row | null;
  page?: { records: Row[] };
}

/** `children` is the request of a child page among `fields`. */
export function recordOperation(
  list: ListInfo,
  { key, place }: Address,
  fields: string[],
  children?: object,
): Operation {
  const more = children ? ', $children: BasePageRequest' : '';
  const values = keyValues(list, key);
  if (list.record && !place) {
    const head = `query Record($key: ${typePrefixOf(list)}Key!${more})`;
    const query = block(head, block(`record: ${list.record}(key: $key)`, fields)).join('\n');
    return { query, variables: { key: values, children } };
  }
  const request = place
    ? { ...place.request, noPage: undefined, page: place.row, size: 1 }
    : { size: 1, query: { filters: equalTo(list, values) } };
  const records = block('records', [...selection(pathsOf(list.key)), ...fields]);
  const page = block(`page: ${list.name}(request: $request)`, records);
  return {
    query: block(`query Record($request: BasePageRequest${more})`, page).join('\n'),
    variables: { request, children },
  };
}

/** Another row may have taken a place, and a condition with an empty value is dropped, so the key is compared. */
export function recordIn(list: ListInfo, { key }: Address, found: Found | undefined): Row | undefined {
  if (!found?.page) return found?.record ?? undefined;
  return found.page.records.find((record) => JSON.stringify(keyOf(list.key, record)) === JSON.stringify(key));
}
