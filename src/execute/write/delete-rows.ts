import { systemColumn } from '../../model/apply-catalog.js';
import { holdersOf, identityOf, isHeldByKey } from '../../model/column-facts.js';
import type { Column, Entity, Relation } from '../../model/entity.js';
import { maySelect } from '../../model/visibility.js';
import { MAX_RECORDS } from '../../request/limits.js';
import { faultAt, writeRefusal } from '../../request/query-error.js';
import type { ChangeLayout } from '../../sql/build/assignment-sql.js';
import { deleteStatement } from '../../sql/build/delete-statement.js';
import type { Guard, Search } from '../../sql/build/find-statement.js';
import type { Keys } from '../../sql/build/key-list.js';
import { imageColumnsOf, keysOf } from '../../sql/build/row-image.js';
import type { RowImage } from '../../sql/build/row-image.js';
import type { Statement } from '../../sql/build/statement.js';
import { changeRows } from './change-rows.js';
import { checkPlaces } from './check-places.js';
import { byIndex, canLock, find, guardFor, idOf, identitiesOf, keysOnly, noteChange } from './job.js';
import type { WriteJob } from './job.js';
import { checkStillThere, flagRows, notFound } from './store-rows.js';
import type { OldRow } from './store-rows.js';

export interface Deletion {
  /** `purge` deletes for good, whatever the type. */
  readonly action: 'delete' | 'purge';
  readonly guard?: Guard;
  /** The rows that this write is deleting already, by `seenId`. */
  readonly seen?: Set<string>;
  /** Takes the rows that are to go in one statement with their parents, in the same table. */
  readonly withParents?: OldRow[][];
}

const rowVersions = new WeakMap<Entity, Column>();

/** PostgreSQL's own mark of a row's version. It stands in for a lock where the role cannot take one. */
function rowVersionOf(entity: Entity): Column {
  let column = rowVersions.get(entity);
  if (!column) rowVersions.set(entity, (column = systemColumn(entity, 'xmin')));
  return column;
}

function isSoft(entity: Entity, action: Deletion['action']): boolean {
  return action === 'delete' && entity.softDelete !== undefined;
}

/** How to find rows that are then to be deleted. */
export function lockForDeleting(entity: Entity, action: Deletion['action']): Pick<Search, 'lock' | 'image'> {
  const image = imageColumnsOf(entity);
  if (isSoft(entity, action) || canLock(entity)) return { lock: 'update', image };
  return { lock: 'none', image: { ...image, keys: [...image.keys, rowVersionOf(entity)] } };
}

function seenId(entity: Entity, image: RowImage): string {
  return `${entity.id} ${idOf(entity, image)}`;
}

/** Rows of any caller keep their parent from being deleted, unless this write deletes them too. */
async function checkUnused(
  job: WriteJob,
  relation: Relation,
  rows: readonly OldRow[],
  by: Keys,
  seen: Set<string>,
): Promise<void> {
  const { pivot, target, name } = relation;
  const { entity } = holdersOf(relation);
  const everyones = guardFor(job, { entity, via: pivot ? undefined : relation, unscoped: true });
  const image = keysOnly([...identityOf(entity), ...(pivot?.to ?? [])]);
  let users = (await find(job, { ...everyones, by, image, limit: pivot ? undefined : seen.size + 1 })).filter(
    (user) => !seen.has(seenId(entity, user)),
  );
  if (pivot) {
    const linked = {
      columns: relation.to,
      typedAs: pivot.to,
      areReferences: true,
      rows: users.map((link) => keysOf(link, pivot.to)),
    };
    const [live] = await find(job, {
      ...guardFor(job, { entity: target, via: relation, unscoped: true }),
      by: linked,
      image: keysOnly([]),
      limit: 1,
    });
    users = live ? users.slice(live.index) : [];
  }
  const used = users[0] && rows[users[0].index];
  const owner = relation.from[0]?.entity.name ?? '';
  if (used)
    throw writeRefusal(
      'reference.used',
      used.at,
      `The ${owner} is in use${maySelect(relation.rules, job.reader.access.caller) ? ` by its ${name}` : ''}.`,
    );
}

async function cascade(
  job: WriteJob,
  relation: Relation,
  rows: readonly OldRow[],
  by: Keys,
  isParentKept: boolean,
  { action, seen, withParents }: Required<Omit<Deletion, 'guard'>>,
): Promise<void> {
  const { entity } = holdersOf(relation);
  const own = entity.softDelete && !isParentKept && (action === 'purge' || isHeldByKey(relation)) ? 'purge' : 'delete';
  const guard = guardFor(job, {
    entity,
    via: relation.pivot ? undefined : relation,
    // This reaches the children whose scope leads through the parent, which a purge finds deleted.
    deleted: own === 'purge' || (action === 'purge' && !entity.softDelete) ? 'any' : undefined,
  });
  const found = await find(job, { ...guard, by, ...lockForDeleting(entity, own), limit: MAX_RECORDS + 1 });
  const children = found
    .filter((child) => !seen.has(seenId(entity, child)))
    .map((before) => ({ before, at: rows[before.index]?.at ?? [] }));
  if (seen.size + children.length > MAX_RECORDS) {
    throw writeRefusal(
      'batch.size',
      rows[0]?.at ?? [],
      `A delete may reach at most ${MAX_RECORDS} rows. Delete some of its children first.`,
    );
  }
  // Rows of one table may point at each other in a ring, or across levels, so no order of statements would do.
  const isTogether = !isParentKept && entity === relation.from[0]?.entity;
  await deleteRows(job, entity, children, {
    action: own,
    guard,
    seen,
    withParents: isTogether ? withParents : undefined,
  });
}

async function remove(
  job: WriteJob,
  entity: Entity,
  rows: readonly OldRow[],
  { action, guard }: Deletion,
): Promise<void> {
  const isLocked = canLock(entity);
  const columns = [...identityOf(entity), ...(isLocked ? [] : [rowVersionOf(entity)])];
  const statementFor = (part: readonly OldRow[]): Statement<ChangeLayout> =>
    deleteStatement(job.reader.em, entity, { columns, rows: part.map(({ before }) => keysOf(before, columns)) }, guard);
  await checkPlaces(job, entity, rows);
  const deleted = byIndex(await changeRows(job, rows, { kind: 'delete', entity, statementFor }), rows.length);
  const missed = rows.filter((_, index) => deleted[index]?.length === 0);
  for (const [index, { before }] of rows.entries())
    if (deleted[index]?.length) noteChange(job, { entity, action, before });
  if (!missed[0]) return;

  const by = identitiesOf(
    entity,
    missed.map(({ before }) => before),
  );
  const [left] = await find(job, {
    ...guardFor(job, { entity, deleted: 'any' }),
    by,
    ...lockForDeleting(entity, 'purge'),
  });
  const row = left && missed[left.index];
  if (row && !isLocked && row.before.keys.get('xmin') !== left.keys.get('xmin')) {
    throw faultAt('STALE_VERSION', row.at, `The ${entity.name} changed while it was being deleted. Read it again.`);
  }
  // What is gone all the same went with a row that this write deleted before it, or with another write.
  if (row) throw notFound(entity, row.at);
}

/** The rows were found by `lockForDeleting`. Their children go first, each under its own type's rules. */
export async function deleteRows(
  job: WriteJob,
  entity: Entity,
  rows: readonly OldRow[],
  deletion: Deletion,
): Promise<void> {
  if (rows.length === 0) return;
  const { action, guard, seen = new Set<string>() } = deletion;
  const isKept = isSoft(entity, action);
  const levels = deletion.withParents ?? [];
  levels.push([...rows]);
  for (const { before } of rows) seen.add(seenId(entity, before));
  const relations = [...entity.relations.values()].filter(({ onDelete }) => onDelete);
  const keysFor = (relation: Relation): Keys => ({
    columns: holdersOf(relation).link,
    typedAs: relation.from,
    rows: rows.map(({ before }) => keysOf(before, relation.from)),
  });
  // Its conditions may be about the very children that go first.
  if (guard && relations.length > 0) await checkStillThere(job, rows, guard);
  for (const relation of relations.filter(({ onDelete }) => onDelete === 'cascade')) {
    await cascade(job, relation, rows, keysFor(relation), isKept, { action, seen, withParents: levels });
  }
  // After a cascade, what is left is someone else's.
  for (const relation of relations.filter(
    (each) => each.onDelete === 'restrict' || holdersOf(each).entity.scope.length > 0,
  )) {
    await checkUnused(job, relation, rows, keysFor(relation), seen);
  }
  const stillGuarded = relations.length > 0 ? undefined : guard;
  if (isKept) await flagRows(job, entity, rows, 'delete', stillGuarded);
  else if (!deletion.withParents) await remove(job, entity, levels.flat(), { action, guard: stillGuarded });
}
