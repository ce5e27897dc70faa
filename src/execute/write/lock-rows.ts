import { identityOf } from '../../model/column-facts.js';
import type { Column, Entity } from '../../model/entity.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import type { WritePlan } from '../../plan/write/plan-write.js';
import { typeWritesOf } from '../../plan/write/type-writes.js';
import { faultAt, writeRefusal } from '../../request/query-error.js';
import type { InputPath } from '../../request/reasons.js';
import type { Guard, Search } from '../../sql/build/find-statement.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { areFound, byIndex, find, identitiesOf, idOf, keysOnly } from './job.js';
import type { WriteJob } from './job.js';
import { notFound } from './store-rows.js';

/** A row that was sent with its key, and what is stored for it. */
export interface Located {
  readonly plan: RowPlan;
  readonly before: RowImage;
}

export function versionsOf(entity: Entity, plans: readonly RowPlan[]): Search['versions'] {
  const { version: column } = typeWritesOf(entity);
  return column && { column, values: plans.map(({ version }) => version?.value ?? null) };
}

export function checkCurrent({ plan, before }: Located): void {
  if (!plan.version || before.isCurrent) return;
  throw faultAt(
    'STALE_VERSION',
    [...plan.at, 'version'],
    `The ${plan.shape.entity.name} has changed since that version was read. Read it again.`,
  );
}

export function checkDistinct(entity: Entity, rows: readonly Located[], placeOf: (plan: RowPlan) => InputPath): void {
  const seen = new Set<string>();
  for (const { plan, before } of rows) {
    if (seen.size < seen.add(idOf(entity, before)).size) continue;
    throw writeRefusal('unique.conflict', placeOf(plan), `This batch has the same ${entity.name} twice.`);
  }
}

function keyPlace({ at }: RowPlan): InputPath {
  return [...at, 'key'];
}

export function ambiguousKey({ name }: Entity, plan: RowPlan): Error {
  return writeRefusal('unique.conflict', keyPlace(plan), `This key matches more than one ${name}.`);
}

/** Locks the row of each key, among those that `guard` allows. */
export async function lockByKey(
  job: WriteJob,
  guard: Guard,
  columns: readonly Column[],
  plans: readonly RowPlan[],
  locking: Partial<Search>,
): Promise<Located[]> {
  const { entity } = guard.rows;
  const search = {
    ...guard,
    ...locking,
    by: { columns, rows: plans.map(({ key = [] }) => key) },
    versions: versionsOf(entity, plans),
  };
  async function locate(): Promise<Located[]> {
    const found = byIndex(await find(job, search), plans.length);
    return plans.map((plan, index) => {
      const [before, twin] = found[index] ?? [];
      if (twin) throw ambiguousKey(entity, plan);
      if (before) return { plan, before };
      throw notFound(entity, keyPlace(plan));
    });
  }
  let rows = await locate();
  // The write that it waited for may have hidden the row, which only a new snapshot shows.
  if (rows.some(({ plan, before }) => plan.version && !before.isCurrent)) rows = await locate();
  checkDistinct(entity, rows, keyPlace);
  rows.forEach(checkCurrent);
  return rows;
}

/** The rows that a bulk write matches. Unless it is a dry run, they are locked, and match still. */
export async function lockMatches(
  job: WriteJob,
  guard: Guard,
  { atMost, isDryRun }: WritePlan,
  locking: Partial<Search>,
): Promise<RowImage[]> {
  const { entity } = guard.rows;
  // A shard locks every row that it hands over, matching or not, so it is told the keys.
  const locksLater = entity.table?.isRemote === true;
  let matches = await find(job, {
    ...guard,
    ...(isDryRun || locksLater ? { image: keysOnly(isDryRun ? entity.key : identityOf(entity)) } : locking),
    limit: atMost + 1,
  });
  if (matches.length > atMost)
    throw writeRefusal(
      'atMost.exceeded',
      ['atMost'],
      `More than ${atMost} rows match. Narrow the query, or raise "atMost".`,
    );
  if (isDryRun) return matches;
  if (locksLater) matches = await find(job, { ...guard, ...locking, by: identitiesOf(entity, matches) });
  // Rows are changed by their keys, which would reach a twin that does not match.
  if (new Set(matches.map((image) => idOf(entity, image))).size < matches.length)
    throw writeRefusal('unique.conflict', ['query'], `The key of a match belongs to more than one ${entity.name}.`);
  const isFound = await areFound(job, guard, matches);
  return matches.filter((_, index) => isFound[index]);
}
