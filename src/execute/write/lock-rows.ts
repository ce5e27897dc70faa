import { canLock, canLockForDelete, identityOf, mayLockFewerRows } from '../../model/column-facts.js';
import type { Column, Entity } from '../../model/entity.js';
import type { Assignments } from '../../plan/write/assignment.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import { typeWritesOf } from '../../plan/write/type-writes.js';
import { policyFor, removesRow } from '../../policy/policy.js';
import { faultAt, writeRefusal } from '../../request/query-error.js';
import type { InputPath } from '../../request/reasons.js';
import type { RowAction } from '../../request/writes.js';
import { isAudited } from '../../sql/build/audited-values.js';
import type { Search } from '../../sql/build/find-statement.js';
import { imageColumnsOf, leanImageOf, withKeys } from '../../sql/build/row-image.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { auditedBytesOf, rowVersionOf } from '../../sql/build/row-measures.js';
import { byIndex, find, identitiesOf, idOf, keysOnly, rowsOf, stillAmong } from './job.js';
import type { Lookup, Route, WriteJob } from './job.js';
import { ambiguousKey, notFound } from './write-faults.js';

/** A row that was sent with its key, and what is stored for it. */
export interface LocatedRow {
  readonly plan: RowPlan;
  readonly image: RowImage;
}

/** How to find and lock the rows that an action may touch. A delete that cannot lock them reads their versions. `sent` is what a bulk update sets. */
export function lockFor(job: WriteJob, route: Route, action: RowAction, sent?: Assignments): Search {
  const { entity } = route;
  const isLocked = !removesRow(entity, action) || canLockForDelete(entity);
  const isDeletion = action === 'delete' || action === 'purge';
  return {
    ...rowsOf(job, route, policyFor(route, action).before),
    lock: !isLocked ? 'none' : isDeletion ? 'update' : 'no key update',
    image: withKeys(isDeletion || sent ? leanImageOf(entity, sent) : imageColumnsOf(entity), [
      ...(isAudited(entity) ? [auditedBytesOf(entity)] : []),
      ...(isLocked ? [] : [rowVersionOf(entity)]),
    ]),
  };
}

/** The lock that a foreign key takes on the row that it points at, where the role can take it. */
export function lockAgainstDeleting(entity: Entity): Search['lock'] {
  return entity.table?.kind === 'table' && canLock(entity) && !mayLockFewerRows(entity) ? 'key share' : undefined;
}

/** As `find`, but no row is passed over in silence: one that the caller can read and not lock comes back `isReadOnly`. */
export async function lockReadable(job: WriteJob, lookup: Lookup): Promise<RowImage[]> {
  const { entity } = lookup.rows;
  if (lookup.lock === 'none' || !mayLockFewerRows(entity)) return find(job, lookup);
  const readable = await find(job, { ...lookup, lock: 'none' });
  const locked = await find(job, lookup);
  const lockedIds = new Set(locked.map((image) => idOf(entity, image)));
  const others = readable.filter((image) => !lockedIds.has(idOf(entity, image))).map((image) => ({ image }));
  const readOnly = await stillAmong(job, { rows: lookup.rows, where: lookup.where }, others);
  return [...locked, ...readOnly.map(({ image }) => Object.assign(image, { isReadOnly: true }))];
}

export function versionsOf(entity: Entity, plans: readonly RowPlan[]): Search['versions'] {
  const { version: column } = typeWritesOf(entity);
  return column && { column, values: plans.map(({ version }) => version?.value ?? null) };
}

export function checkCurrent({ plan, image }: LocatedRow): void {
  if (!plan.version || image.isCurrent) return;
  throw faultAt(
    'STALE_VERSION',
    [...plan.at, 'version'],
    `The ${plan.shape.entity.name} has changed since that version was read. Read it again.`,
  );
}

export function checkDistinct(
  entity: Entity,
  rows: readonly LocatedRow[],
  placeOf: (plan: RowPlan) => InputPath,
): void {
  const seen = new Set<string>();
  for (const { plan, image } of rows) {
    if (seen.size < seen.add(idOf(entity, image)).size) continue;
    throw writeRefusal('unique.conflict', placeOf(plan), `This batch has the same ${entity.name} twice.`);
  }
}

/** Locks the row of each key. */
export async function lockByKey(
  job: WriteJob,
  lookup: Lookup,
  columns: readonly Column[],
  plans: readonly RowPlan[],
): Promise<LocatedRow[]> {
  const { entity } = lookup.rows;
  const by = { columns, rows: plans.map(({ key = [] }) => key) };
  const keyPlace = ({ at, keyAt }: RowPlan): InputPath => keyAt ?? at;
  async function locate(): Promise<LocatedRow[]> {
    const images = await find(job, { ...lookup, by, versions: versionsOf(entity, plans) });
    const found = byIndex(images);
    const twin = images.find((image) => found[image.index] !== image);
    return plans.map((plan, index) => {
      const image = found[index];
      if (twin?.index === index) throw ambiguousKey(entity, keyPlace(plan));
      if (image) return { plan, image };
      throw notFound(entity, keyPlace(plan));
    });
  }
  let rows = await locate();
  // The write that it waited for may have hidden the row, which only a new snapshot shows.
  if (rows.some(({ plan, image }) => plan.version && !image.isCurrent)) rows = await locate();
  checkDistinct(entity, rows, keyPlace);
  rows.forEach(checkCurrent);
  return rows;
}

async function atMostOf(atMost: number, finding: Promise<RowImage[]>): Promise<{ image: RowImage }[]> {
  const matches = await finding;
  if (matches.length <= atMost) return matches.map((image) => ({ image }));
  throw writeRefusal(
    'atMost.exceeded',
    ['atMost'],
    `More than ${atMost} rows match. Narrow the query, or raise "atMost".`,
  );
}

/** The rows that a query matches, with no lock and nothing but their identity. */
export function findMatches(job: WriteJob, { rows, where }: Lookup, atMost: number): Promise<{ image: RowImage }[]> {
  return atMostOf(atMost, find(job, { rows, where, image: keysOnly(identityOf(rows.entity)), limit: atMost + 1 }));
}

/** Locks the rows that a query matches, and gives those that match still. */
export async function lockMatches(job: WriteJob, lookup: Lookup, atMost: number): Promise<{ image: RowImage }[]> {
  const { rows, where } = lookup;
  const { entity } = rows;
  // A shard locks every row that it hands over, matching or not, so it is told the keys.
  const narrowing = entity.table?.isRemote
    ? { by: identitiesOf(entity, await findMatches(job, lookup, atMost)) }
    : { limit: atMost + 1 };
  const matches = await atMostOf(atMost, lockReadable(job, { ...lookup, ...narrowing }));
  if (matches.some(({ image }) => image.isReadOnly)) throw notFound(entity, []);
  // Rows are changed by their keys, which would reach a twin that does not match.
  if (new Set(matches.map(({ image }) => idOf(entity, image))).size < matches.length)
    throw writeRefusal('unique.conflict', ['query'], `The key of a match belongs to more than one ${entity.name}.`);
  return stillAmong(job, { rows, where }, matches);
}
