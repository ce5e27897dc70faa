import { identityOf } from '../../model/column-facts.js';
import type { Relation } from '../../model/entity.js';
import { foreignKeyMessageFor } from '../../model/messages.js';
import { assignedValue } from '../../plan/write/assignment.js';
import type { Assignments } from '../../plan/write/assignment.js';
import type { SentLinks } from '../../plan/write/plan-row.js';
import { enforcementOf } from '../../plan/write/references.js';
import type { KeysField } from '../../plan/write/row-shape.js';
import { groupBy } from '../../request/group-by.js';
import { MAX_RECORDS } from '../../request/limits.js';
import { writeRefusal } from '../../request/query-error.js';
import { withKeys } from '../../sql/build/row-image.js';
import type { QueryError } from '../../request/query-error.js';
import type { InputPath } from '../../request/reasons.js';
import type { ImageColumns, RowImage } from '../../sql/build/row-image.js';
import { changeRows } from './change/change-rows.js';
import type { ChangedRow, LinkChanges, NewRow } from './change/change-rows.js';
import { byIndex, find, idOf, missingFrom, publicKeyOf, rowsOf } from './job.js';
import type { PlacedRow, WriteJob } from './job.js';
import { lockAgainstDeleting, lockFor, lockReadable } from './lock-rows.js';
import { newRow } from './new-rows.js';
import { NO_SUCH_ROW, refusalAt } from './write-faults.js';

type Pivot = NonNullable<Relation['pivot']>;

interface LinkOwner {
  readonly sent: SentLinks;
  readonly row: ChangedRow;
}

/** The same for a hidden row as for a missing one. */
function unknownTarget({ from }: Relation, pivot: Pivot, at: InputPath): QueryError {
  const message = foreignKeyMessageFor(pivot.to, [...from.slice(0, 1).map(({ entity }) => entity), pivot.entity]);
  return refusalAt('reference.unknown', at, NO_SUCH_ROW, undefined, message);
}

/** For each list of keys, the rows that it names, by their `idOf`. The rows of a bulk write share one list. */
async function findSent(
  job: WriteJob,
  { relation, key }: KeysField,
  pivot: Pivot,
  owners: readonly LinkOwner[],
  image: ImageColumns,
): Promise<Map<SentLinks, Map<string, RowImage>>> {
  const { target } = relation;
  const named = new Map(owners.map(({ sent }) => [sent, new Map<string, RowImage>()]));
  const keys = [...named.keys()].flatMap((links) =>
    links.keys.map((parts, index) => ({ links, parts, at: [...links.at, index] })),
  );
  const by = { columns: key.map(({ column }) => column), rows: keys.map(({ parts }) => parts) };
  const isHeldByKey = !target.softDelete && enforcementOf(pivot.to, target) === 'immediately';
  const lock = isHeldByKey ? undefined : lockAgainstDeleting(target);
  const found = byIndex(await find(job, { ...rowsOf(job, { entity: target, via: relation }), by, image, lock }));
  keys.forEach(({ links, at }, index) => {
    const row = found[index];
    if (!row) throw unknownTarget(relation, pivot, at);
    named.get(links)?.set(idOf(target, row), row);
  });
  return named;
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
  if (owners.every(({ row }) => !row.before)) return stored;
  const owned = {
    columns: pivot.from,
    typedAs: relation.from,
    rows: owners.map(({ row }) => row.image.keys(relation.from)),
  };
  const deleting = lockFor(job, { entity: pivot.entity }, 'delete');
  const lookup = { ...deleting, image: withKeys(deleting.image, pivot.to) };
  const links = await lockReadable(job, { ...lookup, by: owned, limit: MAX_RECORDS + 1 });
  if (links.length > MAX_RECORDS)
    throw writeRefusal('batch.size', owners[0]?.sent.at ?? [], `A write may replace at most ${MAX_RECORDS} links.`);
  const by = {
    columns: relation.to,
    typedAs: pivot.to,
    areReferences: true,
    rows: links.map((link) => link.keys(pivot.to)),
  };
  for (const target of await find(job, { ...rowsOf(job, { entity: relation.target, via: relation }), by, image })) {
    const link = links[target.index];
    if (link) stored[link.index]?.push({ link, target });
  }
  return stored;
}

/** A link that was soft-deleted comes back, since the join table may allow no second. */
async function addLinks(job: WriteJob, { entity, from, to }: Pivot, links: readonly NewRow[]): Promise<void> {
  const [route, columns] = [{ entity }, [...from, ...to]];
  const by = {
    columns,
    rows: links.map(({ assignments }) => columns.map((column) => assignedValue(assignments, column))),
  };
  const deleted = byIndex(entity.softDelete ? await find(job, { ...lockFor(job, route, 'restore'), by }) : []);
  const revived = links.flatMap(({ at }, index) => (deleted[index] ? { at, image: deleted[index] } : []));
  await changeRows(job, { action: 'restore', route, rows: revived, isNew: true });
  await changeRows(job, { action: 'create', route, rows: links.filter((_, index) => !deleted[index]), areLinks: true });
}

/** Makes the links that the caller can see those that it sent. The others stay as they are. */
async function replaceLinks(
  job: WriteJob,
  field: KeysField,
  owners: readonly LinkOwner[],
  changes: Map<ChangedRow, LinkChanges>,
): Promise<void> {
  const { relation } = field;
  const { pivot, target } = relation;
  if (!pivot) return;
  const columns = { keys: [...identityOf(target), ...relation.to], values: target.key };
  const named = await findSent(job, field, pivot, owners, columns);
  const stored = await findStored(job, relation, pivot, owners, columns);
  const shape = { entity: pivot.entity, fields: [], add: [] };
  const keysIn = (rows: Map<string, RowImage>): unknown[] =>
    Array.from(rows.values(), (row) => publicKeyOf(target, row));

  const stale = new Map<string, PlacedRow>();
  const added: (PlacedRow & { link: NewRow })[] = [];
  owners.forEach(({ sent, row }, index) => {
    const { at } = sent;
    const [next = new Map<string, RowImage>(), links = []] = [named.get(sent), stored[index]];
    const previous = new Map(links.map((each) => [idOf(target, each.target), each.target]));
    const dropped = links.filter((each) => !next.has(idOf(target, each.target)));
    const missing = [...next].flatMap(([id, image]) => (previous.has(id) ? [] : image));
    for (const { link } of dropped) stale.set(idOf(pivot.entity, link), { at, image: link });
    for (const image of missing) {
      const key = image.keys(relation.to);
      const ends: Assignments = new Map(
        pivot.to.map((column, place) => [column.fieldName, { column, kind: 'value', value: key[place] }]),
      );
      added.push({ at, image, link: newRow(job, shape, ends, at, { relation, row }) });
    }
    if (dropped.length + missing.length === 0) return;
    changes.set(row, new Map(changes.get(row)).set(relation, [keysIn(previous), keysIn(next)]));
  });
  await changeRows(job, { action: 'delete', route: { entity: pivot.entity }, rows: [...stale.values()] });
  await addLinks(
    job,
    pivot,
    added.map(({ link }) => link),
  );
  // A soft delete that this write waited for does not trip a foreign key. The link itself may hide its row by a rule.
  const live = rowsOf(job, { entity: target, via: relation }, 'inScope');
  const [gone] = target.softDelete ? await missingFrom(job, live, added) : [];
  if (gone) throw unknownTarget(relation, pivot, gone.at);
}

/** What `changeRows` calls to store the links that came with rows. */
export function linkStore(job: WriteJob): (rows: readonly ChangedRow[]) => Promise<Map<ChangedRow, LinkChanges>> {
  return async (rows) => {
    const changes = new Map<ChangedRow, LinkChanges>();
    const owners = rows.flatMap((row) => row.plan?.links.map((sent) => ({ sent, row })) ?? []);
    for (const [field, own] of groupBy(owners, ({ sent }) => sent.field)) await replaceLinks(job, field, own, changes);
    return changes;
  };
}
