import type { Column } from '../../model/entity.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Condition } from '../../plan/condition.js';
import { kindOfGrouping } from '../../plan/plan-summary.js';
import type { FacetPlan, Grouping, SummaryPlan } from '../../plan/plan-summary.js';
import { postgresZone } from '../../values/time-zone.js';
import { bucketSql, needsZone } from './bucket-sql.js';
import { whereSql } from './condition-sql.js';
import { statementOver } from './for-each-owner.js';
import { fromListRows, listRowsShape, selectOver } from './list-rows.js';
import type { ListRows } from './list-rows.js';
import { operandSql } from './predicate-sql.js';
import { readable } from './select-list.js';
import { buildStatement } from './statement.js';
import type { Statement } from './statement.js';

export function countStatement(listRows: ListRows, where: Condition): Statement {
  return statementOver(listRows, {
    shape: `count ${listRowsShape(listRows)}`,
    conditions: [where],
    build: (builder) => ({ sql: selectOver(builder, listRows, where, 'count(*)'), layout: undefined }),
  });
}

export function estimateStatement(listRows: ListRows, where: Condition): Statement {
  return buildStatement(listRows.em, {
    shape: `estimate ${listRowsShape(listRows)}`,
    conditions: [where],
    build: (builder) => ({
      sql: `explain (format json) ${selectOver(builder, listRows, where, '1')}`,
      layout: undefined,
    }),
  });
}

/** PostgreSQL need not see that SQL from an author's code depends on the grouped value alone. */
function isAuthored({ property, customType }: Column): boolean {
  return property.formula !== undefined || customType !== undefined;
}

/** Rows hold the count, then the keys, then the metrics. */
function groupsStatement(
  listRows: ListRows,
  condition: Condition,
  plan: SummaryPlan,
  mostFrequentFirst: boolean,
): Statement {
  const { by, metrics, having, limit } = plan;
  const ids = [...by.map(({ path, bucket }) => path.id + (bucket?.unit ?? '')), ...metrics.map(({ id }) => id)].join();
  const zone = by.find(needsZone)?.bucket?.timeZone;
  return statementOver(listRows, {
    shape: `groups ${listRowsShape(listRows)} ${ids} ${mostFrequentFirst}`,
    conditions: [condition, having],
    extras: zone === undefined ? [limit] : [limit, postgresZone(zone)],
    build(builder) {
      const { from, where } = fromListRows(builder, listRows, condition);
      const stored = (grouping: Grouping): string =>
        bucketSql(builder.path(from, grouping.path), grouping, `${builder.extraParameter(1)}::text`);
      const shown = [
        'count(*)',
        ...by.map((grouping) => readable(builder, stored(grouping), kindOfGrouping(grouping), listRows.entity)),
        ...metrics.map((metric) =>
          readable(builder, operandSql(builder, from, metric), metric.result, listRows.entity),
        ),
      ];
      // Groups are formed and sorted by stored values, which come last and are named by their place.
      const places = by.map((_, index) => String(shown.length + index + 1));
      const sql = builder.select(from, {
        columns: [...shown, ...by.map(stored)].map((expression, index) => `${expression} as c${index}`),
        where,
        groupBy: [
          ...places,
          ...by.flatMap(({ path, bucket }, index) =>
            bucket !== undefined || isAuthored(path.column) ? String(index + 2) : [],
          ),
        ],
        having: whereSql(builder, from, having),
        orderBy: [
          ...(mostFrequentFirst ? [['1', 'desc'] as const] : []),
          ...places.map((place) => [place, 'asc'] as const),
        ],
      });
      return { sql: `${sql} limit ${builder.extraParameter(0)}`, layout: undefined };
    },
  });
}

export function facetStatement(listRows: ListRows, { by, where, limit }: FacetPlan): Statement {
  return groupsStatement(listRows, where, { by: [by], metrics: [], having: ALWAYS, limit }, true);
}

/** One row over the limit, to tell a full summary from a cut one. */
export function summaryStatement(listRows: ListRows, where: Condition, plan: SummaryPlan): Statement {
  return groupsStatement(listRows, where, { ...plan, limit: plan.limit + 1 }, false);
}
