import type { Path } from '../../list/model.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Condition } from '../../plan/condition.js';
import type { FacetPlan, SummaryPlan } from '../../plan/plan-summary.js';
import { draft } from './draft.js';
import type { Draft } from './draft.js';
import { readable } from './layout.js';
import { rootShape, selectOver, writeRoot } from './root.js';
import type { Root } from './root.js';
import { writeOperand, writeWhere } from './write-condition.js';

export function draftCount(root: Root, where: Condition): Draft {
  return draft(root.em, {
    shape: `count ${rootShape(root)}`,
    conditions: [where],
    write: (writer) => ({ sql: selectOver(writer, root, where, 'count(*)'), layout: undefined }),
  });
}

export function draftEstimate(root: Root, where: Condition): Draft {
  return draft(root.em, {
    shape: `estimate ${rootShape(root)}`,
    conditions: [where],
    write: (writer) => ({ sql: `explain (format json) ${selectOver(writer, root, where, '1')}`, layout: undefined }),
  });
}

/** Rows hold the count, then the keys, then the metrics. */
function draftGroups(root: Root, condition: Condition, plan: SummaryPlan, mostFrequentFirst: boolean): Draft {
  const { by, metrics, having, limit } = plan;
  const ids = [...by, ...metrics].map(({ id }) => id).join();
  return draft(root.em, {
    shape: `groups ${rootShape(root)} ${ids} ${mostFrequentFirst}`,
    conditions: [condition, having],
    extras: [limit],
    write(writer) {
      const { from, where } = writeRoot(writer, root, condition);
      const stored = (path: Path): string => writer.path(from, path);
      const shown = [
        'count(*)',
        ...by.map((path) => readable(writer, stored(path), path.column, root.entity)),
        ...metrics.map((metric) => readable(writer, writeOperand(writer, from, metric), metric.result, root.entity)),
      ];
      // Groups are formed and sorted by stored values, which come last and are named by their place.
      const places = by.map((_, index) => String(shown.length + index + 1));
      const sql = writer.select(from, {
        columns: [...shown, ...by.map(stored)].map((expression, index) => `${expression} as c${index}`),
        where,
        groupBy: [...places, ...by.map((_, index) => String(index + 2))],
        having: writeWhere(writer, from, having),
        orderBy: [
          ...(mostFrequentFirst ? [['1', 'desc'] as const] : []),
          ...places.map((place) => [place, 'asc'] as const),
        ],
      });
      return { sql: `${sql} limit ${writer.extraParameter(0)}`, layout: undefined };
    },
  });
}

export function draftFacet(root: Root, { path, where, limit }: FacetPlan): Draft {
  return draftGroups(root, where, { by: [path], metrics: [], having: ALWAYS, limit }, true);
}

/** One row over the limit, to tell a full summary from a cut one. */
export function draftSummary(root: Root, where: Condition, plan: SummaryPlan): Draft {
  return draftGroups(root, where, { ...plan, limit: plan.limit + 1 }, false);
}
