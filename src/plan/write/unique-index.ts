import type { Index, IndexKey } from '../../catalog/catalog.js';
import type { Column, Entity } from '../../model/entity.js';
import { listed, quoted } from '../../request/suggest.js';
import { hasColumn } from './row-shape.js';
import { typeWritesOf } from './type-writes.js';

export interface UniqueIndex {
  readonly entity: Entity;
  readonly index: Index;
  /** One for each of its keys. A folded one is indexed in lower case. */
  readonly parts: readonly { readonly column: Column; readonly isFolded: boolean }[];
}

function partOf({ stored }: Entity, key: IndexKey): UniqueIndex['parts'][number] | undefined {
  for (const column of stored.values()) {
    const name = column.catalog?.printed ?? '';
    if (key.printed === name) return { column, isFolded: false };
    if (key.printed === `lower(${name})` || key.printed === `lower((${name})::text)`) return { column, isFolded: true };
  }
  return undefined;
}

/** The index on these columns. Beside them it may have scope columns, which a new row gets from a claim. */
export function uniqueIndexOn(entity: Entity, columns: readonly Column[]): UniqueIndex | undefined {
  const allowed = [...columns, ...typeWritesOf(entity).scopes.map(({ column }) => column)];
  const fitting = (entity.table?.indexes ?? []).flatMap((index) => {
    const parts = index.keys.flatMap((key) => partOf(entity, key) ?? []);
    const indexed = parts.map(({ column }) => column);
    const isUsable =
      index.unique &&
      index.valid &&
      !index.deferrable &&
      index.method === 'btree' &&
      parts.length === index.keys.length;
    const fits =
      columns.every((column) => hasColumn(indexed, column)) && indexed.every((column) => hasColumn(allowed, column));
    return isUsable && fits ? [{ entity, index, parts }] : [];
  });
  const rank = ({ index, parts }: UniqueIndex): number => parts.length * 2 + Number(index.predicate !== null);
  return fitting.sort((a, b) => rank(a) - rank(b))[0];
}

export function noUniqueIndex({ meta, table }: Entity, columns: readonly Column[]): string {
  if (table?.isRemote)
    return `${quoted(meta.tableName)} has rows on other servers, so it can have no unique index, and an upsert needs one.`;
  const names = listed(columns.map(({ fieldName }) => fieldName));
  return `${quoted(meta.tableName)} has no unique index on (${names}) that is not deferrable, and an upsert needs one.`;
}
