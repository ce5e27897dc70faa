import type { Entity } from '../../model/entity.js';
import { assignedValue } from '../../plan/write/assignment.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import type { WritePlan } from '../../plan/write/plan-write.js';
import type { ResolvedWrite } from '../../plan/write/resolve-writes.js';
import { columnsOfField } from '../../plan/write/row-shape.js';
import { noUniqueIndex, uniqueIndexOn } from '../../plan/write/unique-index.js';
import type { UniqueIndex } from '../../plan/write/unique-index.js';
import { throwViolations } from '../../plan/write/write-checker.js';
import { QueryError } from '../../request/query-error.js';
import type { Guard, Search } from '../../sql/build/find-statement.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { checkReferences } from './check-references.js';
import { areFound, byIndex, find, guardFor, idOf } from './job.js';
import type { WriteJob } from './job.js';
import { checkDistinct } from './lock-rows.js';
import type { Located } from './lock-rows.js';
import { asNewRow, finishRows, updateLocated } from './save-rows.js';
import type { SavedRow } from './save-rows.js';
import { insertEach } from './store-rows.js';
import { refusalAt } from './write-faults.js';

type Candidate = ReturnType<typeof asNewRow> & { readonly key: readonly unknown[] };

/** A row can be deleted between the insert that met it and the lock. One that outlasts these is someone else's. */
const MOST_ROUNDS = 3;

function taken({ on }: ResolvedWrite, row: Candidate | undefined): QueryError {
  return refusalAt('unique.conflict', [...(row?.at ?? []), on[0]?.name ?? ''], 'is taken by another row');
}

function without(candidates: readonly Candidate[], done: readonly { plan: RowPlan }[]): Candidate[] {
  const plans = new Set(done.map(({ plan }) => plan));
  return candidates.filter(({ plan }) => !plans.has(plan));
}

async function lookUp(
  job: WriteJob,
  guard: Guard,
  index: UniqueIndex,
  rows: readonly Candidate[],
  lock: Search['lock'],
): Promise<(RowImage | undefined)[]> {
  const by = { columns: index.parts.map(({ column }) => column), rows: rows.map(({ key }) => key) };
  return byIndex(await find(job, { ...guard, by, index, lock }), rows.length).map(([image]) => image);
}

function everyRow(job: WriteJob, entity: Entity): Guard {
  return guardFor(job, { entity, deleted: 'any', unscoped: true });
}

/** Every batch inserts in this order, so that none deadlock. It ignores letter case, as an index may. */
function inInsertOrder(candidates: readonly Candidate[]): Candidate[] {
  const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
  return candidates
    .map((row) => ({ row, text: JSON.stringify(row.key) }))
    .sort((a, b) => compare(a.text.toLowerCase(), b.text.toLowerCase()) || compare(a.text, b.text))
    .map(({ row }) => row);
}

/** Inserts those that no other write has inserted first. */
async function insertFree(
  job: WriteJob,
  write: ResolvedWrite,
  index: UniqueIndex,
  candidates: readonly Candidate[],
): Promise<SavedRow[]> {
  const { entity } = write.list;
  throwViolations(candidates.flatMap(({ violations }) => violations));
  await checkReferences(job, entity, candidates);
  const rows = inInsertOrder(candidates);
  const images = await insertEach(job, entity, rows, { unless: index });
  const found = images.length === rows.length ? images : await lookUp(job, everyRow(job, entity), index, rows, 'none');
  const unclaimed = new Map(images.map((image) => [idOf(entity, image), image]));
  const claimed = found.map((image) => {
    const after = image && unclaimed.get(idOf(entity, image));
    if (after) unclaimed.delete(idOf(entity, after));
    return after;
  });
  // A partial index does not find the rows that it leaves out. They came back in the order given.
  const [unindexed, unfound] = [[...unclaimed.values()], rows.filter((_, place) => !found[place])];
  if (unindexed.length > 0 && unindexed.length !== unfound.length) throw taken(write, unfound[0] ?? rows[0]);
  return rows.flatMap((row, place) => {
    const after = found[place] ? claimed[place] : unindexed.shift();
    return after ? [{ ...row, after }] : [];
  });
}

/** Locks the rows that exist, and that the caller can still read once it has them. */
async function lockExisting(
  job: WriteJob,
  guard: Guard,
  index: UniqueIndex,
  rows: readonly Candidate[],
): Promise<Located[]> {
  const images = await lookUp(job, guard, index, rows, 'no key update');
  const locked = rows.flatMap(({ plan }, place) => (images[place] ? [{ plan, before: images[place] }] : []));
  const isFound = await areFound(
    job,
    guard,
    locked.map(({ before }) => before),
  );
  return locked.filter((_, place) => isFound[place]);
}

/** Rows come back in the order sent. No lock is taken until the inserts are done, since those may wait. */
export async function upsertRows(job: WriteJob, guard: Guard, { write, rows: plans }: WritePlan): Promise<SavedRow[]> {
  const { entity } = write.list;
  const matched = write.on.flatMap(columnsOfField);
  const index = uniqueIndexOn(entity, matched);
  if (!index) throw new TypeError(noUniqueIndex(entity, matched));
  const candidates = plans.map((plan): Candidate => {
    const row = asNewRow(job, plan);
    const key = index.parts.map(({ column }) => assignedValue(row.assignments, column));
    if (key.includes(undefined)) throwViolations(row.violations);
    return { ...row, key };
  });

  const created: SavedRow[] = [];
  const located: Located[] = [];
  let pending = candidates;
  for (let round = 1; pending[0]; round++) {
    if (round > MOST_ROUNDS) throw taken(write, pending[0]);
    const anyones = await lookUp(job, everyRow(job, entity), index, pending, 'none');
    const free = pending.filter((_, place) => !anyones[place]);
    const inserted = await insertFree(job, write, index, free);
    const locked = await lockExisting(job, guard, index, without(pending, inserted));
    created.push(...inserted);
    located.push(...locked);
    pending = without(pending, [...inserted, ...locked]);
  }

  const all = [...created.map(({ plan, after }) => ({ plan, before: after })), ...located];
  const places = new Map(plans.map((plan, place) => [plan, place]));
  const inOrder = (a: { plan: RowPlan }, b: { plan: RowPlan }): number =>
    (places.get(a.plan) ?? 0) - (places.get(b.plan) ?? 0);
  checkDistinct(entity, all.sort(inOrder), ({ at }) => [...at, write.on[0]?.name ?? '']);
  await finishRows(job, entity, created);
  return [...created, ...(await updateLocated(job, entity, located, undefined, matched))].sort(inOrder);
}
