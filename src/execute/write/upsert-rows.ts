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
import { byIndex, find, guardFor, idOf } from './job.js';
import type { WriteJob } from './job.js';
import { checkDistinct } from './lock-rows.js';
import type { Located } from './lock-rows.js';
import { asNewRow, finishRows, updateLocated } from './save-rows.js';
import type { SavedRow } from './save-rows.js';
import { insertEach } from './store-rows.js';
import { refusalAt } from './write-faults.js';

type Candidate = ReturnType<typeof asNewRow> & { readonly key: readonly unknown[] };

/** A row can be deleted between the insert that met it and the lock. */
const MOST_ROUNDS = 3;

function taken({ on }: ResolvedWrite, { at }: Candidate): QueryError {
  return refusalAt('unique.conflict', [...at, on[0]?.name ?? ''], 'is taken by another row');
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

/** Inserts those that no other write has inserted first. Each batch takes them in the same order, so none deadlock. */
async function insertFree(
  job: WriteJob,
  entity: Entity,
  index: UniqueIndex,
  candidates: readonly Candidate[],
): Promise<SavedRow[]> {
  throwViolations(candidates.flatMap(({ violations }) => violations));
  await checkReferences(job, entity, candidates);
  const rows = candidates
    .map((row) => [JSON.stringify(row.key), row] as const)
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)))
    .map(([, row]) => row);
  const images = await insertEach(job, entity, rows, index);
  const inserted = new Map(images.map((image) => [idOf(entity, image), image]));
  const found = images.length === rows.length ? images : await lookUp(job, everyRow(job, entity), index, rows, 'none');
  return rows.flatMap((row, place) => {
    const id = found[place] && idOf(entity, found[place]);
    const after = inserted.get(id ?? '');
    inserted.delete(id ?? '');
    return after ? [{ ...row, after }] : [];
  });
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
    const [anyones, own] = [
      await lookUp(job, everyRow(job, entity), index, pending, 'none'),
      await lookUp(job, guard, index, pending, 'none'),
    ];
    const hidden = pending.find((_, place) => anyones[place] && !own[place]);
    if (hidden && round > 1) throw taken(write, hidden);
    const inserted = await insertFree(
      job,
      entity,
      index,
      pending.filter((_, place) => !anyones[place] && !own[place]),
    );
    created.push(...inserted);
    const done = new Set(inserted.map(({ plan }) => plan));
    const existing = pending.filter(({ plan }) => !done.has(plan));
    const locked = await lookUp(job, guard, index, existing, 'no key update');
    pending = existing.filter(({ plan }, place) => {
      const before = locked[place];
      return !before || !located.push({ plan, before });
    });
  }

  const all = [...created.map(({ plan, after }) => ({ plan, before: after })), ...located];
  const places = new Map(plans.map((plan, place) => [plan, place]));
  const inOrder = (a: { plan: RowPlan }, b: { plan: RowPlan }): number =>
    (places.get(a.plan) ?? 0) - (places.get(b.plan) ?? 0);
  checkDistinct(entity, all.sort(inOrder), ({ at }) => [...at, write.on[0]?.name ?? '']);
  await finishRows(job, entity, created);
  return [...created, ...(await updateLocated(job, entity, located, guard, matched))].sort(inOrder);
}
