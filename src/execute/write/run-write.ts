import type { RecordSelection } from '../../plan/selection.js';
import type { WritePlan } from '../../plan/write/plan-write.js';
import type { InputPath } from '../../request/reasons.js';
import { recordsByKeyStatement } from '../../sql/build/find-statement.js';
import type { Guard } from '../../sql/build/find-statement.js';
import type { RowImage } from '../../sql/build/row-image.js';
import type { RecordLayout } from '../../sql/build/select-list.js';
import { decodeRecord } from '../../sql/decode/decode-record.js';
import type { ListRecord } from '../../sql/decode/decode-record.js';
import type { Row } from '../../sql/run/session.js';
import { readRelated } from '../read-children.js';
import { deleteRows, lockForDeleting } from './delete-rows.js';
import { entityKeyOf, guardFor, identitiesOf } from './job.js';
import type { WriteJob } from './job.js';
import { lockByKey, lockMatches } from './lock-rows.js';
import { concernsOwnRows, returningFor, updateDirectly } from './one-statement.js';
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

interface Found {
  readonly layout: RecordLayout;
  /** By the place of each among the write's rows. */
  readonly rows: readonly (Row | undefined)[];
}

function returnedBy(rows: readonly Placed[]): Found | undefined {
  const layout = rows[0]?.after.returned?.layout;
  if (!layout || rows.some(({ after }) => after.returned?.layout !== layout)) return undefined;
  return { layout, rows: rows.map(({ after }) => after.returned?.row) };
}

async function readBack(
  job: WriteJob,
  selection: RecordSelection,
  rows: readonly Placed[],
  deleted?: 'only',
): Promise<Found> {
  const { entity } = selection;
  const images = rows.map(({ after }) => after);
  const statement = recordsByKeyStatement(
    guardFor(job, { entity, deleted }).rows,
    identitiesOf(entity, images),
    selection,
  );
  const found = rows.map((): Row | undefined => undefined);
  for (const row of await job.reader.run('records', statement)) found[Number(row[0]) - 1] = row;
  return { layout: statement.layout, rows: found };
}

async function readRecords(
  job: WriteJob,
  selection: RecordSelection,
  placed: readonly Placed[],
  deleted?: 'only',
): Promise<(ListRecord | undefined)[]> {
  const { reader } = job;
  const { layout, rows } = returnedBy(placed) ?? (await readBack(job, selection, placed, deleted));
  const loaded = rows.map((row) => row && { row, record: decodeRecord(layout, row, reader.entityManager), weight: 1 });
  await readRelated(
    reader,
    loaded.filter((each) => each !== undefined),
    layout,
    selection,
    1,
  );
  return loaded.map((each) => each?.record);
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
  const isSimple = !hooks.before && !hooks.after && (await concernsOwnRows(job, plan));
  const updated = isSimple && action === 'update' && (await updateDirectly(job, plan, guard));
  if (updated) return { rows: [updated] };
  if (action === 'create' || action === 'upsert') {
    await hooks.before?.([]);
    return {
      rows: await (action === 'upsert'
        ? upsertRows(job, guard, plan)
        : createRows(
            job,
            entity,
            plan.rows.map((row) => asNewRow(job, row)),
            isSimple ? returningFor(job, plan) : undefined,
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
  const records = isBulk ? undefined : await readRecords(job, plan.selection, old, guard.rows.deleted && 'only');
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

  const read = (records ?? (await readRecords(job, plan.selection, rows))).map((record, index) => {
    if (record) return record;
    throw (isRemoval ? notFound : outsideScope)(entity, rows[index]?.at ?? []);
  });
  return plan.isBatch ? read : (read[0] ?? {});
}
