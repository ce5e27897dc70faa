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
import type { Lookup, WriteJob } from '../job.js';
import { lockReadable } from '../lock-rows.js';
import { partsOf } from '../parts.js';
import { notFound } from '../write-faults.js';
import type { LockedRow } from './change.js';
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

/**
 * Why no row came back for a row that is still there. It returns if the database turned the delete into an update.
 * `earlier` was read just before the delete, where that can happen.
 */
async function explainKept(
  job: WriteJob,
  entity: Entity,
  row: LockedRow,
  now: RowImage,
  earlier?: RowImage,
): Promise<void> {
  const version = rowVersionOf(entity);
  const hasChangedSince = (image: RowImage): boolean => image.key(version) !== now.key(version);
  if (earlier && hasChangedSince(earlier)) {
    // Without a lock, another write may have made the change. A row that can no longer be read is gone either way.
    const wasLocked = canLock(entity) && !earlier.isReadOnly;
    if (wasLocked || (await missingFrom(job, rowsOf(job, { entity }), [row])).length > 0) return;
  }
  if (!canLockForDelete(entity) && hasChangedSince(row.image))
    throw faultAt('STALE_VERSION', row.at, `The ${entity.name} changed while it was being deleted. Read it again.`);
  const isByTrigger = entity.table?.commands.intercepted.includes('DELETE') && entity.table.rowSecurity !== 'on';
  throw isByTrigger ? turnedAway(`Deleting the ${entity.name}`, row.at) : notFound(entity, row.at);
}

/** Deletes rows for good, in one statement, since they may point at each other. It gives those that it deleted. */
export async function removeRows(
  job: WriteJob,
  entity: Entity,
  action: RowAction,
  rows: readonly LockedRow[],
  filter: RowFilter | undefined,
): Promise<Set<LockedRow>> {
  const isLocked = canLockForDelete(entity);
  const columns = [...identityOf(entity), ...(isLocked ? [] : [rowVersionOf(entity)])];
  const lock = canLock(entity) ? 'update' : 'none';
  const earlier = byIndex(
    mayDivertDeletes(entity) ? await lockReadable(job, { ...versionsOf(job, entity, rows), lock }) : [],
  );
  const audited = await audit(job, entity, action, rows);
  await checkPlaces(job, entity, rows);
  const deleted = await runChange(job, rows, {
    kind: 'delete',
    entity,
    statementFor: (part) =>
      deleteStatement(job.reader.em, entity, { columns, rows: part.map(({ image }) => image.keys(columns)) }, filter),
  });
  const removed = new Set(deleted.flatMap(({ image }) => rows[image.index] ?? []));
  const skipped = rows.flatMap((row, index) => (removed.has(row) ? [] : { ...row, row, earlier: earlier[index] }));
  const left = byIndex(await find(job, versionsOf(job, entity, skipped)));
  for (const [index, { row, earlier: before }] of skipped.entries()) {
    const now = left[index];
    if (now) await explainKept(job, entity, row, now, before);
    // A locked row that is gone went with something that this write did. Any other may have been another's delete.
    if (now || isLocked || before) removed.add(row);
    else if (audited.has(row)) throw notFound(entity, row.at);
  }
  job.progress.written += removed.size - audited.size;
  return removed;
}
