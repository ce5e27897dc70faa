import type { ColumnStatistics } from '../../catalog/statistics.js';
import type { Column, Entity } from '../../model/entity.js';
import type { ValueUse } from '../build/value-uses.js';

/** Any plan that starts from this few rows is quick. It leaves room for ANALYZE's sampling error on a large table. */
const FEW_ROWS = 5000;
const MOST_SKEW = 4;

export type StatisticsFor = (column: Column | undefined) => ColumnStatistics | undefined;

function leavesFew(
  { greatestShare, tableRows }: ColumnStatistics,
  root: Entity,
  statisticsFor: StatisticsFor,
): boolean {
  // A predicate on a small table still leaves a like share of the large one that it is joined to.
  return greatestShare * Math.max(tableRows, statisticsFor(root.key[0])?.tableRows ?? Infinity) <= FEW_ROWS;
}

/** The column of an indexed equality that leaves few rows, whatever its value. */
export function anchorOf(root: Entity, uses: readonly ValueUse[], statisticsFor: StatisticsFor): Column | undefined {
  return uses.find(({ column, isEquality, isRequired }) => {
    const statistics = isEquality && isRequired ? statisticsFor(column) : undefined;
    return statistics?.leadsIndex && leavesFew(statistics, root, statisticsFor);
  })?.column;
}

/**
 * Whether one plan suits every value, so that PostgreSQL may keep it. It is made without the values, which can be
 * ruinous for a skewed one, a range or a prefix. So either there are no values, or there is an anchor and no other
 * predicate could lure the planner to an index that turns out to match many rows.
 */
export function hasSteadyPlan(root: Entity, uses: readonly ValueUse[], statisticsFor: StatisticsFor): boolean {
  if (uses.every(({ isSeek }) => isSeek)) return true;
  const anchor = anchorOf(root, uses, statisticsFor);
  if (!anchor) return false;
  return uses.every(({ column, isEquality }) => {
    const statistics = statisticsFor(column);
    if (!statistics) return false;
    const { indexLeaders, greatestShare, usualShare } = statistics;
    if (indexLeaders.every((leader) => column?.entity === anchor.entity && leader === anchor.fieldName)) return true;
    return isEquality && (greatestShare <= usualShare * MOST_SKEW || leavesFew(statistics, root, statisticsFor));
  });
}
