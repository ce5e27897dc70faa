import type { ColumnType } from '../../column-types/column-type.js';
import type { Column } from '../../model/entity.js';
import { kindOf } from '../../plan/condition.js';
import type { Aggregate, KeyPredicate, Operand, Predicate } from '../../plan/condition.js';
import { comparable, foldedLike, likeSql, operatorSql, typedLike } from './compare-sql.js';
import { aggregateOfSql } from './derived-sql.js';
import { searchSql } from './search-sql.js';
import type { From, SqlBuilder } from './sql-builder.js';

const NEGATIONS = { '=': '<>', '>': '<=', '>=': '<', '<': '>=', '<=': '>' } as const;
const HOLE = '\0';

/** Puts an expression through SQL that an author's custom type writes around it. */
export function wrapAuthored(
  builder: SqlBuilder,
  expression: string,
  wrap: (key: string) => string | undefined,
): string {
  const parts = (wrap(HOLE) ?? HOLE).split(HOLE);
  return parts.map((sql) => (sql === '' ? '' : builder.fragment({ kind: 'authored', sql }))).join(expression);
}

/** A bound value as its column stores it. */
export function storedValueSql(builder: SqlBuilder, column: Column | undefined, value: string): string {
  const { name, item, castFrom = item?.castFrom && `${item.castFrom}[]` } = column?.columnType ?? {};
  if (castFrom && !column?.customType) return `${value}::${castFrom}::${name ?? ''}`;
  return wrapAuthored(builder, value, (key) =>
    column?.customType?.convertToDatabaseValueSQL?.(key, column.entity.platform),
  );
}

/** Against a composite column, a bare parameter would be taken for an anonymous record. */
function typedFor(sql: string, column: Column | undefined, value: string): string {
  return column?.sqlType?.kind === 'composite' ? typedLike(sql, value) : value;
}

function aggregateSql(builder: SqlBuilder, from: From, { fn, path }: Aggregate): string {
  return fn && path ? aggregateOfSql(builder, fn, builder.path(from, path), path.column) : 'count(*)';
}

export function operandSql(builder: SqlBuilder, from: From, operand: Operand): string {
  return 'column' in operand ? builder.path(from, operand) : aggregateSql(builder, from, operand);
}

/** The outer bounds let an index serve it, and make it NULL for a NULL column. */
function inSpansSql(sql: string, { name }: ColumnType, lows: string, highs: string): string {
  const type = name === 'timestamp' || name === 'timestamptz' ? name : 'int8';
  const spans = `from unnest(${lows}::${type}[], ${highs}::${type}[]) as span(low, high)`;
  const bounded = `${sql} between (select min(low) ${spans}) and (select max(high) ${spans})`;
  return `(${bounded} and (${sql} is null or exists (select ${spans} where ${sql} between low and high)))`;
}

export function predicateSql(builder: SqlBuilder, from: From, predicate: Predicate): string {
  const { operand, comparison, negated, ignoreCase } = predicate;
  const kind = kindOf(operand);
  // MIN and MAX compare as their column does.
  const column = 'entity' in kind ? (kind as Column) : undefined;
  const sql = operandSql(builder, from, operand);
  const { bindsAs } = kind.columnType;
  const cast = bindsAs === undefined || (kind.type === 'ENUM' && bindsAs === 'int8') ? '' : `::${bindsAs}`;
  const compared = ignoreCase ? `lower(${sql})` : comparable(sql, column);
  const extended = column?.sqlType?.operators && !ignoreCase ? column : undefined;
  const valueSql = (value: string): string =>
    ignoreCase ? foldedLike(sql, column, value) : storedValueSql(builder, column, value);
  const compare = (symbol: string, value: string): string =>
    `${compared} ${operatorSql(builder, symbol, extended)} ${value}`;
  const [first = '', second = ''] = builder.parameters(predicate);
  const no = negated ? 'not ' : '';

  switch (comparison) {
    case 'null':
      // IS NULL asks about each part of a composite value.
      return kind.type === 'OTHER' ? `${sql} is ${negated ? '' : 'not '}distinct from null` : `${sql} is ${no}null`;
    case 'like':
      return likeSql(sql, column, first, predicate);
    case 'between': {
      const [low, high] = [valueSql(first + cast), valueSql(second + cast)];
      if (!extended) return `${compared} ${no}between ${low} and ${high}`;
      return `${no}(${compare('>=', low)} and ${compare('<=', high)})`;
    }
    case 'in': {
      const each = valueSql('item');
      const items =
        each === 'item'
          ? `${first}${cast && `${cast}[]`}`
          : `array(select ${each} from unnest(${first}${cast || '::text'}[]) as item)`;
      return negated ? compare('<>', `all(${items})`) : compare('=', `any(${items})`);
    }
    case 'inSpans':
      return no + inSpansSql(sql, kind.columnType, first, second);
    case '=':
    case '>':
    case '>=':
    case '<':
    case '<=':
      return compare(negated ? NEGATIONS[comparison] : comparison, typedFor(sql, column, valueSql(first + cast)));
    default:
      if (!('column' in operand)) throw new Error('Only a column can be searched.');
      return searchSql(builder, from, operand, predicate, comparison);
  }
}

/** The columns of one row comparison share their operators. */
export function keyPredicateSql(builder: SqlBuilder, from: From, predicate: KeyPredicate): string {
  const { paths, comparison } = predicate;
  const columns = paths.map((path) => comparable(builder.path(from, path), path.column));
  const values = builder
    .parameters(predicate)
    .map((value, index) => typedFor(columns[index] ?? '', paths[index]?.column, value));
  const operator = operatorSql(builder, comparison, paths[0]?.column);
  const sql = `(${columns.join(', ')}) ${operator} (${values.join(', ')})`;
  const first = paths[0]?.column;
  const table = first?.entity.table;
  const needsBound = table?.isRemote === true || table?.partitionColumns.includes(first?.fieldName ?? '');
  if (!needsBound || paths.length === 1 || (comparison !== '<' && comparison !== '>')) return sql;
  // A row comparison is not sent to a shard, and prunes no partition. The bound that it implies does both.
  return `(${sql} and ${columns[0] ?? ''} ${operatorSql(builder, `${comparison}=`, first)} ${values[0] ?? ''})`;
}
