import type { PagePlan } from '../../plan/plan-page.js';
import { anchorOf } from '../run/steady-plan.js';
import type { StatisticsFor } from '../run/steady-plan.js';
import type { Counting } from '../write/draft-records.js';
import { valueUsesOf } from '../write/sensitivity.js';

/** A window is the cheaper way when few rows match and, for want of an index, the page or the count reads them all. */
export function chooseCounting({ list, wanted, seek, where, order }: PagePlan, statisticsFor: StatisticsFor): Counting {
  if (!wanted.total) return 'none';
  const uses = valueUsesOf(where);
  const anchor = seek ? undefined : anchorOf(list.entity, uses, statisticsFor);
  if (!anchor) return 'subquery';
  const columns = [order[0]?.path.column, ...uses.map(({ column }) => column)];
  const isCovered =
    anchor.entity === list.entity && columns.every((column) => statisticsFor(column)?.indexLeaders.length);
  return isCovered ? 'subquery' : 'window';
}
