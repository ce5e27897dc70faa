import type { OrderKey } from '../../model/entity.js';
import { executedOrder } from '../../model/order-keys.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Condition } from '../../plan/condition.js';
import type { PagePlan } from '../../plan/plan-page.js';
import { rangesAfter, reversed } from '../../plan/seek.js';
import { allOf } from './all-of.js';
import { childrenShape, withChildren } from './children-statement.js';
import type { ChildrenLayout, OrderedChildren } from './children-statement.js';
import { whereSql } from './condition-sql.js';
import { statementOver } from './for-each-owner.js';
import { fromListRows, listRowsShape, selectOver } from './list-rows.js';
import type { ListRows } from './list-rows.js';
import { SelectList, directionOf, layOutRecord, orderShape } from './select-list.js';
import type { RecordLayout } from './select-list.js';
import type { SqlBuilder } from './sql-builder.js';
import type { Statement } from './statement.js';

export interface PageLayout {
  readonly record: RecordLayout;
  /** The columns that a cursor is made of. */
  readonly position: readonly number[];
  readonly total?: number;
  /** Set if the rows of one relation's children follow those of the page. */
  readonly children?: ChildrenLayout;
}

/** A window counts the rows that the page reads anyway. A subquery reads them again, perhaps from an index alone. */
export type Counting = 'none' | 'window' | 'subquery';

interface Job {
  readonly builder: SqlBuilder;
  readonly listRows: ListRows;
  readonly plan: PagePlan;
  readonly order: readonly OrderKey[];
  readonly counting: Counting;
  readonly children?: OrderedChildren;
}

interface Built {
  readonly sql: string;
  readonly layout: PageLayout;
  readonly width: number;
  readonly link: readonly number[];
}

function totalSql({ builder, listRows, plan, counting }: Job): string {
  return counting === 'window' ? 'count(*) over ()' : `(${selectOver(builder, listRows, plan.where, 'count(*)')})`;
}

function buildRange(job: Job, range: Condition, isAlone: boolean): Built & { sortedBy: string } {
  const { builder, listRows, plan, order } = job;
  const { from, where } = fromListRows(builder, { ...listRows, isPaged: true }, plan.where);
  const list = new SelectList(builder);
  const aliasOf = ({ path }: OrderKey): string => builder.follow(from, path.relations);
  const record = layOutRecord(list, from, plan.selection.record);
  const position = plan.selection.cursors.length > 0 ? order.map((key) => list.key(aliasOf(key), key.path.column)) : [];
  const sortKeys = isAlone
    ? []
    : order.map((key) => `c${list.stored(aliasOf(key), key.path.column)} ${directionOf(key)}`);
  const link = job.children?.relation.from.map((column) => list.stored(from.alias, column)) ?? [];
  const total = isAlone && job.counting !== 'none' ? list.add(totalSql(job)) : undefined;
  if (list.columns.length === 0) list.add('1');

  const sql = builder.select(from, {
    columns: list.columns,
    where: allOf(where, whereSql(builder, from, range)),
    orderBy: order.map((key) => [builder.path(from, key.path), directionOf(key)]),
  });
  const layout = { record, position, total };
  const width = list.columns.length;
  return { sql: `${sql} limit ${plan.size + 1}`, layout, sortedBy: sortKeys.join(', '), width, link };
}

function buildRanges(job: Job, [range = ALWAYS, ...others]: readonly Condition[]): Built {
  const first = buildRange(job, range, others.length === 0);
  if (others.length === 0) return first;

  const parts = [first, ...others.map((other) => buildRange(job, other, false))];
  const union = parts.map(({ sql }) => `(${sql})`).join(' union all ');
  const total = job.counting === 'none' ? '' : `, ${totalSql(job)} as c${first.width}`;
  return {
    sql: `select *${total} from (${union}) as ranges order by ${first.sortedBy} limit ${job.plan.size + 1}`,
    layout: { ...first.layout, total: total ? first.width : undefined },
    width: first.width + (total ? 1 : 0),
    link: first.link,
  };
}

/**
 * A page and one row more, which tells whether another follows. The total comes with it, from the same snapshot.
 * The size is part of the shape, since a plan made without it would expect a tenth of all rows.
 */
export function recordsStatement(
  listRows: ListRows,
  plan: PagePlan,
  counting: Counting,
  children?: OrderedChildren,
): Statement<PageLayout> {
  const { seek, size, current, selection } = plan;
  const forward = executedOrder(listRows.entity, plan.order);
  const order = seek?.side === 'before' ? reversed(forward) : forward;
  const ranges = seek ? rangesAfter(order, seek.position) : [];
  const skips = current > 1;
  const paging = `${selection.cursors.length > 0} ${counting} ${size} ${skips} ${children ? childrenShape(children) : ''}`;
  return statementOver(listRows, {
    shape: `records ${listRowsShape(listRows)} ${selection.record.shape} ${orderShape(order)} ${paging}`,
    conditions: [plan.where, ...ranges],
    extras: skips ? [(current - 1) * size] : [],
    dependsOnExtras: skips,
    build(builder) {
      const { layout, ...page } = buildRanges({ builder, listRows, plan, order, counting, children }, ranges);
      const sql = skips ? `${page.sql} offset ${builder.extraParameter(0)}` : page.sql;
      if (!children) return { sql, layout };
      const both = withChildren(builder, { ...page, sql, size }, children);
      return { sql: both.sql, layout: { ...layout, children: both.layout } };
    },
  });
}
