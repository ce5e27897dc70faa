import type { Entity } from '../../model/entity.js';
import type { RecordSelection } from '../../plan/selection.js';
import type { WritePlan } from '../../plan/write/plan-write.js';
import type { InputPath } from '../../request/reasons.js';
import { recordsByKeyStatement } from '../../sql/build/find-statement.js';
import type { Guard } from '../../sql/build/find-statement.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { decodeRecord } from '../../sql/decode/decode-record.js';
import type { ListRecord } from '../../sql/decode/decode-record.js';
import { readRelated } from '../read-children.js';
import { deleteRows, lockForDeleting } from './delete-rows.js';
import { entityKeyOf, guardFor, identitiesOf } from './job.js';
import type { WriteJob } from './job.js';
import { lockByKey, lockMatches } from './lock-rows.js';
import { asNewRow, createRows, updateLocated } from './save-rows.js';
import { checkInScope, checkStillThere, flagRows, notFound, outsideScope } from './store-rows.js';
import { upsertRows } from './upsert-rows.js';
import { writeAudit } from './write-audit.js';

/** An author's own steps. Each gets the keys of the rows concerned. */
export interface Hooks {
  readonly before?: (keys: Record<string, unknown>[]) => Promise<void>;
  readonly after?: (keys: Record<string, unknown>[]) => Promise<void>;
}

/** What a write's resolver returns: the record, the records of a batch, or the count of a bulk write. */
export type WriteResult = Record<string, unknown> | Record<string, unknown>[] | { count: number };

interface Placed {
  readonly at: InputPath;
  readonly after: RowImage;
}

async function readRecords(
  job: WriteJob,
  entity: Entity,
  rows: readonly Placed[],
  selection: RecordSelection,
  deleted?: 'only',
): Promise<(ListRecord | undefined)[]> {
  const { reader } = job;
  const statement = recordsByKeyStatement(
    guardFor(job, { entity, deleted }).rows,
    identitiesOf(
      entity,
      rows.map(({ after }) => after),
    ),
    selection,
  );
  const records = rows.map((): ListRecord | undefined => undefined);
  const loaded = (await reader.run('records', statement)).map((row) => {
    const record = decodeRecord(statement.layout, row, reader.entityManager);
    records[Number(row[0]) - 1] = record;
    return { row, record, weight: 1 };
  });
  await readRelated(reader, loaded, statement.layout, selection, 1);
  return records;
}

/** Does the write up to its last change. It gives the rows, and for a delete by key the record as it was. */
async function change(
  job: WriteJob,
  plan: WritePlan,
  guard: Guard,
  hooks: Hooks,
): Promise<{ rows: Placed[]; records?: (ListRecord | undefined)[] }> {
  const { action, list, key } = plan.write;
  const { entity } = list;
  if (action === 'create' || action === 'upsert') {
    await hooks.before?.([]);
    return {
      rows: await (action === 'upsert'
        ? upsertRows(job, guard, plan)
        : createRows(
            job,
            entity,
            plan.rows.map((row) => asNewRow(job, row)),
          )),
    };
  }
  const removal = action === 'purge' ? 'purge' : action.startsWith('delete') ? 'delete' : undefined;
  const locking = removal ? lockForDeleting(entity, removal) : ({ lock: 'no key update' } as const);
  const isBulk = action.endsWith('Where');
  const located = isBulk
    ? (await lockMatches(job, guard, plan, locking)).flatMap((before) =>
        plan.rows.map((row) => ({ plan: row, before })),
      )
    : await lockByKey(
        job,
        guard,
        key.map(({ column }) => column),
        plan.rows,
        locking,
      );
  const at = [isBulk ? 'query' : 'key'];
  const old = located.map(({ before }) => ({ before, after: before, at: isBulk ? [] : at }));
  if (plan.isDryRun) return { rows: old };
  // A bulk write has tested its rows again under their locks. Any other does so as it changes them.
  const stillGuarded = isBulk ? undefined : guard;
  if (hooks.before && stillGuarded) await checkStillThere(job, old, guard);
  await hooks.before?.(old.map(({ before }) => entityKeyOf(entity, before)));

  if (action === 'restore')
    return { rows: (await flagRows(job, entity, old, 'restore', guard)).map((after) => ({ after, at })) };
  if (!removal) return { rows: await updateLocated(job, entity, located, stillGuarded) };
  const records = isBulk
    ? undefined
    : await readRecords(job, entity, old, plan.selection, guard.rows.deleted && 'only');
  await deleteRows(job, entity, old, { action: removal, guard: stillGuarded });
  const deleted = new Set(job.changes.flatMap((each) => (each.entity === entity ? (each.before ?? []) : [])));
  if (!isBulk && !old.every(({ before }) => deleted.has(before))) throw notFound(entity, at);
  return { rows: old.filter(({ before }) => deleted.has(before)), records };
}

/** Runs the statements of a write, in the job's transaction. */
export async function runWrite(job: WriteJob, plan: WritePlan, isChosen: boolean, hooks: Hooks): Promise<WriteResult> {
  const {
    action,
    list: { entity },
  } = plan.write;
  const deleted = action === 'restore' || action === 'purge' ? 'only' : undefined;
  const guard = { ...guardFor(job, { entity, deleted, isChosen }), where: plan.where };
  const { rows, records } = await change(job, plan, guard, hooks);
  if (plan.isDryRun) return { count: rows.length };

  const isBulk = action.endsWith('Where');
  const isRemoval = action === 'purge' || action.startsWith('delete');
  // Reading the records back tests the scope too, but that comes after the author's work.
  if (!isRemoval && (isBulk || hooks.after)) await checkInScope(job, entity, rows);
  await writeAudit(job);
  await hooks.after?.(rows.map(({ after }) => entityKeyOf(entity, after)));
  if (isBulk) return { count: rows.length };

  const read = (records ?? (await readRecords(job, entity, rows, plan.selection))).map((record, index) => {
    if (record) return record;
    throw (isRemoval ? notFound : outsideScope)(entity, rows[index]?.at ?? []);
  });
  return plan.isBatch ? read : (read[0] ?? {});
}
