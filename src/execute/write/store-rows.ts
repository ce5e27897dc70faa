import { isDeepStrictEqual } from 'node:util';
import type { Entity } from '../../model/entity.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { withUpdateFills } from '../../plan/write/complete-row.js';
import { typeWritesOf } from '../../plan/write/type-writes.js';
import type { UniqueIndex } from '../../plan/write/unique-index.js';
import { QueryError, faultAt } from '../../request/query-error.js';
import type { InputPath } from '../../request/reasons.js';
import type { ChangeLayout } from '../../sql/build/assignment-sql.js';
import type { Guard } from '../../sql/build/find-statement.js';
import { insertStatement } from '../../sql/build/insert-statement.js';
import type { Returning } from '../../sql/build/returned-record.js';
import { shardKeyOf } from '../../sql/build/row-image.js';
import type { RowImage } from '../../sql/build/row-image.js';
import type { Statement } from '../../sql/build/statement.js';
import { updateStatement } from '../../sql/build/update-statement.js';
import { changeRows } from './change-rows.js';
import type { ChangedRow } from './change-rows.js';
import { checkNewPlaces, checkPlaces } from './check-places.js';
import { areFound, byIndex, guardFor, identitiesOf, noteChange } from './job.js';
import type { WriteJob } from './job.js';
import { refusalAt } from './write-faults.js';

// The statements that change one table, with no regard to related rows.

export interface NewRow extends ChangedRow {
  readonly assignments: Assignments;
}

export interface OldRow extends ChangedRow {
  readonly before: RowImage;
}

export function notFound({ name }: Entity, at: InputPath): QueryError {
  return faultAt('NOT_FOUND', at, `There is no such ${name}.`);
}

export async function checkStillThere(job: WriteJob, rows: readonly OldRow[], guard: Guard): Promise<void> {
  const isFound = await areFound(
    job,
    guard,
    rows.map(({ before }) => before),
  );
  const gone = rows.find((_, index) => !isFound[index]);
  if (gone) throw notFound(guard.rows.entity, gone.at);
}

export function insertEach(
  job: WriteJob,
  entity: Entity,
  rows: readonly NewRow[],
  options?: { unless?: UniqueIndex; returning?: Returning },
): Promise<RowImage[]> {
  const statementFor = (part: readonly NewRow[]): Statement<ChangeLayout> =>
    insertStatement(
      job.reader.em,
      entity,
      part.map(({ assignments }) => assignments),
      { ...options, isPrepared: job.isPrepared },
    );
  return changeRows(job, rows, { kind: 'insert', entity, statementFor });
}

/** Pairs each row with what was stored for it. */
export async function insertRows<Row extends NewRow>(
  job: WriteJob,
  entity: Entity,
  rows: readonly Row[],
  returning?: Returning,
): Promise<(Row & { after: RowImage })[]> {
  const images = await insertEach(job, entity, rows, { returning });
  return rows.map((row, index) => {
    const after = images.length === rows.length ? images[index] : undefined;
    if (after) return { ...row, after };
    throw refusalAt(
      'check.failed',
      rows.length > 1 ? row.at.slice(0, 1) : row.at,
      'was turned away by a trigger',
      `A new ${entity.name}`,
    );
  });
}

/** postgres_fdw would leave the row on its old shard, where no search by the new value looks. */
function checkSameShard(entity: Entity, { at, assignments, before }: NewRow & OldRow, after: RowImage): void {
  for (const { fieldName } of shardKeyOf(entity)) {
    const assignment = assignments.get(fieldName);
    if (!assignment || isDeepStrictEqual(before.keys.get(fieldName), after.keys.get(fieldName))) continue;
    throw assignment.at
      ? refusalAt('check.failed', assignment.at, 'chooses the shard, so it cannot change')
      : refusalAt('check.failed', at, 'cannot move to another shard', `The ${entity.name}`);
  }
}

/** The rows are locked. One that `guard` then does not find had changed before its lock was granted. */
export async function updateRows<Row extends NewRow & OldRow>(
  job: WriteJob,
  entity: Entity,
  rows: readonly Row[],
  guard?: Guard,
): Promise<(Row & { after: RowImage })[]> {
  if (rows.every(({ assignments }) => assignments.size === 0)) {
    if (guard) await checkStillThere(job, rows, guard);
    return rows.map((row) => ({ ...row, after: row.before }));
  }
  const statementFor = (part: readonly Row[]): Statement<ChangeLayout> => {
    const keys = identitiesOf(
      entity,
      part.map(({ before }) => before),
    );
    return updateStatement(
      job.reader.em,
      entity,
      keys,
      part.map(({ assignments }) => assignments),
      { guard, isPrepared: job.isPrepared },
    );
  };
  const places = await checkPlaces(job, entity, rows);
  const updated = await changeRows(job, rows, { kind: 'update', entity, statementFor });
  checkNewPlaces(entity, places, updated);
  const found = byIndex(updated, rows.length);
  return rows.map((row, index) => {
    const after = found[index]?.[0];
    if (!after) throw notFound(entity, row.at);
    checkSameShard(entity, row, after);
    return { ...row, after };
  });
}

/** Sets the soft-delete flag, which is an update like any other. */
export async function flagRows(
  job: WriteJob,
  entity: Entity,
  rows: readonly OldRow[],
  action: 'delete' | 'restore',
  guard?: Guard,
): Promise<RowImage[]> {
  const flag = typeWritesOf(entity).flag?.[action === 'delete' ? 'deleted' : 'active'];
  if (!flag) throw new Error(`${entity.name} has no flag to set.`);
  const given = new Map([[flag.column.fieldName, flag]]);
  const flagged = rows.map((row) => ({
    ...row,
    assignments: withUpdateFills(entity, given, job.reader.access.caller),
  }));
  return (await updateRows(job, entity, flagged, guard)).map(({ before, after }) => {
    noteChange(job, { entity, action, before, after });
    return after;
  });
}

/** A row that is about to be stored is inside the caller's scope if, and only if, a read finds it afterwards. */
export function outsideScope({ name }: Entity, at: InputPath): QueryError {
  return refusalAt('scope.outside', at, "would be outside the caller's scope", `The ${name}`);
}

export async function checkInScope(
  job: WriteJob,
  entity: Entity,
  rows: readonly { at: InputPath; after: RowImage }[],
): Promise<void> {
  const isFound = await areFound(
    job,
    guardFor(job, { entity }),
    rows.map(({ after }) => after),
  );
  const outside = rows.find((_, index) => !isFound[index]);
  if (outside) throw outsideScope(entity, outside.at);
}
