import type { Command } from '../../../catalog/catalog.js';
import type { Column, Entity } from '../../../model/entity.js';
import { foreignKeyMessageFor } from '../../../model/messages.js';
import { relationsIn } from '../../../plan/condition.js';
import { assignedValue } from '../../../plan/write/assignment.js';
import type { Assignments } from '../../../plan/write/assignment.js';
import { referencesOf } from '../../../plan/write/references.js';
import type { Reference } from '../../../plan/write/references.js';
import { hasColumn } from '../../../plan/write/row-shape.js';
import { typeWritesOf } from '../../../plan/write/type-writes.js';
import { conditionOf } from '../../../policy/row-sets.js';
import { groupBy } from '../../../request/group-by.js';
import type { InputPath } from '../../../request/reasons.js';
import type { RowImage } from '../../../sql/build/row-image.js';
import { textOf } from '../../../values/text-of.js';
import { hidesRows } from '../job.js';
import type { WriteJob } from '../job.js';
import { NO_SUCH_ROW, refusalAt } from '../write-faults.js';
import type { StoredRow } from './change.js';
import { demandByCommit, mayBeUnseen, refuseAll, unknownAmong } from './find-referenced.js';
import type { Demand, Pointer } from './find-referenced.js';

/** A row that is about to be stored. `image` is the row as it is until then. */
interface Referrer {
  readonly assignments: Assignments;
  readonly image?: RowImage;
}

/** Undefined where the database has yet to decide a column. */
function sentKeyOf({ assignments, image }: Referrer, columns: readonly Column[]): unknown[] {
  return columns.map((column) =>
    image && !assignments.has(column.fieldName) ? image.key(column) : assignedValue(assignments, column),
  );
}

/** A foreign key of several columns often shares one with the scope, which is not the one at fault. */
function placeOf(assignments: Assignments, { columns }: Reference): InputPath | undefined {
  const sent = columns.flatMap(({ fieldName }) => assignments.get(fieldName) ?? []).filter(({ at }) => at);
  const isScope = (column: Column): boolean =>
    typeWritesOf(column.entity).scopes.some((scope) => hasColumn([scope.column], column));
  return (sent.find(({ column }) => !isScope(column)) ?? sent[0])?.at;
}

export function sendsReference(entity: Entity, assignments: Assignments): boolean {
  return referencesOf(entity).some((reference) => placeOf(assignments, reference) !== undefined);
}

/** The same words as for a foreign key that fails, so that a hidden row cannot be told from a missing one. */
function readableRow(reference: Reference, entity: Entity): Demand {
  const locks = reference.enforced !== 'immediately';
  const message = (): string | undefined => foreignKeyMessageFor(reference.columns, [entity]);
  return {
    reference,
    rowSet: 'readable',
    locks,
    refusalAt: (at) => refusalAt('reference.unknown', at, NO_SUCH_ROW, undefined, message()),
  };
}

async function hidesTargets(job: WriteJob, { targets }: Reference): Promise<boolean> {
  for (const { entity } of targets) if (await hidesRows(job, { entity })) return true;
  return false;
}

/** Where no row is hidden, the foreign key alone decides if a trigger or a later write may yet bring the row. */
async function isLeftToDatabase(
  job: WriteJob,
  entity: Entity,
  command: Command,
  reference: Reference,
): Promise<boolean> {
  const { enforced } = reference;
  const mayChange =
    entity.table?.commands.intercepted.includes(command) === true || (enforced === 'atCommit' && job.isFollowed);
  return enforced !== 'never' && mayChange && !(await hidesTargets(job, reference));
}

/**
 * Whether a missing row may come later. It may not where a row could become readable by being pointed at, as through a
 * table of members: at the commit, another caller's row would then pass for one that this caller had brought.
 */
async function mayWait(job: WriteJob, reference: Reference): Promise<boolean> {
  if (reference.enforced !== 'atCommit' || !job.isFollowed || (await mayBeUnseen(job, reference))) return false;
  const relations = reference.targets.flatMap(({ entity }) => relationsIn(conditionOf({ entity }, job.reader.access)));
  return relations.every(({ pointsAtTarget }) => pointsAtTarget);
}

async function check(job: WriteJob, demand: Demand, pointers: readonly Pointer[]): Promise<void> {
  const { reference } = demand;
  const unknown = await unknownAmong(job, demand, pointers);
  const isAbsenceEnough = unknown.length > 0 && (await mayWait(job, reference));
  const absent = new Set(
    isAbsenceEnough ? await unknownAmong(job, { reference, rowSet: 'all', locks: false }, unknown) : [],
  );
  refuseAll(
    demand,
    unknown.filter((pointer) => !absent.has(pointer)),
  );
  demandByCommit(job, demand, [...absent]);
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
    const { columns } = reference;
    const later = pointingWithin(entity, reference, command === 'INSERT' ? rows : []);
    const pointers = rows.flatMap((row) => {
      const at = later.has(row) ? undefined : placeOf(row.assignments, reference);
      const via = row.assignments.get(columns.at(-1)?.fieldName ?? '')?.via;
      const isNarrower =
        via?.where && via.from.every((column, index) => column.fieldName === columns[index]?.fieldName);
      return at ? { at, key: sentKeyOf(row, columns), via: isNarrower ? via : undefined } : [];
    });
    for (const [via, own] of groupBy(pointers, (pointer) => pointer.via)) {
      if (via ?? !(await isLeftToDatabase(job, entity, command, reference)))
        await check(job, { ...readableRow(reference, entity), via }, own);
    }
  }
}

/** After the change: what could not be known before it, and whether a soft delete came in between. */
export async function recheckReferences(
  job: WriteJob,
  entity: Entity,
  command: 'INSERT' | 'UPDATE',
  rows: readonly StoredRow[],
): Promise<void> {
  for (const reference of referencesOf(entity)) {
    const { columns, targets, enforced } = reference;
    const within = pointingWithin(entity, reference, command === 'INSERT' ? rows : []);
    const [checked, unchecked]: [Pointer[], Pointer[]] = [[], []];
    for (const row of rows) {
      const { assignments, before, image } = row;
      const at = placeOf(assignments, reference);
      const wasUnknown =
        at && (within.has(row) || sentKeyOf({ assignments, image: before }, columns).includes(undefined));
      if (at) (wasUnknown ? unchecked : checked).push({ at, key: image.keys(columns) });
    }
    await check(job, readableRow(reference, entity), unchecked);
    // The foreign key has only now taken its lock. The change itself may have hidden the row, which is no fault.
    if (enforced === 'immediately' && targets.some((target) => target.entity.softDelete))
      await check(job, { ...readableRow(reference, entity), rowSet: 'everyonesLive' }, checked);
  }
}
