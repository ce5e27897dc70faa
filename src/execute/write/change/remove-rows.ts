import { canLock, canLockForDelete, identityOf } from '../../../model/column-facts.js';
import type { Entity } from '../../../model/entity.js';
import { faultAt } from '../../../request/query-error.js';
import type { RowAction } from '../../../request/writes.js';
import { isAudited } from '../../../sql/build/audited-values.js';
import { deleteStatement } from '../../../sql/build/delete-statement.js';
import type { RowFilter } from '../../../sql/build/list-rows.js';
import type { RowImage } from '../../../sql/build/row-image.js';
import { rowVersionOf } from '../../../sql/build/row-measures.js';
import { byIndex, find, identitiesOf, keysOnly, missingFrom, rowsOf } from '../job.js';
import type { Lookup, Route, WriteJob } from '../job.js';
import { partsOf } from '../parts.js';
import { notFound } from '../write-faults.js';
import type { Alteration, LockedRow } from './change.js';
import { checkPlaces } from './check-places.js';
import { runChange } from './run-change.js';
import { readAudited, turnedAway } from './store-rows.js';
import { recordChanges } from './write-audit.js';

/** A trigger or a rule may turn a delete into an update, also on the table behind a view. */
export function mayDivertDeletes({ table }: Entity): boolean {
  return table?.kind === 'view' || table?.commands.intercepted.includes('DELETE') === true;
}

function versionsOf(job: WriteJob, entity: Entity, rows: readonly LockedRow[]): Lookup {
  const image = keysOnly([...identityOf(entity), rowVersionOf(entity)]);
  return { ...rowsOf(job, { entity }, 'all'), by: identitiesOf(entity, rows), image, lock: 'none' };
}

/** A removed row cannot be read, so its audit row is made first. Any refusal undoes both. */
async function audit(
  job: WriteJob,
  entity: Entity,
  action: RowAction,
  rows: readonly LockedRow[],
): Promise<Set<LockedRow>> {
  const audited = new Set<LockedRow>();
  for (const part of isAudited(entity) ? partsOf(entity, rows) : []) {
    const values = await readAudited(job, entity, part);
    const found = part.flatMap((row, index) => (values[index] ? [{ row, before: values[index] }] : []));
    for (const { row } of found) audited.add(row);
    await recordChanges(
      job,
      entity,
      found.map(({ row, before }) => ({ action, image: row.image, before })),
    );
  }
  return audited;
}

function changed(entity: Entity, { at }: LockedRow): Error {
  return faultAt('STALE_VERSION', at, `The ${entity.name} changed while it was being deleted. Read it again.`);
}

function versionOf(entity: Entity, image: RowImage | undefined): unknown {
  return image?.key(rowVersionOf(entity));
}

/**
 * Under row-level security a delete reads versions in place of a lock. Its own cascade or a trigger may change those,
 * so the rows that the role may also update are locked after all.
 */
export async function lockWhereAllowed(job: WriteJob, entity: Entity, rows: readonly LockedRow[]): Promise<void> {
  if (canLockForDelete(entity) || !canLock(entity)) return;
  const unlocked = rows.filter(({ image }) => !image.isLocked);
  for (const now of await find(job, { ...versionsOf(job, entity, unlocked), lock: 'update' })) {
    const row = unlocked[now.index];
    if (row && versionOf(entity, row.image) !== versionOf(entity, now)) throw changed(entity, row);
    if (row) row.image.isLocked = true;
  }
}

/** A row that the statement did not return. `earlier` was read just before it, and `now` after. */
interface SkippedRow extends LockedRow {
  readonly row: LockedRow;
  readonly isLocked: boolean;
  readonly earlier: RowImage | undefined;
}

/** Why a row is still there. It returns if the database turned the delete into an update of that row. */
async function explainKept(
  job: WriteJob,
  route: Route,
  skipped: SkippedRow,
  now: RowImage,
  hasDeletedOthers: boolean,
): Promise<void> {
  const { entity } = route;
  const { earlier, isLocked, image, at } = skipped;
  if (earlier && mayDivertDeletes(entity) && versionOf(entity, earlier) !== versionOf(entity, now)) {
    // Another write, or the delete of another row, may have made the change. A row that left the list is gone either way.
    if ((isLocked && !hasDeletedOthers) || (await missingFrom(job, rowsOf(job, route), [skipped])).length > 0) return;
  }
  if (!isLocked && versionOf(entity, image) !== versionOf(entity, now)) throw changed(entity, skipped);
  const isByTrigger = entity.table?.commands.intercepted.includes('DELETE') && entity.table.rowSecurity !== 'on';
  throw isByTrigger ? turnedAway(`Deleting the ${entity.name}`, at) : notFound(entity, at);
}

/** Deletes rows for good, in one statement, since they may point at each other. It gives those that it deleted. */
export async function removeRows(
  job: WriteJob,
  { route, action }: Alteration,
  rows: readonly LockedRow[],
  filter: RowFilter | undefined,
): Promise<Set<LockedRow>> {
  const { entity } = route;
  const areLocked = canLockForDelete(entity);
  if (mayDivertDeletes(entity)) await lockWhereAllowed(job, entity, rows);
  const needsVersions = mayDivertDeletes(entity) || rows.some(({ image }) => image.isLocked);
  const earlier = byIndex(needsVersions ? await find(job, versionsOf(job, entity, rows)) : []);
  const audited = await audit(job, entity, action, rows);
  await checkPlaces(job, entity, rows);
  const columns = [...identityOf(entity), ...(areLocked ? [] : [rowVersionOf(entity)])];
  const keyed = rows.map(({ at, image }, index) => ({
    at,
    key: ((image.isLocked && earlier[index]) || image).keys(columns),
  }));
  const deleted = await runChange(job, keyed, {
    kind: 'delete',
    entity,
    statementFor: (part) =>
      deleteStatement(job.reader.em, entity, { columns, rows: part.map(({ key }) => key) }, filter),
  });
  const removed = new Set(deleted.flatMap(({ image }) => rows[image.index] ?? []));
  const skipped = rows.flatMap((row, index) =>
    removed.has(row) ? [] : { ...row, row, isLocked: areLocked || row.image.isLocked, earlier: earlier[index] },
  );
  const left = byIndex(await find(job, versionsOf(job, entity, skipped)));
  for (const [index, each] of skipped.entries()) {
    const now = left[index];
    if (now) await explainKept(job, route, each, now, deleted.length > 0);
    // A locked row that is gone went with something that this write did. Any other may have been another's delete.
    if (now || each.isLocked || each.earlier) removed.add(each.row);
    else if (audited.has(each.row)) throw notFound(entity, each.at);
  }
  job.progress.written += removed.size - audited.size;
  return removed;
}
