import type { PagePlan } from '../plan/plan-page.js';
import type { Counting } from '../sql/build/records-statement.js';
import { valueUsesOf } from '../sql/build/value-uses.js';
import { anchorOf } from '../sql/run/steady-plan.js';
import type { StatisticsFor } from '../sql/run/steady-plan.js';

/** A window is the cheaper way when few rows match and, for want of an index, the page or the count reads them all. */
export function chooseCounting(
  { list, selection, seek, where, order }: PagePlan,
  statisticsFor: StatisticsFor,
): Counting {
  if (!selection.total) return 'none';
  const uses = valueUsesOf(where);
  const anchor = seek ? undefined : anchorOf(list.entity, uses, statisticsFor);
  if (!anchor) return 'subquery';
  const columns = [order[0]?.path.column, ...uses.map(({ column }) => column)];
  const isCovered =
    anchor.entity === list.entity && columns.every((column) => statisticsFor(column)?.indexLeaders.length);
  return isCovered ? 'subquery' : 'window';
}
