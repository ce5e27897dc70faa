import { holdersOf, identityOf } from '../../model/column-facts.js';
import type { Column, Relation } from '../../model/entity.js';
import { assign, assignedValue } from '../../plan/write/assignment.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { withCreateFills } from '../../plan/write/complete-row.js';
import { tooManyLinks } from '../../plan/write/plan-row.js';
import type { SentLinks } from '../../plan/write/plan-row.js';
import { sharedScopes } from '../../plan/write/resolve-row.js';
import type { KeysField } from '../../plan/write/row-shape.js';
import { createWriteChecker, throwViolations } from '../../plan/write/write-checker.js';
import { MAX_BATCH_LINKS } from '../../request/limits.js';
import { keysOf } from '../../sql/build/row-image.js';
import type { ImageColumns, RowImage } from '../../sql/build/row-image.js';
import { deleteRows, lockForDeleting } from './delete-rows.js';
import { areFound, byIndex, find, guardFor, idOf, lockAgainstDeleting, noteChange, publicKeyOf } from './job.js';
import type { RowChange, WriteJob } from './job.js';
import { flagRows, insertRows } from './store-rows.js';
import type { NewRow, OldRow } from './store-rows.js';
import { NO_SUCH_ROW, refusalAt } from './write-faults.js';

type Pivot = NonNullable<Relation['pivot']>;

export interface LinkOwner {
  readonly sent: SentLinks;
  readonly after: RowImage;
  readonly change: RowChange;
}

/** The columns that a child or a link takes from its owner's row: the owner's key, and the scopes that both have. */
export function inheritedFrom(owner: RowImage, relation: Relation): Assignments {
  const { entity, link } = holdersOf(relation);
  const pairs = link.map((column, index): readonly [Column, Column | undefined] => [column, relation.from[index]]);
  const shared = relation.from[0] ? sharedScopes(entity, relation.from[0].entity) : [];
  return new Map(
    [...shared, ...pairs].map(([column, own]) => [
      column.fieldName,
      { column, kind: 'value', value: owner.keys.get(own?.fieldName ?? '') },
    ]),
  );
}

/** For each owner, the rows that it is to be linked to, by their `idOf`. */
async function findSent(
  job: WriteJob,
  { relation, key }: KeysField,
  owners: readonly LinkOwner[],
  image: ImageColumns,
): Promise<Map<string, RowImage>[]> {
  // The rows of a bulk write share one list.
  const sent = [...new Set(owners.map((owner) => owner.sent))].flatMap((links) =>
    links.keys.map((parts, index) => ({ links, parts, at: [...links.at, index] })),
  );
  const by = { columns: key.map(({ column }) => column), rows: sent.map(({ parts }) => parts) };
  const guard = guardFor(job, { entity: relation.target, via: relation });
  const lock = relation.target.softDelete && lockAgainstDeleting(relation.target);
  const found = byIndex(await find(job, { ...guard, by, image, lock }), sent.length);
  const targets = new Map<SentLinks, Map<string, RowImage>>();
  sent.forEach(({ links, at }, index) => {
    const target = found[index]?.[0];
    if (!target) throw refusalAt('reference.unknown', at, NO_SUCH_ROW);
    targets.set(links, (targets.get(links) ?? new Map<string, RowImage>()).set(idOf(relation.target, target), target));
  });
  return owners.map((owner) => targets.get(owner.sent) ?? new Map<string, RowImage>());
}

/** For each owner, the links that the caller can see, each with the row that it leads to. */
async function findStored(
  job: WriteJob,
  relation: Relation,
  pivot: Pivot,
  owners: readonly LinkOwner[],
  image: ImageColumns,
): Promise<{ link: RowImage; target: RowImage }[][]> {
  const stored = owners.map((): { link: RowImage; target: RowImage }[] => []);
  if (owners.every(({ change }) => !change.before)) return stored;
  const owned = {
    columns: pivot.from,
    typedAs: relation.from,
    rows: owners.map(({ after }) => keysOf(after, relation.from)),
  };
  const links = await find(job, {
    ...guardFor(job, { entity: pivot.entity }),
    by: owned,
    ...lockForDeleting(pivot.entity, 'delete'),
  });
  const by = {
    columns: relation.to,
    typedAs: pivot.to,
    areReferences: true,
    rows: links.map((link) => keysOf(link, pivot.to)),
  };
  for (const target of await find(job, { ...guardFor(job, { entity: relation.target, via: relation }), by, image })) {
    const link = links[target.index];
    if (link) stored[link.index]?.push({ link, target });
  }
  return stored;
}

/** A link that was soft-deleted comes back, since the join table may allow no second. */
async function addLinks(job: WriteJob, { entity, from, to }: Pivot, links: readonly NewRow[]): Promise<void> {
  const columns = [...from, ...to];
  const by = {
    columns,
    rows: links.map(({ assignments }) => columns.map((column) => assignedValue(assignments, column))),
  };
  const deleted = entity.softDelete
    ? await find(job, { ...guardFor(job, { entity, deleted: 'only' }), by, lock: 'no key update' })
    : [];
  const revived = byIndex(deleted, links.length).map(([before]) => before);
  if (deleted.length > 0)
    await flagRows(
      job,
      entity,
      revived.flatMap((before) => (before ? { before, at: links[before.index]?.at ?? [] } : [])),
      'restore',
    );

  const checker = createWriteChecker(entity, job.reader.access.caller);
  const shape = { entity, fields: [], add: [] };
  const fresh = links
    .filter((_, index) => !revived[index])
    .map(({ at, assignments }) => ({ at, assignments: withCreateFills(checker, shape, assignments, at) }));
  throwViolations(checker.violations);
  for (const { after, assignments } of await insertRows(job, entity, fresh))
    noteChange(job, { entity, action: 'create', after, assignments });
}

/** Makes the links that the caller can see those that it sent. The others stay as they are. */
export async function replaceLinks(job: WriteJob, field: KeysField, owners: readonly LinkOwner[]): Promise<void> {
  const { relation } = field;
  const { pivot, target } = relation;
  if (!pivot) return;
  if (owners.reduce((sum, { sent }) => sum + sent.keys.length, 0) > MAX_BATCH_LINKS)
    throw tooManyLinks(owners[0]?.sent.at ?? []);
  const image = { keys: [...identityOf(target), ...relation.to], values: target.key };
  const wanted = await findSent(job, field, owners, image);
  const stored = await findStored(job, relation, pivot, owners, image);

  const stale: OldRow[] = [];
  const missing: (NewRow & { target: RowImage })[] = [];
  owners.forEach(({ sent: { at }, after, change }, index) => {
    const [next = new Map<string, RowImage>(), links = []] = [wanted[index], stored[index]];
    const previous = new Map(links.map((each) => [idOf(target, each.target), each.target]));
    const count = stale.length + missing.length;
    for (const each of links) if (!next.has(idOf(target, each.target))) stale.push({ at, before: each.link });
    for (const [id, row] of next) {
      if (previous.has(id)) continue;
      const assignments = inheritedFrom(after, relation);
      pivot.to.forEach((column, place) =>
        assign(assignments, { column, kind: 'value', value: keysOf(row, relation.to)[place] }),
      );
      missing.push({ at, assignments, target: row });
    }
    const keysIn = (rows: Map<string, RowImage>): unknown[] =>
      Array.from(rows.values(), (row) => publicKeyOf(target, row));
    if (stale.length + missing.length > count) change.links.set(relation, [keysIn(previous), keysIn(next)]);
  });
  const distinct = new Map(stale.map((link) => [idOf(pivot.entity, link.before), link]));
  await deleteRows(job, pivot.entity, [...distinct.values()], { action: 'delete' });
  await addLinks(job, pivot, missing);
  if (!target.softDelete) return;
  // A soft delete that this write waited for does not trip a foreign key.
  const isFound = await areFound(
    job,
    guardFor(job, { entity: target, via: relation }),
    missing.map((link) => link.target),
  );
  const gone = missing.find((_, index) => !isFound[index]);
  if (gone) throw refusalAt('reference.unknown', gone.at, NO_SUCH_ROW);
}
