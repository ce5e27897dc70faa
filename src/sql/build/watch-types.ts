import type { Column } from '../../model/entity.js';
import type { SelectList } from './select-list.js';

// A prepared statement keeps the types that its parameters first had. Once `real` has been widened to `float8`, it would
// go on rounding every value, with no error. PostgreSQL refuses it only if the type of a column that it returns changes.

/** A parameter of one of these reaches any later type of its column whole, or fails. */
const LOSSLESS = new Set(['smallint', 'integer', 'bigint', 'boolean', 'text', 'character varying']);

function watched(assigned: readonly { readonly column: Column }[]): Column[] {
  const columns = new Set(assigned.map(({ column }) => column));
  return [...columns].filter(({ catalog }) => !LOSSLESS.has(catalog?.type.name ?? ''));
}

export function canWatchTypes(assigned: readonly { readonly column: Column }[]): boolean {
  return watched(assigned).every(({ catalog }) => catalog?.readable);
}

/** Has a change return a NULL of each assigned column's type. */
export function watchTypes(list: SelectList, alias: string, assigned: readonly { readonly column: Column }[]): void {
  if (!canWatchTypes(assigned)) return;
  for (const column of watched(assigned)) list.add(`case when false then ${list.builder.column(alias, column)} end`);
}
