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

interface Written {
  readonly sql: string;
  readonly layout: PageLayout;
}

function writeRange(
  writer: Writer,
  root: Root,
  plan: PagePlan,
  order: readonly OrderKey[],
  range: Condition,
  isAlone: boolean,
): Written & { sortedBy: string; width: number } {
  const { from, where } = writeRoot(writer, root, plan.where);
  const list = new SelectList(writer);
  const aliasOf = ({ path }: OrderKey): string => writer.follow(from, path.relations);
  const record = layOutRecord(list, from, plan.wanted.record);
  const position = plan.wanted.cursors ? order.map((key) => list.key(aliasOf(key), key.path.column)) : [];
  const sortKeys = isAlone
    ? []
    : order.map((key) => `c${list.stored(aliasOf(key), key.path.column)} ${directionOf(key)}`);
  const total =
    isAlone && plan.wanted.total ? list.add(`(${selectOver(writer, root, plan.where, 'count(*)')})`) : undefined;
  if (list.columns.length === 0) list.add('1');

  const sql = writer.select(from, {
    columns: list.columns,
    where: allOf(where, writeWhere(writer, from, range)),
    orderBy: order.map((key) => [writer.path(from, key.path), directionOf(key)]),
  });
  const limited = `${sql} limit ${writer.extraParameter(0)}`;
  return {
    sql: limited,
    layout: { record, position, total },
    sortedBy: sortKeys.join(', '),
    width: list.columns.length,
  };
}

function writeRanges(
  writer: Writer,
  root: Root,
  plan: PagePlan,
  order: readonly OrderKey[],
  ranges: readonly Condition[],
): Written {
  const [range = ALWAYS, ...others] = ranges;
  const first = writeRange(writer, root, plan, order, range, others.length === 0);
  if (others.length === 0) return first;

  const parts = [first, ...others.map((other) => writeRange(writer, root, plan, order, other, false))];
  const union = parts.map(({ sql }) => `(${sql})`).join(' union all ');
  const total = plan.wanted.total ? `, (${selectOver(writer, root, plan.where, 'count(*)')}) as c${first.width}` : '';
  return {
    sql: `select *${total} from (${union}) as ranges order by ${first.sortedBy} limit ${writer.extraParameter(0)}`,
    layout: { ...first.layout, total: total ? first.width : undefined },
  };
}

/** A page and one row more, which tells whether another follows. The total comes with it, from the same snapshot. */
export function draftRecords(root: Root, plan: PagePlan): Draft<PageLayout> {
  const { seek, size, current, wanted } = plan;
  const order = seek?.side === 'before' ? reversed(plan.order) : plan.order;
  const ranges = seek ? rangesAfter(order, seek.position) : [];
  const skips = current > 1;
  return draft(root.em, {
    shape: `records ${rootShape(root)} ${wanted.record.shape} ${orderShape(order)} ${wanted.cursors} ${wanted.total} ${skips}`,
    conditions: [plan.where, ...ranges],
    extras: skips ? [size + 1, (current - 1) * size] : [size + 1],
    write(writer) {
      const { sql, layout } = writeRanges(writer, root, plan, order, ranges);
      return { sql: skips ? `${sql} offset ${writer.extraParameter(1)}` : sql, layout };
    },
  });
}
