import { foreignKeyOf } from '../../catalog/catalog.js';
import type { Column, Entity } from '../../model/entity.js';
import { assignedValue } from '../../plan/write/assignment.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { hasColumn } from '../../plan/write/row-shape.js';
import { typeWritesOf } from '../../plan/write/type-writes.js';
import { throwViolations } from '../../plan/write/write-checker.js';
import { groupBy } from '../../request/group-by.js';
import { MAX_VIOLATIONS } from '../../request/limits.js';
import type { InputPath } from '../../request/reasons.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { textOf } from '../../values/text-of.js';
import { find, guardFor, keysOnly, lockAgainstDeleting } from './job.js';
import type { WriteJob } from './job.js';
import { NO_SUCH_ROW, refusalAt } from './write-faults.js';

interface Target {
  readonly entity: Entity;
  readonly to: readonly Column[];
}

/** Columns that point at a row, which the caller must be able to read as one of `targets`. */
interface Reference {
  readonly columns: readonly Column[];
  readonly targets: readonly Target[];
  /** A foreign key then locks the row that it points at. */
  readonly isEnforced: boolean;
}

export interface Referrer {
  readonly assignments: Assignments;
  readonly before?: RowImage;
  readonly after?: RowImage;
}

const known = new WeakMap<Entity, Reference[]>();

function candidatesOf(entity: Entity): (Target & { columns: readonly Column[]; rank: number })[] {
  const rankOf = ({ scope, softDelete }: Entity): number => (scope.length > 0 || softDelete ? 1 : 2);
  const declared = [...entity.relations.values()]
    .filter(({ pointsAtTarget }) => pointsAtTarget)
    .map(({ name, from, to, target }) => ({
      columns: from,
      entity: target,
      to,
      rank: name.startsWith('__') ? rankOf(target) : 0,
    }));
  const found = (entity.table?.foreignKeys ?? []).flatMap((key) =>
    entity.database.entities.flatMap((target) => {
      const columns = key.columns.flatMap((name) => entity.stored.get(name) ?? []);
      const to = key.references.flatMap((name) => target.stored.get(name) ?? []);
      const isMapped =
        target.table?.id === key.targetId && columns.length === key.columns.length && to.length === columns.length;
      return isMapped ? [{ columns, entity: target, to, rank: rankOf(target) }] : [];
    }),
  );
  return [...declared, ...found];
}

/** A relation says which type a foreign key leads to. Without one, the types that hide rows of its table decide. */
function referencesOf(entity: Entity): Reference[] {
  let references = known.get(entity);
  if (references) return references;
  const namesOf = (columns: readonly Column[]): string[] => columns.map(({ fieldName }) => fieldName);
  const groups = groupBy(candidatesOf(entity), ({ columns }) => JSON.stringify(namesOf(columns)));
  references = Array.from(groups.values(), (candidates) => {
    const best = Math.min(...candidates.map(({ rank }) => rank));
    const targets = [
      ...new Map(candidates.filter(({ rank }) => rank === best).map((each) => [each.entity, each])).values(),
    ];
    const columns = targets[0]?.columns ?? [];
    return {
      columns,
      targets,
      isEnforced: targets.every((target) => foreignKeyOf(entity.table, namesOf(columns), target.entity.table)),
    };
  });
  known.set(entity, references);
  return references;
}

/** Undefined where the database has yet to decide a column. */
function keyOf({ assignments, before, after }: Referrer, columns: readonly Column[]): unknown[] {
  return columns.map((column) => {
    const image = after ?? (assignments.has(column.fieldName) ? undefined : before);
    return image ? image.keys.get(column.fieldName) : assignedValue(assignments, column);
  });
}

/** A foreign key of several columns often shares one with the scope, which is not the one at fault. */
function placeOf({ assignments }: Referrer, { columns }: Reference, entity: Entity): InputPath | undefined {
  const scopes = typeWritesOf(entity).scopes.map(({ column }) => column);
  const sent = columns.flatMap(({ fieldName }) => assignments.get(fieldName) ?? []).filter(({ at }) => at);
  return (sent.find(({ column }) => !hasColumn(scopes, column)) ?? sent[0])?.at;
}

async function check(
  job: WriteJob,
  entity: Entity,
  reference: Reference,
  rows: readonly Referrer[],
  locks: boolean,
): Promise<void> {
  const { columns, targets } = reference;
  let unknown = rows.flatMap((row) => {
    const [at, key] = [placeOf(row, reference, entity), keyOf(row, columns)];
    return at && key.every((value) => value != null) ? [{ at, key }] : [];
  });
  for (const { entity: target, to } of targets) {
    const by = { columns: to, typedAs: columns, areReferences: true, rows: unknown.map(({ key }) => key) };
    const lock = locks ? lockAgainstDeleting(target) : undefined;
    const found = await find(job, { ...guardFor(job, { entity: target }), by, lock, image: keysOnly([]) });
    const indexes = new Set(found.map(({ index }) => index));
    unknown = unknown.filter((_, index) => !indexes.has(index));
  }
  // The same words as for a foreign key that fails, so that a hidden row cannot be told from a missing one.
  throwViolations(
    unknown.slice(0, MAX_VIOLATIONS).flatMap(({ at }) => refusalAt('reference.unknown', at, NO_SUCH_ROW).violations),
  );
}

/** The new rows that point at one of their own batch, which is not there until they all are. */
function pointingWithin(entity: Entity, { columns, targets }: Reference, rows: readonly Referrer[]): Set<Referrer> {
  const own = targets.find((target) => target.entity.table === entity.table);
  const fresh = own ? rows.filter(({ before }) => !before) : [];
  const sentIn = ({ assignments }: Referrer, parts: readonly Column[]): string =>
    JSON.stringify(keyOf({ assignments }, parts).map(textOf));
  const keys = new Set(fresh.map((row) => sentIn(row, own?.to ?? [])));
  return new Set(fresh.filter((row) => keys.has(sentIn(row, columns))));
}

export function sendsReference(entity: Entity, row: Referrer): boolean {
  return referencesOf(entity).some((reference) => placeOf(row, reference, entity) !== undefined);
}

/** Before the change, so that no other error can tell a hidden row from a missing one. */
export async function checkReferences(job: WriteJob, entity: Entity, rows: readonly Referrer[]): Promise<void> {
  for (const reference of referencesOf(entity)) {
    const later = pointingWithin(entity, reference, rows);
    await check(
      job,
      entity,
      reference,
      rows.filter((row) => !later.has(row)),
      !reference.isEnforced,
    );
  }
}

/** Again once the change holds its lock on the parent, whose soft delete may have come in between. */
export async function recheckReferences(job: WriteJob, entity: Entity, rows: readonly Referrer[]): Promise<void> {
  for (const reference of referencesOf(entity)) {
    const mayHaveGone = reference.targets.some((target) => target.entity.softDelete);
    const unchecked = pointingWithin(entity, reference, rows);
    const doubtful = rows.filter(
      (row) =>
        mayHaveGone || unchecked.has(row) || keyOf({ ...row, after: undefined }, reference.columns).includes(undefined),
    );
    await check(job, entity, reference, doubtful, false);
  }
}
