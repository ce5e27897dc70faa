import { isUniqueOn } from '../../catalog/catalog.js';
import { quoteName } from '../../catalog/quote-name.js';
import type { Column } from '../../model/entity.js';
import { pathTo } from '../../model/resolve-path.js';
import type { KeyPredicate } from '../../plan/condition.js';
import { allOf } from './all-of.js';
import { areAlike, comparable, operatorSql, typedLike, withoutDomain } from './compare-sql.js';
import { endAt, matchSql, ownRowsSql } from './link-sql.js';
import type { LinkEnd } from './link-sql.js';
import type { From, SqlBuilder } from './sql-builder.js';

/** A list of keys that PostgreSQL gave as text, as an array and what makes an item of it the column's type. */
function typedListSql(builder: SqlBuilder, column: Column, list: string): { array: string; cast: string } {
  // An array of arrays would be taken apart.
  if (column.sqlType?.sql) return { array: `${list}::text[]`, cast: `::${builder.fragment(column.sqlType.sql)}` };
  const model = builder.from({ entity: column.entity, unguarded: true });
  const sample = builder.select(model, { columns: [`array[${withoutDomain(builder.column(model.alias, column))}]`] });
  return { array: typedLike(`(${sample})`, list), cast: '' };
}

/** The key at `place` in the lists, from 1, as constants that the planner can weigh. */
export function keyAt(
  builder: SqlBuilder,
  columns: readonly Column[],
  lists: readonly string[],
  place: number,
): LinkEnd {
  const typed = columns.map((column, index) => typedListSql(builder, column, lists[index] ?? ''));
  return { columns, sql: typed.map(({ array, cast }) => `((${array})[${place}]${cast})`) };
}

/** Rows of keys that PostgreSQL gave as text, read back as their own columns' types. `n` numbers them from 1. */
export function keyListSql(builder: SqlBuilder, columns: readonly Column[], lists: readonly string[]): string {
  const items = columns
    .map((column, index) => typedListSql(builder, column, lists[index] ?? ''))
    .map(({ array, cast }) => `unnest(${array})${cast}`);
  const named = items.map((item, index) => `${item} as k${index}`);
  return `select ${named.join(', ')}, generate_series(1, cardinality(${lists[0] ?? ''})) as n`;
}

/** The columns of a `keyListSql` that stands at `alias`. */
export function keyListEnd(alias: string, columns: readonly Column[]): LinkEnd {
  return { columns, sql: columns.map((_, index) => `${quoteName(alias)}.k${index}`) };
}

/**
 * What a join to the lists implies for each column. postgres_fdw sends no join to a shard, which would then hand over
 * every row, and in a write lock them too. This it does send, and partitions are pruned by it.
 */
export function remoteKeysSql(
  builder: SqlBuilder,
  sought: LinkEnd,
  typedAs: readonly Column[],
  lists: readonly string[],
): string[] {
  return sought.columns.flatMap((column, index) => {
    const model = typedAs[index];
    if (!column.entity.table?.isRemote || !model || !areAlike(column, model)) return [];
    const { array } = typedListSql(builder, model, lists[index] ?? '');
    return `${comparable(sought.sql[index] ?? '', column)} ${operatorSql(builder, '=', column)} any(${array})`;
  });
}

/** Rows of keys to look for in some columns. */
export interface Keys {
  readonly columns: readonly Column[];
  /** The columns that the keys come from, if they are others. */
  readonly typedAs?: readonly Column[];
  /** Whether the keys point at `columns`, as a foreign key does, and not the other way round. */
  readonly areReferences?: boolean;
  readonly rows: readonly (readonly unknown[])[];
}

export function keysShape({ columns, typedAs = [], areReferences, rows }: Keys): string {
  return `${[...columns, ...typedAs].map(({ id }) => id).join()}${areReferences ? '>' : '<'}${rows.length === 1}`;
}

/** They name one row at most, which a unique index finds. */
export function isOneUniqueKey({ columns, rows }: Keys): boolean {
  const table = columns[0]?.entity.table;
  const names = columns.map(({ fieldName }) => fieldName);
  return rows.length === 1 && table?.kind === 'table' && table.childIds.length === 0 && isUniqueOn(table, names);
}

/** The planner expects many rows from a list, and so would never keep a plan for one key. */
function oneKeySql(builder: SqlBuilder, columns: readonly Column[], lists: readonly string[]): string {
  const named = keyAt(builder, columns, lists, 1).sql.map((item, index) => `${item} as k${index}`);
  return `select ${named.join(', ')}, 1 as n`;
}

/** It binds one list for each column, and then `more`. */
export function keysPredicate({ columns, rows }: Keys, more: readonly (readonly unknown[])[] = []): KeyPredicate {
  const values = [...columns.map((_, index) => rows.map((row) => row[index])), ...more];
  return { kind: 'key', paths: columns.map((column) => pathTo(column)), comparison: 'in', values };
}

/** `remoteKeysSql`, for the rows at any alias. */
export function remoteKeysAt(builder: SqlBuilder, keys: Keys, predicate: KeyPredicate): (alias: string) => string[] {
  const { columns, typedAs = columns } = keys;
  return (alias) => remoteKeysSql(builder, endAt(builder, alias, columns), typedAs, builder.parameters(predicate));
}

/** The keys as a FROM item, and how the rows at `alias` match them. `more` are the columns of any further lists. */
export function keysSqlFor(
  builder: SqlBuilder,
  alias: string,
  keys: Keys,
  predicate: KeyPredicate,
  more: readonly Column[] = [],
): { from: From; on: string } {
  const { columns, typedAs = columns, areReferences } = keys;
  const lists = builder.parameters(predicate);
  const from = builder.fromSubquery(
    (isOneUniqueKey(keys) ? oneKeySql : keyListSql)(builder, [...typedAs, ...more], lists),
  );
  const [sought, known] = [endAt(builder, alias, columns), keyListEnd(from.alias, typedAs)];
  const on = matchSql(builder, sought, known, areReferences ? sought : known);
  const own = areReferences ? ownRowsSql(builder, alias, columns, typedAs) : undefined;
  return { from, on: allOf(on, own, ...remoteKeysSql(builder, sought, typedAs, lists)) };
}
