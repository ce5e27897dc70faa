import type { OrderKey } from '../../list/model.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Condition } from '../../plan/condition.js';
import type { PagePlan } from '../../plan/plan-page.js';
import { rangesAfter, reversed } from '../../plan/seek.js';
import { draft } from './draft.js';
import type { Draft } from './draft.js';
import { SelectList, directionOf, layOutRecord, orderShape } from './layout.js';
import type { RecordLayout } from './layout.js';
import { rootShape, selectOver, writeRoot } from './root.js';
import type { Root } from './root.js';
import { allOf, writeWhere } from './write-condition.js';
import type { Writer } from './writer.js';

export interface PageLayout {
  readonly record: RecordLayout;
  /** The columns that a cursor is made of. */
  readonly position: readonly number[];
  readonly total?: number;
}

/** A window counts the rows that the page reads anyway. A subquery reads them again, perhaps from an index alone. */
export type Counting = 'none' | 'window' | 'subquery';

interface Job {
  readonly writer: Writer;
  readonly root: Root;
  readonly plan: PagePlan;
  readonly order: readonly OrderKey[];
  readonly counting: Counting;
}

interface Written {
  readonly sql: string;
  readonly layout: PageLayout;
}

function writeTotal({ writer, root, plan, counting }: Job): string {
  return counting === 'window' ? 'count(*) over ()' : `(${selectOver(writer, root, plan.where, 'count(*)')})`;
}

function writeRange(job: Job, range: Condition, isAlone: boolean): Written & { sortedBy: string; width: number } {
  const { writer, root, plan, order } = job;
  const { from, where } = writeRoot(writer, root, plan.where);
  const list = new SelectList(writer);
  const aliasOf = ({ path }: OrderKey): string => writer.follow(from, path.relations);
  const record = layOutRecord(list, from, plan.wanted.record);
  const position = plan.wanted.cursors.length > 0 ? order.map((key) => list.key(aliasOf(key), key.path.column)) : [];
  const sortKeys = isAlone
    ? []
    : order.map((key) => `c${list.stored(aliasOf(key), key.path.column)} ${directionOf(key)}`);
  const total = isAlone && job.counting !== 'none' ? list.add(writeTotal(job)) : undefined;
  if (list.columns.length === 0) list.add('1');

  const sql = writer.select(from, {
    columns: list.columns,
    where: allOf(where, writeWhere(writer, from, range)),
    orderBy: order.map((key) => [writer.path(from, key.path), directionOf(key)]),
  });
  const layout = { record, position, total };
  return { sql: `${sql} limit ${plan.size + 1}`, layout, sortedBy: sortKeys.join(', '), width: list.columns.length };
}

function writeRanges(job: Job, [range = ALWAYS, ...others]: readonly Condition[]): Written {
  const first = writeRange(job, range, others.length === 0);
  if (others.length === 0) return first;

  const parts = [first, ...others.map((other) => writeRange(job, other, false))];
  const union = parts.map(({ sql }) => `(${sql})`).join(' union all ');
  const total = job.counting === 'none' ? '' : `, ${writeTotal(job)} as c${first.width}`;
  return {
    sql: `select *${total} from (${union}) as ranges order by ${first.sortedBy} limit ${job.plan.size + 1}`,
    layout: { ...first.layout, total: total ? first.width : undefined },
  };
}

/**
 * A page and one row more, which tells whether another follows. The total comes with it, from the same snapshot.
 * The size is part of the shape, since a plan made without it would expect a tenth of all rows.
 */
export function draftRecords(root: Root, plan: PagePlan, counting: Counting): Draft<PageLayout> {
  const { seek, size, current, wanted } = plan;
  const order = seek?.side === 'before' ? reversed(plan.order) : plan.order;
  const ranges = seek ? rangesAfter(order, seek.position) : [];
  const skips = current > 1;
  const paging = `${wanted.cursors.length > 0} ${counting} ${size} ${skips}`;
  return draft(root.em, {
    shape: `records ${rootShape(root)} ${wanted.record.shape} ${orderShape(order)} ${paging}`,
    conditions: [plan.where, ...ranges],
    extras: skips ? [(current - 1) * size] : [],
    dependsOnExtras: skips,
    write(writer) {
      const { sql, layout } = writeRanges({ writer, root, plan, order, counting }, ranges);
      return { sql: skips ? `${sql} offset ${writer.extraParameter(0)}` : sql, layout };
    },
  });
}
