import type { Entity } from '../../../model/entity.js';
import { isCircular, referencesOf } from '../../../plan/write/references.js';
import { textOf } from '../../../values/text-of.js';
import type { WriteJob } from '../job.js';
import { refusalAt } from '../write-faults.js';
import type { LockedRow } from './change.js';
import { demandByCommit, mayBeUnseen, refuseAll, unknownAmong } from './find-referenced.js';
import type { Demand, Pointer } from './find-referenced.js';

/** Tables with no foreign key often have one of these in place of NULL, as the root of a tree does. */
function pointsNowhere({ key }: Pointer): boolean {
  return key.some((value) => ['0', '-1', ''].includes(textOf(value)));
}

/** A restored row must not point at a deleted one. It sends no reference, so that row may be another caller's. */
export async function checkRestored(job: WriteJob, entity: Entity, rows: readonly LockedRow[]): Promise<void> {
  for (const reference of referencesOf(entity)) {
    const { columns, targets, enforced } = reference;
    if (enforced !== 'never' && !targets.some((target) => target.entity.softDelete)) continue;
    const pointers = rows
      .filter(({ next }) => !columns.some(({ fieldName }) => next?.has(fieldName)))
      .map(({ at, image }) => ({ at, key: image.keys(columns) }));
    const predicate = 'refers to a row that is deleted. Restore that first';
    const demand: Demand = {
      reference,
      rowSet: 'everyonesLive',
      locks: true,
      refusalAt: (at) => refusalAt('reference.unknown', at, predicate, `The ${entity.name}`),
    };
    const notLive = await unknownAmong(job, demand, pointers);
    const unseen = new Set(await unknownAmong(job, { reference, rowSet: 'all', locks: false }, notLive));
    // A row that is not seen at all may be there and live. Only without a foreign key can it have been purged.
    const mayBePurged = unseen.size > 0 && enforced === 'never' && !(await mayBeUnseen(job, reference));
    const deleted = notLive.filter((pointer) => !unseen.has(pointer) || (mayBePurged && !pointsNowhere(pointer)));
    // Rows that point at each other can be restored only together, by the writes of one transaction.
    if (job.isFollowed && isCircular(entity, reference)) demandByCommit(job, demand, deleted);
    else refuseAll(demand, deleted);
  }
}
