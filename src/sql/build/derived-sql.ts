import pg from 'pg';
import { quoteName } from '../../catalog/quote-name.js';
import { holdersOf } from '../../model/column-facts.js';
import type { Column, Derivation, Entity, JsonKind, Relation } from '../../model/entity.js';
import type { AggregateFn } from '../../model/type-options.js';
import { operatorSchemaOf } from '../../model/value-kind.js';
import type { MetricFn } from '../../request/operators.js';
import { allOf } from './all-of.js';
import { endAt, ownRowsSql, ownedBySql } from './link-sql.js';
import { asJsonb } from './search-sql.js';
import type { SqlBuilder } from './sql-builder.js';

const TEXT_PATTERNS = { numeral: '^-{0,1}[0-9]+([.][0-9]+){0,1}$', instant: '^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:.]+Z$' };

export function aggregateOfSql(builder: SqlBuilder, fn: MetricFn | AggregateFn, sql: string, column: Column): string {
  if (fn === 'COUNT_DISTINCT') return `count(distinct ${sql})`;
  // Through text, a float becomes the decimal that clients see for it.
  const asDecimal = column.type === 'FLOAT' ? '::text::numeric' : column.type === 'MONEY' ? '::numeric' : '';
  if (fn === 'SUM' || fn === 'AVG') return `${fn.toLowerCase()}(${sql}${asDecimal})`;
  const schema = fn !== 'COUNT' && column.sqlType?.name === 'citext' ? operatorSchemaOf(column) : undefined;
  return `${schema === undefined ? '' : `${builder.fragment(quoteName(schema))}.`}${fn.toLowerCase()}(${sql})`;
}

/** Its keys are written out, so that an index on the same expression fits. `sql` is the JSON column. */
export function jsonFieldSql(sql: string, { source, keys, as }: Extract<Derivation, { kind: 'json' }>): string {
  const path = `array[${keys.map((key) => pg.escapeLiteral(key)).join(', ')}]`;
  const document = asJsonb(sql, source);
  const [type, text] = [`jsonb_typeof(${document} #> ${path})`, `(${document} #>> ${path})`];
  const cases: Record<JsonKind, string> = {
    text: `${type} = 'string' then ${text}`,
    decimal: `${type} = 'number' then ${text}::numeric`,
    boolean: `${type} = 'boolean' then ${text}::boolean`,
    numeral: `${text} ~ '${TEXT_PATTERNS.numeral}' then ${text}::numeric`,
    instant: `${text} ~ '${TEXT_PATTERNS.instant}' then ${text}::timestamptz`,
  };
  return `(case when ${cases[as]} end)`;
}

/** Its children come from a source like any other, so only those that the caller can read count. */
export function derivedSql(
  builder: SqlBuilder,
  alias: string,
  entity: Entity,
  derivation: Derivation,
  joinedBy?: Relation,
): string {
  if (derivation.kind === 'visible') {
    const tests = derivation.rules.map((rule) => builder.rule(alias, entity, rule));
    return `(case when ${allOf(...tests)} then ${builder.column(alias, derivation.source)} end)`;
  }
  if (derivation.kind === 'verdict') {
    const cases = derivation.rules.map(
      (rule, index) => `when ${builder.rule(alias, entity, rule)} is not true then ${index}`,
    );
    return cases.length > 0 ? `(case ${cases.join(' ')} end)` : 'null::int4';
  }
  if (derivation.kind === 'json')
    return builder.fragment(jsonFieldSql(builder.column(alias, derivation.source), derivation));
  const { relation, fn, path } = derivation;
  const from = builder.from({ entity: relation.target, via: relation });
  const owner = endAt(builder, alias, relation.from);
  const where = allOf(
    ownedBySql(builder, relation, from.alias, owner),
    ownRowsSql(builder, alias, relation.from, holdersOf(relation).link),
  );
  const value = path ? aggregateOfSql(builder, fn, builder.path(from, path), path.column) : 'count(*)';
  const cast = fn === 'COUNT' ? '::int4' : fn === 'SUM' || fn === 'AVG' ? '::numeric' : '';
  const sql = `(${builder.select(from, { columns: [value + cast], where })})`;
  const link = fn === 'COUNT' ? joinedBy?.to[0] : undefined;
  // Every field of a missing parent is NULL, but a count of its children would be 0.
  return link ? `(case when num_nonnulls(${builder.column(alias, link)}) = 1 then ${sql} end)` : sql;
}
