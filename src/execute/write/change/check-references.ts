import type { Command } from '../../../catalog/catalog.js';
import type { Column, Entity } from '../../../model/entity.js';
import type { RowSet } from '../../../plan/condition.js';
import { assignedValue } from '../../../plan/write/assignment.js';
import type { Assignments } from '../../../plan/write/assignment.js';
import { isCircular, referencesOf } from '../../../plan/write/references.js';
import type { Reference } from '../../../plan/write/references.js';
import { hasColumn } from '../../../plan/write/row-shape.js';
import { typeWritesOf } from '../../../plan/write/type-writes.js';
import { throwViolations } from '../../../plan/write/write-checker.js';
import { MAX_VIOLATIONS } from '../../../request/limits.js';
import type { QueryError } from '../../../request/query-error.js';
import type { InputPath } from '../../../request/reasons.js';
import type { RowAction } from '../../../request/writes.js';
import type { RowImage } from '../../../sql/build/row-image.js';
import { textOf } from '../../../values/text-of.js';
import { byIndex, find, hidesRows, identitiesOf, jobIn, keysOnly, rowsOf } from '../job.js';
import type { WriteJob } from '../job.js';
import { lockAgainstDeleting } from '../lock-rows.js';
import { NO_SUCH_ROW, refusalAt } from '../write-faults.js';
import type { LockedRow, StoredRow } from './change.js';

/** A row that is about to be stored. `image` is the row as it is until then. */
interface Referrer {
  readonly assignments: Assignments;
  readonly image?: RowImage;
}

/** The key in a reference's columns, and where in the input it came from. */
interface Pointer {
  readonly at: InputPath;
  readonly key: readonly unknown[];
}

/** What a reference must lead to, and the refusal if it does not. */
interface Demand {
  readonly reference: Reference;
  readonly rowSet: RowSet;
  readonly refusalAt: (at: InputPath) => QueryError;
}

/** Undefined where the database has yet to decide a column. */
function sentKeyOf({ assignments, image }: Referrer, columns: readonly Column[]): unknown[] {
  return columns.map((column) =>
    image && !assignments.has(column.fieldName) ? image.key(column) : assignedValue(assignments, column),
  );
}

/** A foreign key of several columns often shares one with the scope, which is not the one at fault. */
function placeOf(assignments: Assignments | undefined, { columns }: Reference): InputPath | undefined {
  const sent = columns.flatMap(({ fieldName }) => assignments?.get(fieldName) ?? []).filter(({ at }) => at);
  const isScope = (column: Column): boolean =>
    typeWritesOf(column.entity).scopes.some((scope) => hasColumn([scope.column], column));
  return (sent.find(({ column }) => !isScope(column)) ?? sent[0])?.at;
}

export function sendsReference(entity: Entity, assignments: Assignments): boolean {
  return referencesOf(entity).some((reference) => placeOf(assignments, reference) !== undefined);
}

/** The same words as for a foreign key that fails, so that a hidden row cannot be told from a missing one. */
function readableRow(reference: Reference): Demand {
  return { reference, rowSet: 'readable', refusalAt: (at) => refusalAt('reference.unknown', at, NO_SUCH_ROW) };
}

/** A restore sends no reference, so the row that one points at may be another caller's. */
function liveRow(reference: Reference, { name }: Entity): Demand {
  const predicate = 'refers to a row that is deleted. Restore that first';
  return {
    reference,
    rowSet: 'everyonesLive',
    refusalAt: (at) => refusalAt('reference.unknown', at, predicate, `The ${name}`),
  };
}

/** Those that lead to no row. With `locks`, the rows that the others lead to cannot be deleted until the commit. */
async function unknownAmong<Each extends Pointer>(
  job: WriteJob,
  { reference: { columns, targets }, rowSet }: Demand,
  pointers: readonly Each[],
  locks: boolean,
): Promise<Each[]> {
  let unknown = pointers.filter(({ key }) => key.every((value) => value != null));
  for (const { entity, to } of targets) {
    const by = { columns: to, typedAs: columns, areReferences: true, rows: unknown.map(({ key }) => key) };
    const lookup = { ...rowsOf(job, { entity }, rowSet), by, image: keysOnly([]) };
    const lock = locks ? lockAgainstDeleting(entity) : undefined;
    let found = await find(job, { ...lookup, lock });
    // The lock may have waited for a soft delete, which only a new snapshot shows.
    if (lock && entity.softDelete) found = await find(job, lookup);
    const known = byIndex(found);
    unknown = unknown.filter((_, index) => !known[index]);
  }
  return unknown;
}

async function check(job: WriteJob, demand: Demand, pointers: readonly Pointer[], locks: boolean): Promise<void> {
  const unknown = (await unknownAmong(job, demand, pointers, locks)).slice(0, MAX_VIOLATIONS);
  throwViolations(unknown.flatMap(({ at }) => demand.refusalAt(at).violations));
}

/** A later write of the transaction may bring the missing rows, or change the rows that point at them. */
async function checkByCommit(
  job: WriteJob,
  entity: Entity,
  demand: Demand,
  pointers: readonly (Pointer & { image: RowImage })[],
): Promise<void> {
  const { columns } = demand.reference;
  const unknown = await unknownAmong(job, demand, pointers, true);
  if (!unknown[0]) return;
  job.progress.deferredRefusal ??= demand.refusalAt(unknown[0].at);
  job.transaction.beforeCommit(async (transaction) => {
    const last = jobIn(job, transaction);
    const live = rowsOf(last, { entity }, demand.rowSet === 'readable' ? 'all' : 'everyonesLive');
    const now = byIndex(await find(last, { ...live, by: identitiesOf(entity, unknown), image: keysOnly(columns) }));
    const same = unknown.filter(({ key }, index) => JSON.stringify(now[index]?.keys(columns)) === JSON.stringify(key));
    await check(last, demand, same, true);
  });
}

/** A trigger may change a reference or bring its row. Where no row is hidden, the foreign key alone then decides. */
async function isLeftToDatabase(
  job: WriteJob,
  entity: Entity,
  command: Command,
  reference: Reference,
): Promise<boolean> {
  if (reference.enforced === 'never' || !entity.table?.commands.intercepted.includes(command)) return false;
  for (const target of reference.targets) if (await hidesRows(job, target)) return false;
  return true;
}

/** The new rows that point at one of their own batch, which is not there until they all are. */
function pointingWithin<Row extends Referrer>(entity: Entity, reference: Reference, rows: readonly Row[]): Set<Row> {
  const own = reference.targets.find((target) => target.entity.table === entity.table);
  if (!own) return new Set();
  const sentIn = ({ assignments }: Referrer, columns: readonly Column[]): string =>
    JSON.stringify(sentKeyOf({ assignments }, columns).map(textOf));
  const keys = new Set(rows.map((row) => sentIn(row, own.to)));
  return new Set(rows.filter((row) => keys.has(sentIn(row, reference.columns))));
}

/** Before the change, so that no other error can tell a hidden row from a missing one. */
export async function checkReferences(
  job: WriteJob,
  entity: Entity,
  command: 'INSERT' | 'UPDATE',
  rows: readonly Referrer[],
): Promise<void> {
  for (const reference of referencesOf(entity)) {
    if (reference.enforced === 'atCommit') continue;
    const later = pointingWithin(entity, reference, command === 'INSERT' ? rows : []);
    const pointers = rows.flatMap((row) => {
      const at = later.has(row) ? undefined : placeOf(row.assignments, reference);
      return at ? { at, key: sentKeyOf(row, reference.columns) } : [];
    });
    if (pointers.length === 0 || (await isLeftToDatabase(job, entity, command, reference))) continue;
    await check(job, readableRow(reference), pointers, reference.enforced === 'never');
  }
}

async function checkRestored(job: WriteJob, entity: Entity, rows: readonly (StoredRow & LockedRow)[]): Promise<void> {
  for (const reference of referencesOf(entity)) {
    const { columns, targets, enforced } = reference;
    if (enforced !== 'never' && !targets.some((target) => target.entity.softDelete)) continue;
    const pointers = rows
      .filter(({ next }) => !placeOf(next, reference))
      .map(({ at, image }) => ({ at, image, key: image.keys(columns) }));
    // Rows that point at each other can be restored only together, by the writes of one transaction.
    if (isCircular(entity, reference)) await checkByCommit(job, entity, liveRow(reference, entity), pointers);
    else await check(job, liveRow(reference, entity), pointers, true);
  }
}

/** After the change: what could not be known before it, and whether a soft delete came in between. */
export async function recheckReferences(
  job: WriteJob,
  entity: Entity,
  action: RowAction,
  rows: readonly StoredRow[],
): Promise<void> {
  if (action === 'restore') return checkRestored(job, entity, rows);
  for (const reference of referencesOf(entity)) {
    const { columns, targets, enforced } = reference;
    const isAnyDoubtful =
      enforced === 'atCommit' || (enforced === 'immediately' && targets.some((target) => target.entity.softDelete));
    const unchecked = pointingWithin(entity, reference, action === 'create' ? rows : []);
    const pointers = rows.flatMap((row) => {
      const { assignments, before, image } = row;
      const at = placeOf(assignments, reference);
      if (!at) return [];
      const wasUnknown = unchecked.has(row) || sentKeyOf({ assignments, image: before }, columns).includes(undefined);
      return isAnyDoubtful || wasUnknown ? { at, image, key: image.keys(columns) } : [];
    });
    if (pointers.length === 0) continue;
    if (enforced === 'atCommit') await checkByCommit(job, entity, readableRow(reference), pointers);
    else await check(job, readableRow(reference), pointers, enforced === 'never');
  }
}
