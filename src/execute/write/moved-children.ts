import { hasNaturalKey } from '../../plan/write/plan-row.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import { hasColumn } from '../../plan/write/row-shape.js';
import type { ChildrenField } from '../../plan/write/row-shape.js';
import { groupBy } from '../../request/group-by.js';
import { writeRefusal } from '../../request/query-error.js';
import { find, keysOnly, rowsOf } from './job.js';
import type { PlacedRow, WriteJob } from './job.js';

// A child that is sent under another parent would be deleted there and created here, without all that was not sent.

interface SentChildren {
  readonly field: ChildrenField;
  /** Missing until it is stored. */
  readonly owner?: PlacedRow;
  readonly plans: readonly RowPlan[];
}

function withDescendants(sent: readonly SentChildren[]): SentChildren[] {
  const below = sent.flatMap(({ plans }) =>
    plans.flatMap(({ children }) => children.map(({ field, rows }) => ({ field, plans: rows }))),
  );
  return below.length > 0 ? [...sent, ...withDescendants(below)] : [...sent];
}

/** Notes which of the children, at any depth, have the key of a row that exists. Call it before any is deleted. */
export async function noteExisting(job: WriteJob, sent: readonly SentChildren[]): Promise<void> {
  for (const [field, groups] of groupBy(withDescendants(sent), (each) => each.field)) {
    if (!hasNaturalKey(field)) continue;
    const { target, from, to } = field.relation;
    // Where the key has the owner's in it, a row can only move between two relations of one owner.
    const isUnderOwner = to.some((column) => hasColumn(target.key, column));
    const keyed = groups.flatMap(({ owner, plans }) =>
      plans.flatMap((plan) => {
        if (!plan.key || (isUnderOwner && !owner)) return [];
        return { plan, key: [...((isUnderOwner && owner?.image.keys(from)) || []), ...plan.key] };
      }),
    );
    const own = field.key.map(({ column }) => column);
    const [columns, typedAs] = isUnderOwner
      ? [
          [...to, ...own],
          [...from, ...own],
        ]
      : [own, own];
    const by = { columns, typedAs, rows: keyed.map(({ key }) => key) };
    for (const { index } of await find(job, { ...rowsOf(job, { entity: target }), by, image: keysOnly([]) }))
      if (keyed[index]) job.progress.existing.add(keyed[index].plan);
  }
}

/** Refuses new children that were there before, somewhere else. */
export function checkNotMoved({ progress }: WriteJob, rows: readonly { readonly plan: RowPlan }[]): void {
  const moved = rows.find(({ plan }) => progress.existing.has(plan))?.plan;
  if (!moved) return;
  const message = `This ${moved.shape.entity.name} belongs to another row, and a write of children cannot move it.`;
  throw writeRefusal('unique.conflict', moved.at, message);
}
