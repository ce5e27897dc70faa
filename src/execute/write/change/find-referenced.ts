import type { Relation } from '../../../model/entity.js';
import type { RowSet } from '../../../plan/condition.js';
import type { Reference } from '../../../plan/write/references.js';
import { throwViolations } from '../../../plan/write/write-checker.js';
import { MAX_VIOLATIONS } from '../../../request/limits.js';
import type { QueryError } from '../../../request/query-error.js';
import type { InputPath } from '../../../request/reasons.js';
import { byIndex, find, jobIn, keysOnly, rowsOf } from '../job.js';
import type { WriteJob } from '../job.js';
import { lockAgainstDeleting } from '../lock-rows.js';

/** The key in a reference's columns, and where in the input it came from. */
export interface Pointer {
  readonly at: InputPath;
  readonly key: readonly unknown[];
}

/** What a reference must lead to, and the refusal if it does not. */
export interface Demand {
  readonly reference: Reference;
  readonly rowSet: RowSet;
  /** The relation that it was sent through, whose `where` then holds too. */
  readonly via?: Relation;
  /** Keeps the rows that are found from being deleted until the commit. */
  readonly locks: boolean;
  readonly refusalAt: (at: InputPath) => QueryError;
}

/** Those that lead to no row. */
export async function unknownAmong(
  job: WriteJob,
  { reference: { columns, targets }, rowSet, via, locks }: Omit<Demand, 'refusalAt'>,
  pointers: readonly Pointer[],
): Promise<Pointer[]> {
  let unknown = pointers.filter(({ key }) => key.every((value) => value != null));
  for (const { entity, to } of via ? [{ entity: via.target, to: via.to }] : targets) {
    const by = { columns: to, typedAs: columns, areReferences: true, rows: unknown.map(({ key }) => key) };
    const lookup = { ...rowsOf(job, { entity, via }, rowSet), by, image: keysOnly([]) };
    const lock = locks ? lockAgainstDeleting(entity) : undefined;
    let found = await find(job, { ...lookup, lock });
    // The lock may have waited for a soft delete, which only a new snapshot shows.
    if (lock && entity.softDelete) found = await find(job, lookup);
    const known = byIndex(found);
    unknown = unknown.filter((_, index) => !known[index]);
  }
  return unknown;
}

export function refuseAll({ refusalAt }: Demand, pointers: readonly Pointer[]): void {
  throwViolations(pointers.slice(0, MAX_VIOLATIONS).flatMap(({ at }) => refusalAt(at).violations));
}

/** The rows must be there by the commit, whatever becomes of the rows that point at them. */
export function demandByCommit(job: WriteJob, demand: Demand, pointers: readonly Pointer[]): void {
  if (!pointers[0]) return;
  job.progress.deferredRefusal ??= demand.refusalAt(pointers[0].at);
  job.transaction.beforeCommit(async (transaction) => {
    refuseAll(demand, await unknownAmong(jobIn(job, transaction), demand, pointers));
  });
}

/** Whether PostgreSQL or MikroORM may hide a row that a reference leads to, even from a search of all the rows. */
export async function mayBeUnseen({ reader }: WriteJob, { targets }: Reference): Promise<boolean> {
  for (const { entity } of targets) {
    if (entity.table?.kind !== 'table' || entity.table.rowSecurity === 'on' || (await reader.hasOrmFilter(entity)))
      return true;
  }
  return false;
}
