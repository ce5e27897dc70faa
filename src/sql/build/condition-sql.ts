import { ALWAYS } from '../../plan/condition.js';
import type { Condition, RelatedCondition } from '../../plan/condition.js';
import { allOf } from './all-of.js';
import { nowSql } from './assignment-sql.js';
import { relatedRows } from './link-sql.js';
import { keyPredicateSql, predicateSql } from './predicate-sql.js';
import { amongFewSql, inTreeSql } from './rule-sql.js';
import type { From, SqlBuilder } from './sql-builder.js';

function existsSql(builder: SqlBuilder, owner: From, condition: RelatedCondition): string {
  const { relation, rowSet } = condition;
  const { from, where } = relatedRows(builder, relation, owner.alias, rowSet);
  // A client may send many. A rule has few, and a fence would make PostgreSQL run it for each row.
  const isFenced = !rowSet && !builder.mayJoinSubquery();
  const sql = builder.select(from, { columns: ['1'], where: allOf(where, whereSql(builder, from, condition.where)) });
  return `exists (${sql}${isFenced ? ' offset 0' : ''})`;
}

function conditionSql(builder: SqlBuilder, from: From, condition: Condition): string {
  switch (condition.kind) {
    case 'predicate':
      return predicateSql(builder, from, condition);
    case 'key':
      return keyPredicateSql(builder, from, condition);
    case 'exists':
      return amongFewSql(builder, from, condition, whereSql) ?? existsSql(builder, from, condition);
    case 'tree':
      return amongFewSql(builder, from, condition, whereSql) ?? inTreeSql(builder, from, condition, whereSql);
    case 'now':
      return `${builder.column(from.alias, condition.column)} ${condition.symbol} ${nowSql(condition.column)}`;
    case 'not': {
      const part = conditionSql(builder, from, condition.part);
      // EXISTS is never NULL, and only this spelling becomes an anti-join.
      return condition.part.kind === 'exists' && !condition.part.isFew ? `not ${part}` : `(${part}) is not true`;
    }
    default:
      if (condition.parts.length === 0) return String(condition.kind === 'and');
      return `(${condition.parts.map((part) => conditionSql(builder, from, part)).join(` ${condition.kind} `)})`;
  }
}

export function whereSql(builder: SqlBuilder, from: From, condition: Condition): string | undefined {
  return condition === ALWAYS ? undefined : conditionSql(builder, from, condition);
}
