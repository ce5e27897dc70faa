import { isDeepStrictEqual } from 'node:util';
import type { Column, Entity } from '../../../model/entity.js';
import { isMasked } from '../../../model/visibility.js';
import type { Assignments } from '../../../plan/write/assignment.js';
import type { NamedAction } from '../../../plan/write/resolve-action.js';
import { typeWritesOf } from '../../../plan/write/type-writes.js';
import { brokenRule } from '../../../plan/write/value-rules.js';
import type { QueryError } from '../../../request/query-error.js';
import type { RowTests } from '../../../sql/build/assignment-sql.js';
import { auditedImageOf, comparesInUpdate, isAudited } from '../../../sql/build/audited-values.js';
import { callStatement } from '../../../sql/build/call-statement.js';
import { insertStatement } from '../../../sql/build/insert-statement.js';
import type { RowFilter } from '../../../sql/build/list-rows.js';
import type { Returning } from '../../../sql/build/returned-record.js';
import { shardKeyOf } from '../../../sql/build/row-image.js';
import type { RowImage } from '../../../sql/build/row-image.js';
import { alreadyUpdatedStatement, updateStatement } from '../../../sql/build/update-statement.js';
import { attempt, byIndex, find, identitiesOf, missingFrom, rowsOf, stillAmong } from '../job.js';
import type { PlacedRow, WriteJob } from '../job.js';
import { isUniqueViolation, notFound, refusalAt } from '../write-faults.js';
import type { LockedRow, NewRow, StoredRow } from './change.js';
import { checkNewPlaces, checkPlaces } from './check-places.js';
import { runChange, runStatement } from './run-change.js';
import type { ReturnedRow } from './run-change.js';

// The statements that insert and update the rows of one table, with no regard to related rows.

type FilledRow = LockedRow & { readonly assignments: Assignments };

export function turnedAway(subject: string, at: PlacedRow['at']): QueryError {
  return refusalAt('check.failed', at, 'was turned away by a trigger', subject);
}

export function checkSums({ assignments, image }: StoredRow): void {
  for (const { kind, column, at = [] } of assignments.values()) {
    const rule = kind === 'add' ? brokenRule(column, image.value(column) ?? null) : undefined;
    if (rule !== undefined) throw refusalAt('value.rule', at, `must ${rule} after the addition`);
  }
}

/** A trigger may set a soft-delete flag back. */
export async function checkFlagged(job: WriteJob, entity: Entity, rows: readonly StoredRow[]): Promise<void> {
  if (!entity.table?.commands.intercepted.includes('UPDATE')) return;
  const [live] = await stillAmong(job, rowsOf(job, { entity }, 'everyonesLive'), rows);
  if (live) throw turnedAway(`Deleting the ${entity.name}`, live.at);
}

export async function insertRows(
  job: WriteJob,
  entity: Entity,
  rows: readonly NewRow[],
  { returning, stopsAtConflict, tests }: { returning?: Returning; stopsAtConflict?: boolean; tests: RowTests },
): Promise<StoredRow[]> {
  const insert = (inner: WriteJob): Promise<ReturnedRow[]> =>
    runChange(inner, rows, {
      kind: 'insert',
      entity,
      keepsError: stopsAtConflict ? isUniqueViolation : undefined,
      statementFor: (part) =>
        insertStatement(
          job.reader.em,
          entity,
          part.map(({ assignments }) => assignments),
          { returning, tests, isPrepared: job.isPrepared },
        ),
    });
  let returned: ReturnedRow[];
  try {
    returned = await (stopsAtConflict ? attempt(job, insert) : insert(job));
  } catch (error) {
    if (isUniqueViolation(error)) return [];
    throw error;
  }
  return rows.map(({ at, plan, assignments, linkToNewOwner }, index) => {
    const stored = returned.length === rows.length ? returned[index] : undefined;
    if (stored) return { at, plan, assignments, linkToNewOwner, ...stored };
    throw turnedAway(`A new ${entity.name}`, rows.length > 1 ? at.slice(0, 1) : at);
  });
}

/** The audited values of locked rows, by each row's place. */
export async function readAudited(
  job: WriteJob,
  entity: Entity,
  rows: readonly PlacedRow[],
): Promise<(RowImage | undefined)[]> {
  const by = identitiesOf(entity, rows);
  return byIndex(await find(job, { ...rowsOf(job, { entity }, 'all'), by, image: auditedImageOf(entity) }));
}

/** postgres_fdw would leave the row on its old shard, where no search by the new value looks. */
function checkSameShard(entity: Entity, { at, assignments, image }: FilledRow, after: RowImage): void {
  for (const column of shardKeyOf(entity)) {
    const assignment = assignments.get(column.fieldName);
    if (!assignment || isDeepStrictEqual(image.key(column), after.key(column))) continue;
    throw assignment.at
      ? refusalAt('check.failed', assignment.at, 'chooses the shard, so it cannot change')
      : refusalAt('check.failed', at, 'cannot move to another shard', `The ${entity.name}`);
  }
}

/** A row that cannot be changed would confirm any guess at a value that the caller may not read. */
function sendsSecret({ reader }: WriteJob, sent: Assignments | undefined): boolean {
  const isSecret = ({ rules }: Column): boolean => rules.writeOnly === true || isMasked(rules, reader.access.caller);
  return [...(sent?.values() ?? [])].some(({ column }) => isSecret(column));
}

/** Reads the rows that `filter` finds, by their places. `isCurrent` tells whether each holds what is meant for it. */
async function readMeant(
  job: WriteJob,
  entity: Entity,
  rows: readonly LockedRow[],
  meant: readonly Assignments[],
  filter?: RowFilter,
): Promise<Map<number, ReturnedRow>> {
  const statement = alreadyUpdatedStatement(job.reader.em, entity, identitiesOf(entity, rows), meant, filter);
  return new Map((await runStatement(job, 'lookup', statement)).map((row) => [row.image.index, row]));
}

/** The rows that hold, by PostgreSQL's own comparison, all that was sent for them. */
export async function unchangedAmong(
  job: WriteJob,
  entity: Entity,
  rows: readonly LockedRow[],
): Promise<Set<LockedRow>> {
  const meant = rows.map(({ sent }): Assignments => sent ?? new Map<string, never>());
  const found = await readMeant(job, entity, rows, meant);
  return new Set(rows.filter(({ sent }, index) => found.get(index)?.image.isCurrent && !sendsSecret(job, sent)));
}

/**
 * No row came back for these. A trigger may skip an update that changes nothing, and row-level security one of a row
 * that is sent back unchanged. So PostgreSQL is asked whether each row holds what was meant for it.
 */
async function readSkipped(
  job: WriteJob,
  entity: Entity,
  rows: readonly FilledRow[],
  filter: RowFilter | undefined,
  named: NamedAction | undefined,
): Promise<ReturnedRow[]> {
  // The version and the fills would change at any update, so they say nothing.
  const own = [typeWritesOf(entity).flag?.active, ...(named?.set ?? [])].map((each) => each?.column.fieldName);
  const meant = rows.map(
    ({ assignments }) => new Map([...assignments].filter(([name, { at }]) => at ?? own.includes(name))),
  );
  const found = await readMeant(job, entity, rows, meant, filter);
  return rows.map(({ at, image, sent }, index) => {
    const now = found.get(index);
    if (now?.image.isCurrent && !sendsSecret(job, sent)) return now;
    throw now && !image.isReadOnly ? turnedAway(`The change to the ${entity.name}`, at) : notFound(entity, at);
  });
}

/** Runs an action's database function for each of its rows. */
export async function callFunction(
  job: WriteJob,
  entity: Entity,
  name: string,
  rows: readonly StoredRow[],
): Promise<void> {
  const { key } = entity;
  await runChange(job, rows, {
    kind: 'call',
    entity,
    statementFor: (part) =>
      callStatement(job.reader.em, entity, name, { columns: key, rows: part.map(({ image }) => image.keys(key)) }),
  });
}

/** The rows are locked. One that `filter` then does not find had changed before its lock was granted. */
export async function updateRows(
  job: WriteJob,
  entity: Entity,
  rows: readonly FilledRow[],
  { filter, named, tests }: { filter?: RowFilter; named?: NamedAction; tests: RowTests },
): Promise<StoredRow[]> {
  if (rows.every(({ assignments }) => assignments.size === 0)) {
    const [gone] = filter ? await missingFrom(job, filter, rows) : [];
    if (gone) throw notFound(entity, gone.at);
    return rows.map((row) => ({ ...row, before: row.image }));
  }
  const old = isAudited(entity) && !comparesInUpdate(entity) ? await readAudited(job, entity, rows) : [];
  const places = await checkPlaces(job, entity, rows);
  const updated = await runChange(job, rows, {
    kind: 'update',
    entity,
    statementFor: (part) =>
      updateStatement(
        job.reader.em,
        entity,
        identitiesOf(entity, part),
        part.map(({ assignments }) => assignments),
        { filter, tests, isPrepared: job.isPrepared },
      ),
  });
  checkNewPlaces(entity, places, updated);
  const found = new Map(updated.map((each) => [rows[each.image.index], each]));
  const skipped = rows.filter((row) => !found.has(row));
  if (skipped.length > 0)
    (await readSkipped(job, entity, skipped, filter, named)).forEach((each, index) => found.set(skipped[index], each));
  return rows.flatMap((row, index) => {
    const { image, audited } = found.get(row) ?? {};
    if (!image) return [];
    checkSameShard(entity, row, image);
    return {
      ...row,
      before: row.image,
      image,
      audited: audited && { ...audited, before: audited.before ?? old[index] },
    };
  });
}
