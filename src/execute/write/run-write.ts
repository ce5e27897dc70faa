import { holdersOf } from '../../model/column-facts.js';
import type { Entity } from '../../model/entity.js';
import { hasPolicy } from '../../model/resolve-rule.js';
import { checkLinkCount } from '../../plan/write/plan-row.js';
import type { WritePlan, WriteTarget } from '../../plan/write/plan-write.js';
import type { InputPath } from '../../request/reasons.js';
import type { RowImage } from '../../sql/build/row-image.js';
import type { ListRecord } from '../../sql/decode/decode-record.js';
import { changeRows, checkPolicyBefore, hasRulesBefore } from './change/change-rows.js';
import type { Alteration, ChangedRow } from './change/change-rows.js';
import { endWrite, outsideScope } from './change/end-write.js';
import { entityKeyOf, rehearse } from './job.js';
import type { Route, WriteJob } from './job.js';
import { findMatches, lockByKey, lockFor, lockMatches } from './lock-rows.js';
import { plannedRow } from './new-rows.js';
import { updatePartsOf } from './parts.js';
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

/** Locks the rows of the keys. The author's step sees them only once the policy before has passed them. */
async function lockKeys(write: Write<TargetedPlan>): Promise<Alteration> {
  const { job, plan, route, hooks } = write;
  const {
    kind: action,
    write: { key, named },
  } = plan;
  const columns = key.map(({ column }) => column);
  const located = await lockByKey(job, lockFor(job, route, action), columns, plan.rows);
  const rows =
    action === 'update'
      ? await rowsToUpdate(job, route.entity, located)
      : located.map(({ image }) => ({ at: AT_KEY, image }));
  const change = { action, route, named, rows };
  if (hooks.before) await checkPolicyBefore(job, change);
  await callHook(write, 'before', rows);
  return change;
}

/** Stores the rows of any write that returns them as they then are. */
async function storeRows(write: Write): Promise<ChangedRow[]> {
  const { job, plan, route, hooks } = write;
  const { key, named } = plan.write;
  // Reading the records tests the scope, but too late for the author's last step, and an action's may be hidden.
  const selection = hooks.after || named ? undefined : plan.selection;
  const storing = { route, selection, storeLinks: linkStore(job) };
  if (!plan.target) {
    await callHook(write, 'before', []);
    if (plan.kind === 'upsert') return upsertRows(job, route, plan, selection);
    return changeRows(job, { ...storing, action: 'create', rows: plan.rows.map((row) => plannedRow(job, row)) });
  }
  const lock = (): Promise<Alteration> => lockKeys({ ...write, plan });
  const [only, second] = plan.rows;
  if (plan.kind !== 'update' || !only || second || !selection || hooks.before)
    return changeRows(job, { ...storing, ...(await lock()) });
  const columns = key.map(({ column }) => column);
  return changeRows(job, {
    ...storing,
    action: 'update',
    plan: only,
    key: columns,
    lock: async () => (await lock()).rows,
  });
}

async function save(write: Write): Promise<ListRecord[]> {
  const { job, plan, route } = write;
  const rows = await storeRows(write);
  await saveChildren(job, rows);
  await end(write, rows);
  return readRecords(job, plan.selection, rows, plan.write.named ? undefined : (row) => outsideScope(job, route, row));
}

/** It gives the record as it was. */
async function deleteByKey(write: Write<TargetedPlan>): Promise<ListRecord[]> {
  const { job, plan, route } = write;
  const change = await lockKeys(write);
  const { rows } = change;
  const gone = (): Error => notFound(route.entity, AT_KEY);
  const records = await readRecords(job, plan.selection, rows, gone, plan.kind === 'purge' ? 'deleted' : undefined);
  if ((await changeRows(job, change)).length < rows.length) throw gone();
  await end(write, rows);
  return records;
}

/** What a write by query is to do to its matches. One that a rule refuses is never passed over: it refuses them all. */
async function allowedChangeOf({ job, plan, route }: Write<TargetedPlan>, matches: Images): Promise<Alteration> {
  const [sent] = plan.rows;
  const rows = matches.map(({ image }) => ({ at: AT_ROOT, image, sent: sent?.assignments }));
  const change = { action: plan.kind, route, rows };
  if (hasRulesBefore(change)) await checkPolicyBefore(job, change);
  return { ...change, known: 'allowed' };
}

/** Whether a rule can refuse a write by query at a row other than its matches as they now are. */
function meetsRulesLater({ plan, route: { entity } }: Write<TargetedPlan>): boolean {
  if (plan.kind === 'update') {
    const links = plan.rows.flatMap((row) => row.links.map(({ field }) => holdersOf(field.relation).entity));
    return [entity, ...links].some(hasPolicy);
  }
  const cascadesOf = ({ relations }: Entity): Entity[] =>
    [...relations.values()].flatMap((relation) => (relation.onDelete === 'cascade' ? holdersOf(relation).entity : []));
  const reached = new Set(cascadesOf(entity));
  for (const each of reached) for (const next of cascadesOf(each)) reached.add(next);
  return [...reached].some(hasPolicy);
}

/** It holds the keys of all the matches. Anything else about them is read, and dropped again, part by part. */
async function changeMatches(write: Write<TargetedPlan>, atMost: number, isDryRun: boolean): Promise<number> {
  const { job, plan, route } = write;
  // Only the stored rows can tell what such a rule will say, so the write is done and undone, without the author's steps.
  if (isDryRun && meetsRulesLater(write))
    return rehearse(job, (inner) => changeMatches({ ...write, job: inner, hooks: {} }, atMost, false));
  const [sent] = plan.rows;
  const matches = await (isDryRun ? findMatches : lockMatches)(
    job,
    lockFor(job, route, plan.kind, sent?.assignments),
    atMost,
  );
  const change = await allowedChangeOf(write, matches);
  if (isDryRun) return matches.length;
  await callHook(write, 'before', matches);
  if (plan.kind !== 'update' || !sent) {
    const deleted = await changeRows(job, change);
    await end(write, deleted);
    return deleted.length;
  }
  checkLinkCount(sent, matches.length);
  for (const part of updatePartsOf(route.entity, change.rows)) {
    const located = part.map(({ image }) => ({ image, plan: sent }));
    await changeRows(job, {
      ...change,
      rows: await rowsToUpdate(job, route.entity, located),
      storeLinks: linkStore(job),
    });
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
    return { count: await changeMatches({ ...write, plan }, atMost, isDryRun) };
  }
  const records = await (plan.kind === 'delete' || plan.kind === 'purge'
    ? deleteByKey({ ...write, plan })
    : save({ ...write, plan }));
  return plan.isBatch ? records : (records[0] ?? {});
}
