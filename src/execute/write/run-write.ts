import { tooManyLinks } from '../../plan/write/plan-row.js';
import type { WritePlan, WriteTarget } from '../../plan/write/plan-write.js';
import { MAX_BATCH_LINKS } from '../../request/limits.js';
import type { InputPath } from '../../request/reasons.js';
import type { RowImage } from '../../sql/build/row-image.js';
import type { ListRecord } from '../../sql/decode/decode-record.js';
import { changeRows } from './change/change-rows.js';
import type { ChangedRow } from './change/change-rows.js';
import { endWrite, outsideScope } from './change/end-write.js';
import { entityKeyOf, missingFrom } from './job.js';
import type { Route, WriteJob } from './job.js';
import { countMatches, lockByKey, lockFor, lockMatches } from './lock-rows.js';
import type { LocatedRow } from './lock-rows.js';
import { plannedRow } from './new-rows.js';
import { partsOf } from './parts.js';
import { readRecords } from './read-records.js';
import { linkStore } from './replace-links.js';
import { rowsToUpdate, saveChildren } from './save-rows.js';
import { upsertRows } from './upsert-rows.js';
import { notFound } from './write-faults.js';

/** An author's own steps. Each gets the keys of the rows concerned. */
export interface Hooks {
  readonly before?: (keys: Record<string, unknown>[]) => Promise<void>;
  readonly after?: (keys: Record<string, unknown>[]) => Promise<void>;
}

/** What a write's resolver returns: the record, the records of a batch, or the count of a bulk write. */
export type WriteResult = Record<string, unknown> | Record<string, unknown>[] | { count: number };

/** A write, with all that it runs on. */
interface Write<Plan extends WritePlan = WritePlan> {
  readonly job: WriteJob;
  readonly plan: Plan;
  readonly route: Route;
  readonly hooks: Hooks;
}

type TargetedPlan = Extract<WritePlan, { target: WriteTarget }>;
type Images = readonly { readonly image: RowImage }[];

const AT_KEY: InputPath = ['key'];
const AT_ROOT: InputPath = [];

async function callHook({ route, hooks }: Write, step: keyof Hooks, rows: Images): Promise<void> {
  await hooks[step]?.(rows.map(({ image }) => entityKeyOf(route.entity, image)));
}

async function end(write: Write, rows: Images): Promise<void> {
  await endWrite(write.job);
  await callHook(write, 'after', rows);
}

async function lockKeys(write: Write<TargetedPlan>): Promise<LocatedRow[]> {
  const { job, plan, route, hooks } = write;
  const lookup = lockFor(job, route, plan.kind);
  const key = plan.write.key.map(({ column }) => column);
  const located = await lockByKey(job, lookup, key, plan.rows);
  // The author's step must not see a row that was hidden while the lock waited.
  if (hooks.before && (await missingFrom(job, { rows: lookup.rows, where: lookup.where }, located)).length > 0)
    throw notFound(route.entity, AT_KEY);
  await callHook(write, 'before', located);
  return located;
}

/** Stores the rows of any write that returns them as they then are. */
async function storeRows(write: Write): Promise<ChangedRow[]> {
  const { job, plan, route, hooks } = write;
  const { entity } = route;
  // The author's last step comes before the records are read, so it cannot rely on that to test the policy.
  const selection = hooks.after ? undefined : plan.selection;
  const storing = { route, selection, storeLinks: linkStore(job) };
  if (!plan.target) {
    await callHook(write, 'before', []);
    if (plan.kind === 'upsert') return upsertRows(job, route, plan, selection);
    return changeRows(job, { ...storing, action: 'create', rows: plan.rows.map((row) => plannedRow(job, row)) });
  }
  const lock = (): Promise<LocatedRow[]> => lockKeys({ ...write, plan });
  if (plan.kind === 'restore') {
    const rows = (await lock()).map(({ image }) => ({ at: AT_KEY, image }));
    return changeRows(job, { ...storing, action: 'restore', rows });
  }
  const update = { ...storing, action: 'update' } as const;
  const lockForUpdate = async (): ReturnType<typeof rowsToUpdate> => rowsToUpdate(job, entity, await lock());
  const [only, second] = plan.rows;
  if (!only || second || hooks.before || hooks.after)
    return changeRows(job, { ...update, rows: await lockForUpdate() });
  return changeRows(job, {
    ...update,
    plan: only,
    key: plan.write.key.map(({ column }) => column),
    lock: lockForUpdate,
  });
}

async function save(write: Write): Promise<ListRecord[]> {
  const { job, plan, route } = write;
  const rows = await storeRows(write);
  await saveChildren(job, rows);
  await end(write, rows);
  return readRecords(job, plan.selection, rows, (row) => outsideScope(job, route, row));
}

/** It gives the record as it was. */
async function deleteByKey(write: Write<TargetedPlan>): Promise<ListRecord[]> {
  const { job, plan, route } = write;
  const rows = (await lockKeys(write)).map(({ image }) => ({ at: AT_KEY, image }));
  const gone = (): Error => notFound(route.entity, AT_KEY);
  const records = await readRecords(job, plan.selection, rows, gone, plan.kind === 'purge' ? 'deleted' : undefined);
  if ((await changeRows(job, { action: plan.kind, route, rows })).length < rows.length) throw gone();
  await end(write, rows);
  return records;
}

/** It holds the keys of all the matches. Anything else about them is read, and dropped again, part by part. */
async function changeMatches(write: Write<TargetedPlan>, atMost: number): Promise<number> {
  const { job, plan, route } = write;
  const matches = await lockMatches(job, lockFor(job, route, plan.kind), atMost);
  await callHook(write, 'before', matches);
  const [sent] = plan.rows;
  if (plan.kind !== 'update' || !sent) {
    const rows = matches.map(({ image }) => ({ at: AT_ROOT, image }));
    const deleted = await changeRows(job, { action: plan.kind, route, rows, isTested: true });
    await end(write, deleted);
    return deleted.length;
  }
  const tooMany = sent.links.find(({ keys }) => keys.length * matches.length > MAX_BATCH_LINKS);
  if (tooMany) throw tooManyLinks(tooMany.at);
  const planned = matches.map(({ image }) => ({ image, plan: sent, sent: sent.assignments }));
  for (const part of partsOf(route.entity, planned)) {
    const rows = await rowsToUpdate(job, route.entity, part);
    await changeRows(job, { action: 'update', route, rows, isTested: true, storeLinks: linkStore(job) });
  }
  await end(write, matches);
  return matches.length;
}

/** Runs the statements of a write, in the job's transaction. */
export async function runWrite(job: WriteJob, plan: WritePlan, isChosen: boolean, hooks: Hooks): Promise<WriteResult> {
  const route = { entity: plan.write.list.entity, where: plan.where, isChosen };
  const write = { job, route, hooks };
  if (plan.target && plan.target.by === 'query') {
    const { atMost, isDryRun } = plan.target;
    if (isDryRun) return { count: await countMatches(job, lockFor(job, route, plan.kind), atMost) };
    return { count: await changeMatches({ ...write, plan }, atMost) };
  }
  const records = await (plan.kind === 'delete' || plan.kind === 'purge'
    ? deleteByKey({ ...write, plan })
    : save({ ...write, plan }));
  return plan.isBatch ? records : (records[0] ?? {});
}
