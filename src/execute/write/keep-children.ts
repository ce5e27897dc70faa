import { hasNaturalKey } from '../../plan/write/plan-row.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import type { ChildrenField } from '../../plan/write/row-shape.js';
import { MAX_RECORDS } from '../../request/limits.js';
import { writeRefusal } from '../../request/query-error.js';
import type { InputPath } from '../../request/reasons.js';
import type { Guard } from '../../sql/build/find-statement.js';
import { keysOf } from '../../sql/build/row-image.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { deleteRows, lockForDeleting } from './delete-rows.js';
import { byIndex, find, idOf } from './job.js';
import type { WriteJob } from './job.js';
import { checkCurrent, checkDistinct, versionsOf } from './lock-rows.js';
import type { Located } from './lock-rows.js';
import { flagRows } from './store-rows.js';
import { NO_SUCH_ROW, refusalAt } from './write-faults.js';

interface SentChild {
  readonly owner: RowImage;
  readonly plan: RowPlan;
}

/** Locks those of the children that `guard` finds under their owners. */
async function locate(
  job: WriteJob,
  field: ChildrenField,
  guard: Guard,
  sent: readonly SentChild[],
): Promise<Located[]> {
  const { from, to, target } = field.relation;
  const key = field.key.map(({ column }) => column);
  const rows = sent.map(({ owner, plan }) => [...keysOf(owner, from), ...(plan.key ?? [])]);
  const by = { columns: [...to, ...key], typedAs: [...from, ...key], rows };
  const versions = versionsOf(
    target,
    sent.map(({ plan }) => plan),
  );
  const found = byIndex(await find(job, { ...guard, by, versions, lock: 'no key update' }), sent.length);
  const located = sent.flatMap(({ plan }, index) =>
    (found[index] ?? []).slice(0, 1).map((before) => ({ plan, before })),
  );
  checkDistinct(target, located, ({ at }) => at);
  return located;
}

/** A soft-deleted child still holds its natural key, so it comes back in place of a new one. */
async function revive(
  job: WriteJob,
  field: ChildrenField,
  guard: Guard,
  sent: readonly SentChild[],
): Promise<Located[]> {
  const { target } = field.relation;
  const deleted = target.softDelete
    ? await locate(job, field, { ...guard, rows: { ...guard.rows, deleted: 'only' } }, sent)
    : [];
  if (deleted.length === 0) return [];
  const restored = await flagRows(
    job,
    target,
    deleted.map(({ plan, before }) => ({ at: plan.at, before })),
    'restore',
  );
  return deleted.map(({ plan, before }, index) => ({ plan, before: restored[index] ?? before }));
}

/** Deletes the children of `owners` that were not sent with their key, and gives those that were, locked. */
export async function keepSentChildren(
  job: WriteJob,
  field: ChildrenField,
  guard: Guard,
  owners: readonly { at: InputPath; after: RowImage }[],
  sent: readonly SentChild[],
): Promise<Located[]> {
  const { target, from, to } = field.relation;
  const places = owners.map(({ at }) => [...at, field.name]);
  const by = { columns: to, typedAs: from, rows: owners.map(({ after }) => keysOf(after, from)) };
  const stored = await find(job, { ...guard, by, ...lockForDeleting(target, 'delete'), limit: MAX_RECORDS + 1 });
  if (stored.length > MAX_RECORDS)
    throw writeRefusal('batch.size', places[0] ?? [], `A write may replace at most ${MAX_RECORDS} children.`);

  const keyed = sent.filter(({ plan }) => plan.key);
  const kept = await locate(job, field, guard, keyed);
  const keptPlans = new Set(kept.map(({ plan }) => plan));
  const missing = keyed.filter(({ plan }) => !keptPlans.has(plan));
  if (missing[0] && !hasNaturalKey(field)) throw refusalAt('reference.unknown', missing[0].plan.at, NO_SUCH_ROW);
  kept.forEach(checkCurrent);

  const keptIds = new Set(kept.map(({ before }) => idOf(target, before)));
  const dropped = stored
    .filter((before) => !keptIds.has(idOf(target, before)))
    .map((before) => ({ before, at: places[before.index] ?? [] }));
  // Deleting first frees the unique values that the others may take.
  await deleteRows(job, target, dropped, { action: 'delete', guard });
  return [...kept, ...(await revive(job, field, guard, missing))];
}
