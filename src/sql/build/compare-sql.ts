import { quoteName } from '../../catalog/quote-name.js';
import type { Column } from '../../model/entity.js';
import { operatorSchemaOf } from '../../model/value-kind.js';
import type { Predicate } from '../../plan/condition.js';
import type { SqlBuilder } from './sql-builder.js';

// How columns are compared, so that PostgreSQL takes each type's own operators and each column's own collation.

const LIKE_UNDER_ANY_COLLATION_FROM = 180_000;

const BTREE_SYMBOLS = ['<', '<=', '=', '>=', '>'];

/** A comparison as the type of `column` has it. */
export function operatorSql(builder: SqlBuilder, symbol: string, column: Column | undefined): string {
  const schema = column && operatorSchemaOf(column);
  if (schema === undefined) return symbol;
  const own = column?.sqlType?.operators?.symbols?.[BTREE_SYMBOLS.indexOf(symbol)] ?? symbol;
  return builder.fragment(`operator(${quoteName(schema)}.${own})`);
}

/** `value` with the type and collation of `model`, neither of which need be named. The planner folds the rest away. */
export function typedLike(model: string, value: string): string {
  return `case when false then ${model} else ${value} end`;
}

/** A value of a domain, as one of its base type. */
export function withoutDomain(sql: string): string {
  return `coalesce(${sql}, null)`;
}

/** PostgreSQL has no operators for a domain over an enum, and does not say whether a formula gives one. */
export function comparable(sql: string, column: Column | undefined): string {
  return column?.sqlType?.kind === 'enum' && (column.sqlType.isDomain || isComputed(column)) ? withoutDomain(sql) : sql;
}

/** Of a formula or a virtual entity, the catalog cannot say. */
function isComputed({ catalog, entity, derivation }: Column): boolean {
  return !catalog && derivation?.kind !== 'json' && entity.database.catalog !== undefined;
}

function mayBeNondeterministic(column: Column): boolean {
  if (!isComputed(column)) return column.catalog?.collation?.isDeterministic === false;
  return [...(column.entity.database.catalog?.collations.values() ?? [])].some(
    ({ isDeterministic }) => !isDeterministic,
  );
}

/** A value in lower case, as the collation of the column `sql` folds it. */
export function foldedLike(sql: string, column: Column | undefined, value: string): string {
  const hasOwnCollation = column && (isComputed(column) || column.catalog?.collation?.isDefault === false);
  return `lower(${hasOwnCollation ? typedLike(`${sql}::text`, value) : value})`;
}

/** `sql` matches the pattern. It is the column, or an aggregate of it. */
export function likeSql(
  sql: string,
  column: Column | undefined,
  pattern: string,
  { negated, ignoreCase }: Predicate,
): string {
  const no = negated ? 'not ' : '';
  const folds = ignoreCase || column?.sqlType?.name === 'citext';
  if (!column || !mayBeNondeterministic(column)) {
    return `${sql}${column?.columnType.isPadded ? '::text' : ''} ${no}${folds ? 'ilike' : 'like'} ${pattern}`;
  }
  // Under a nondeterministic collation ILIKE is always refused, and LIKE was until PostgreSQL 18.
  const isRefused = (column.entity.database.catalog?.version ?? 0) < LIKE_UNDER_ANY_COLLATION_FROM;
  const [text, sought] = folds ? [`lower(${sql})`, foldedLike(sql, column, pattern)] : [`${sql}::text`, pattern];
  return `${text}${isRefused ? ' collate "default"' : ''} ${no}like ${sought}`;
}

/**
 * Where two collations differ, the key's decides what is equal, as it does for a foreign key. If both compare bytes,
 * the one of the column that is looked up keeps its index usable.
 */
export function collationSql(builder: SqlBuilder, sought: Column, known: Column, referenced: Column): string {
  const [one, other] = [sought.catalog?.collation, known.catalog?.collation];
  if (!one || !other || one === other) return '';
  const chosen = one.isDeterministic && other.isDeterministic ? one : (referenced.catalog?.collation ?? one);
  // Left to itself, PostgreSQL prefers any collation to the default one.
  return chosen.isUsable ? ` collate ${builder.fragment(chosen.sql)}` : '';
}

const INTEGERS = ['smallint', 'integer', 'bigint'];
const TEXTS = ['text', 'character varying'];

/** Whether a bare `=` between them finds all that `matchSql` does. */
export function areAlike({ catalog: one }: Column, { catalog: other }: Column): boolean {
  if (!one || !other || one.type.kind === 'array' || one.collation !== other.collation) return false;
  const names = [one.type.name, other.type.name];
  return names[0] === names[1] || [INTEGERS, TEXTS].some((kin) => names.every((name) => kin.includes(name)));
}
