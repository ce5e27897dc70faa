import type { Relation } from '../../model/entity.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Condition } from '../../plan/condition.js';
import { allOf } from './all-of.js';
import { relatedRows } from './link-sql.js';
import { keyPredicateSql, predicateSql } from './predicate-sql.js';
import type { From, SqlBuilder } from './sql-builder.js';

function existsSql(builder: SqlBuilder, owner: From, relation: Relation, condition: Condition): string {
  const { from, where } = relatedRows(builder, relation, owner.alias);
  const isFenced = !builder.mayJoinSubquery();
  const sql = builder.select(from, { columns: ['1'], where: allOf(where, whereSql(builder, from, condition)) });
  return `exists (${sql}${isFenced ? ' offset 0' : ''})`;
}

function conditionSql(builder: SqlBuilder, from: From, condition: Condition): string {
  switch (condition.kind) {
    case 'predicate':
      return predicateSql(builder, from, condition);
    case 'key':
      return keyPredicateSql(builder, from, condition);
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
