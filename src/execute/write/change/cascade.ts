import { holdersOf, identityOf, isHeldByKey } from '../../../model/column-facts.js';
import type { Entity, Relation } from '../../../model/entity.js';
import { foreignKeyMessageFor } from '../../../model/messages.js';
import { restrictsReading } from '../../../model/resolve-rule.js';
import { maySelect } from '../../../model/visibility.js';
import { removesRow } from '../../../policy/policy.js';
import { MAX_RECORDS } from '../../../request/limits.js';
import { writeRefusal } from '../../../request/query-error.js';
import type { Keys } from '../../../sql/build/key-list.js';
import { find, hidesRows, idOf, keysOnly, rowsOf, stillAmong } from '../job.js';
import type { Route, WriteJob } from '../job.js';
import { lockFor, lockReadable } from '../lock-rows.js';
import type { Alteration, LockedRow } from './change.js';
import { policyBefore } from './policy-before.js';
import { lockWhereAllowed } from './remove-rows.js';

/** How far up a cascade a child's scope is followed through deleted parents. Each depth has its own statements. */
const MOST_ANCESTORS = 8;

type Delete = (job: WriteJob, deletion: Alteration) => Promise<unknown>;

export function hasDeleteRules({ relations }: Entity): boolean {
  return [...relations.values()].some(({ onDelete }) => onDelete);
}

function deletedOf({ progress: { deleted } }: WriteJob, entity: Entity): Set<string> {
  let ids = deleted.get(entity);
  if (!ids) deleted.set(entity, (ids = new Set<string>()));
  return ids;
}

/** The children that one relation gives the rows of a deletion, and what a cascade does to them. */
function childrenOf(relation: Relation, parents: Alteration): { route: Route; by: Keys; action: 'delete' | 'purge' } {
  const { entity, link } = holdersOf(relation);
  const { action, route, rows } = parents;
  const cascade = [relation, ...(route.cascade ?? [])].slice(0, MOST_ANCESTORS);
  // A soft delete would leave a child pointing at a parent that is gone for good.
  const goesForGood = removesRow(route.entity, action) && (action === 'purge' || isHeldByKey(relation));
  return {
    route: { entity, via: relation.pivot ? undefined : relation, cascade },
    by: { columns: link, typedAs: relation.from, rows: rows.map(({ image }) => image.keys(relation.from)) },
    action: entity.softDelete && goesForGood ? 'purge' : 'delete',
  };
}

/** One of the parents that has a child, of any caller, which this write does not delete. */
async function findUsed(job: WriteJob, relation: Relation, parents: Alteration): Promise<LockedRow | undefined> {
  const { pivot, target, onDelete } = relation;
  const { route, by, action } = childrenOf(relation, parents);
  const rowSet = onDelete === 'cascade' && action === 'purge' ? 'all' : 'everyonesLive';
  const deleted = deletedOf(job, route.entity);
  const image = keysOnly([...identityOf(route.entity), ...(pivot?.to ?? [])]);
  const found = await find(job, {
    ...rowsOf(job, route, rowSet),
    by,
    image,
    limit: pivot ? undefined : deleted.size + 1,
  });
  const children = found.filter((child) => !deleted.has(idOf(route.entity, child)));
  if (!pivot) return children[0] && parents.rows[children[0].index];
  // A link counts only while the row that it leads to does.
  const [linked] = await find(job, {
    ...rowsOf(job, { entity: target, via: relation }, rowSet),
    by: {
      columns: relation.to,
      typedAs: pivot.to,
      areReferences: true,
      rows: children.map((link) => link.keys(pivot.to)),
    },
    image: keysOnly([]),
    limit: 1,
  });
  return linked && parents.rows[children[linked.index]?.index ?? 0];
}

/** Locks the children that the caller can read, and that this write is not deleting yet. */
async function lockChildren(job: WriteJob, relation: Relation, parents: Alteration): Promise<Alteration> {
  const { route, by, action } = childrenOf(relation, parents);
  const lookup = lockFor(job, route, action);
  const deleted = deletedOf(job, route.entity);
  const found = await lockReadable(job, { ...lookup, by, limit: MAX_RECORDS + 1 });
  const children = found
    .filter((image) => !deleted.has(idOf(route.entity, image)))
    .map((image) => ({ image, at: parents.rows[image.index]?.at ?? [] }));
  const count = [...job.progress.deleted.values()].reduce((sum, { size }) => sum + size, children.length);
  if (count > MAX_RECORDS) {
    const message = `A delete may reach at most ${MAX_RECORDS} rows. Delete some of its children first.`;
    throw writeRefusal('batch.size', parents.rows[0]?.at ?? [], message);
  }
  const filter = { rows: lookup.rows, where: lookup.where };
  const rows = (await hidesRows(job, route)) ? await stillAmong(job, filter, children) : children;
  return { action, route, rows, known: 'readable' };
}

async function collect(job: WriteJob, relation: Relation, parents: Alteration): Promise<Alteration[]> {
  const children = await lockChildren(job, relation, parents);
  if (children.rows.length === 0) return [];
  await policyBefore(job, children, true);
  return [{ ...children, known: 'allowed', children: await collectChildren(job, children) }];
}

/** Finds and tests all that a cascade reaches before any of it goes, since a row's scope may lead through the others. */
async function collectChildren(job: WriteJob, parents: Alteration): Promise<Alteration[]> {
  const { entity } = parents.route;
  const deleted = deletedOf(job, entity);
  for (const { image } of parents.rows) deleted.add(idOf(entity, image));
  const cascading = [...entity.relations.values()].filter(({ onDelete }) => onDelete === 'cascade');
  if (cascading.length > 0 && removesRow(entity, parents.action)) await lockWhereAllowed(job, entity, parents.rows);
  const children: Alteration[] = [];
  for (const relation of cascading) children.push(...(await collect(job, relation, parents)));
  return children;
}

/**
 * Applies `onDelete` before rows are deleted. Their children go first, each under its own type's rules. It returns the
 * descendants in the same table that must go in one statement with them: those may point at each other in a ring.
 */
export async function releaseRows(job: WriteJob, parents: Alteration, deleteRows: Delete): Promise<LockedRow[]> {
  const { entity } = parents.route;
  let descendants: LockedRow[] = [];

  async function deleteEach(deletions: readonly Alteration[]): Promise<boolean> {
    for (const children of deletions) {
      if (children.route.entity === entity && removesRow(entity, parents.action))
        descendants = descendants.concat(children.rows, await releaseRows(job, children, deleteRows));
      else await deleteRows(job, children);
    }
    return deletions.length > 0;
  }

  await deleteEach(parents.children ?? (await collectChildren(job, parents)));
  for (const relation of entity.relations.values()) {
    const { onDelete, name, rules } = relation;
    if (!onDelete || (onDelete === 'cascade' && !restrictsReading(holdersOf(relation).entity))) continue;
    let used = await findUsed(job, relation, parents);
    // A child that a cascade left is someone else's, unless another write has restored it meanwhile.
    while (used && onDelete === 'cascade' && (await deleteEach(await collect(job, relation, parents))))
      used = await findUsed(job, relation, parents);
    const by = maySelect(rules, job.reader.access.caller) ? ` by its ${name}` : '';
    if (!used) continue;
    const message = foreignKeyMessageFor(holdersOf(relation).link, [entity]);
    throw writeRefusal('reference.used', used.at, message ?? `The ${entity.name} is in use${by}.`);
  }
  return descendants;
}
