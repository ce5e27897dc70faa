import { hasNaturalKey } from '../../plan/write/plan-row.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import type { ChildrenField } from '../../plan/write/row-shape.js';
import { MAX_RECORDS } from '../../request/limits.js';
import { writeRefusal } from '../../request/query-error.js';
import { changeRows } from './change/change-rows.js';
import { byIndex, idOf } from './job.js';
import type { PlacedRow, WriteJob } from './job.js';
import { checkCurrent, checkDistinct, lockFor, lockReadable, versionsOf } from './lock-rows.js';
import type { LocatedRow } from './lock-rows.js';
import { NO_SUCH_ROW, refusalAt } from './write-faults.js';

interface SentChild {
  readonly owner: PlacedRow;
  readonly plan: RowPlan;
}

/** Locks those of the children that are under their owners, for an update or a restore. */
async function locate(
  job: WriteJob,
  field: ChildrenField,
  action: 'update' | 'restore',
  sent: readonly SentChild[],
): Promise<LocatedRow[]> {
  const { relation } = field;
  const { from, to, target } = relation;
  const key = field.key.map(({ column }) => column);
  const rows = sent.map(({ owner, plan }) => [...owner.image.keys(from), ...(plan.key ?? [])]);
  const by = { columns: [...to, ...key], typedAs: [...from, ...key], rows };
  const versions = versionsOf(
    target,
    sent.map(({ plan }) => plan),
  );
  const lookup = lockFor(job, { entity: target, via: relation }, action);
  const found = byIndex(await lockReadable(job, { ...lookup, by, versions }));
  const located = sent.flatMap(({ plan }, index) => (found[index] ? { plan, image: found[index] } : []));
  checkDistinct(target, located, ({ at }) => at);
  return located;
}

/** A soft-deleted child still holds its natural key, so it comes back in place of a new one. */
async function revive(job: WriteJob, field: ChildrenField, sent: readonly SentChild[]): Promise<LocatedRow[]> {
  const { relation } = field;
  const deleted = relation.target.softDelete ? await locate(job, field, 'restore', sent) : [];
  const rows = deleted.map(({ plan, image }) => ({ at: plan.at, image, next: plan.assignments }));
  await changeRows(job, { action: 'restore', route: { entity: relation.target, via: relation }, rows, isNew: true });
  return deleted;
}

/** Deletes the children of `owners` that were not sent with their key, and gives those that were, locked. */
export async function keepSentChildren(
  job: WriteJob,
  field: ChildrenField,
  owners: readonly PlacedRow[],
  sent: readonly SentChild[],
): Promise<LocatedRow[]> {
  const { relation } = field;
  const { target, from, to } = relation;
  const route = { entity: target, via: relation };
  const places = owners.map(({ at }) => [...at, field.name]);
  const by = { columns: to, typedAs: from, rows: owners.map(({ image }) => image.keys(from)) };
  const stored = await lockReadable(job, { ...lockFor(job, route, 'delete'), by, limit: MAX_RECORDS + 1 });
  if (stored.length > MAX_RECORDS)
    throw writeRefusal('batch.size', places[0] ?? [], `A write may replace at most ${MAX_RECORDS} children.`);

  const keyed = sent.filter(({ plan }) => plan.key);
  const kept = await locate(job, field, 'update', keyed);
  const keptPlans = new Set(kept.map(({ plan }) => plan));
  const missing = keyed.filter(({ plan }) => !keptPlans.has(plan));
  if (missing[0] && !hasNaturalKey(field)) throw refusalAt('reference.unknown', missing[0].plan.at, NO_SUCH_ROW);
  kept.forEach(checkCurrent);

  const keptIds = new Set(kept.map(({ image }) => idOf(target, image)));
  const dropped = stored
    .filter((image) => !keptIds.has(idOf(target, image)))
    .map((image) => ({ image, at: places[image.index] ?? [] }));
  // Deleting first frees the unique values that the others may take.
  await changeRows(job, { action: 'delete', route, rows: dropped });
  return [...kept, ...(await revive(job, field, missing))];
}
