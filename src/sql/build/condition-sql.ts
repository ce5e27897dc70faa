import type { Relation, ValueKind } from '../../model/entity.js';
import { ALWAYS, kindOf } from '../../plan/condition.js';
import type { Aggregate, Condition, KeyPredicate, Operand, Predicate } from '../../plan/condition.js';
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

function aggregateSql(builder: SqlBuilder, from: From, { fn, path }: Aggregate): string {
  if (!fn || !path) return 'count(*)';
  const column = builder.path(from, path);
  if (fn === 'COUNT_DISTINCT') return `count(distinct ${column})`;
  const isSummed = fn === 'SUM' || fn === 'AVG';
  // Through text, a float becomes the decimal that clients see for it.
  return `${fn.toLowerCase()}(${column}${isSummed && path.column.type === 'FLOAT' ? '::text::numeric' : ''})`;
}

export function operandSql(builder: SqlBuilder, from: From, operand: Operand): string {
  return 'column' in operand ? builder.path(from, operand) : aggregateSql(builder, from, operand);
}

/** Most parameters take the column's type. Whole numbers are widened, in case it is narrower than declared. */
function castOf(kind: ValueKind): string {
  if (kind.base === 'numeric') return '::numeric';
  return kind.type !== 'ENUM' && /^int[248]$/.test(kind.base) ? '::int8' : '';
}

function listSql(column: string, list: string, each: string | undefined, negated: boolean): string {
  const items = each === undefined ? list : `array(select ${each} from unnest(${list}) as item)`;
  return `${column} ${negated ? '<> all' : '= any'}(${items})`;
}

function predicateSql(builder: SqlBuilder, from: From, predicate: Predicate): string {
  const { operand, comparison, negated, ignoreCase } = predicate;
  const kind = kindOf(operand);
  const column = operandSql(builder, from, operand);
  const platform = 'column' in operand ? operand.column.entity.platform : undefined;
  const cast = castOf(kind);
  const toStored = (value: string): string =>
    ignoreCase
      ? `lower(${value})`
      : wrapAuthored(builder, value, (key) => platform && kind.customType?.convertToDatabaseValueSQL?.(key, platform));
  const compared = ignoreCase ? `lower(${column})` : column;
  const [first = '', second = ''] = builder.parameters(predicate);
  const no = negated ? 'not ' : '';

  switch (comparison) {
    case 'null':
      return `${column} is ${no}null`;
    case 'like':
      // The cast drops the padding of a char(n).
      return `${column}${kind.base === 'bpchar' ? '::text' : ''} ${no}${ignoreCase ? 'ilike' : 'like'} ${first}`;
    case 'between':
      return `${column} ${no}between ${toStored(first + cast)} and ${toStored(second + cast)}`;
    case 'in': {
      const each = toStored('item');
      if (each === 'item') return listSql(column, `${first}${cast && `${cast}[]`}`, undefined, negated);
      return listSql(compared, `${first}${cast || '::text'}[]`, each, negated);
    }
    case 'inSpans': {
      const type = kind.base === 'timestamp' || kind.base === 'timestamptz' ? kind.base : 'int8';
      const spans = `from unnest(${first}::${type}[], ${second}::${type}[]) as span(low, high)`;
      // The outer bounds let an index serve the predicate, and make it NULL for a NULL column.
      const bounded = `${column} between (select min(low) ${spans}) and (select max(high) ${spans})`;
      return `${no}(${bounded} and (${column} is null or exists (select ${spans} where ${column} between low and high)))`;
    }
    default:
      return `${compared} ${negated ? NEGATIONS[comparison] : comparison} ${toStored(first + cast)}`;
  }
}

export function keyPredicateSql(builder: SqlBuilder, columns: readonly string[], predicate: KeyPredicate): string {
  const values = builder.parameters(predicate);
  if (predicate.comparison !== 'in') return `(${columns.join(', ')}) ${predicate.comparison} (${values.join(', ')})`;
  const each = columns.map((column, index) => `${column} = any(${values[index] ?? ''})`);
  // Those predicates also give the lists their types, which `unnest` needs.
  const together = `(${columns.join(', ')}) in (select * from unnest(${values.join(', ')}))`;
  return allOf(...each, columns.length > 1 ? together : undefined);
}

function existsSql(builder: SqlBuilder, owner: From, relation: Relation, where: Condition): string {
  const { from, linkAlias, link } = builder.related(relation);
  const linked = builder.equal(linkAlias, link, owner.alias, relation.from);
  const isFenced = !builder.mayJoinSubquery();
  const sql = builder.select(from, { columns: ['1'], where: allOf(linked, whereSql(builder, from, where)) });
  return `exists (${sql}${isFenced ? ' offset 0' : ''})`;
}

function conditionSql(builder: SqlBuilder, from: From, condition: Condition): string {
  switch (condition.kind) {
    case 'predicate':
      return predicateSql(builder, from, condition);
    case 'key':
      return keyPredicateSql(
        builder,
        condition.paths.map((path) => builder.path(from, path)),
        condition,
      );
    case 'exists':
      return existsSql(builder, from, condition.relation, condition.where);
    case 'not': {
      const part = conditionSql(builder, from, condition.part);
      // EXISTS is never NULL, and only this spelling becomes an anti-join.
      return condition.part.kind === 'exists' ? `not ${part}` : `(${part}) is not true`;
    }
    default:
      if (condition.parts.length === 0) return String(condition.kind === 'and');
      return `(${condition.parts.map((part) => conditionSql(builder, from, part)).join(` ${condition.kind} `)})`;
  }
}

export function whereSql(builder: SqlBuilder, from: From, condition: Condition): string | undefined {
  return condition === ALWAYS ? undefined : conditionSql(builder, from, condition);
}

export function allOf(...parts: (string | undefined)[]): string {
  return parts.filter(Boolean).join(' and ');
}
