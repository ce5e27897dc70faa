import { throwViolations } from '../../../plan/write/write-checker.js';
import { assignmentsFor, removesRow } from '../../../policy/policy.js';
import type { WriteJob } from '../job.js';
import { updatePartsOf } from '../parts.js';
import { hasDeleteRules, releaseRows } from './cascade.js';
import type { Alteration, Change, ChangedRow, Creation, StoredRow } from './change.js';
import { checkReferences, recheckReferences } from './check-references.js';
import { checkRestored } from './check-restored.js';
import { returningFor, updateDirectly } from './one-statement.js';
import { policyAfter, rowTestsFor } from './policy-after.js';
import { policyBefore } from './policy-before.js';
import type { Permitted } from './policy-before.js';
import { mayDivertDeletes, removeRows } from './remove-rows.js';
import { callFunction, checkFlagged, checkSums, insertRows, updateRows } from './store-rows.js';
import { recordChanges } from './write-audit.js';

export type { Alteration, ChangedRow, LinkChanges, LockedRow, NewRow } from './change.js';
export { checkPolicyBefore, hasRulesBefore } from './policy-before.js';

/** What follows each statement that stored rows: their references, links, the policy after, and their row changes. */
async function finish(job: WriteJob, change: Change, stored: readonly StoredRow[]): Promise<ChangedRow[]> {
  const { action, route, named } = change;
  const { entity } = route;
  stored.forEach(checkSums);
  if (action === 'restore') await checkRestored(job, entity, stored);
  else if (action === 'delete') await checkFlagged(job, entity, stored);
  else await recheckReferences(job, entity, action === 'create' ? 'INSERT' : 'UPDATE', stored);
  const links = await change.storeLinks?.(stored);
  if (named?.call !== undefined) await callFunction(job, entity, named.call, stored);
  await policyAfter(job, change, stored);
  await recordChanges(
    job,
    entity,
    stored.map((row) => ({
      action: named?.name ?? action,
      image: row.image,
      ...row.audited,
      assignments: row.assignments,
      links: links?.get(row),
    })),
  );
  return stored.map(({ at, plan, before, image }) => ({
    at,
    plan,
    before,
    image: action === 'delete' ? (before ?? image) : image,
  }));
}

async function create(job: WriteJob, change: Creation): Promise<ChangedRow[]> {
  const { route, rows, stopsAtConflict } = change;
  throwViolations(rows.flatMap(({ violations }) => violations));
  await checkReferences(job, route.entity, 'INSERT', rows);
  const returning = await returningFor(
    job,
    change,
    rows.flatMap(({ plan }) => plan ?? []),
  );
  return finish(
    job,
    change,
    await insertRows(job, route.entity, rows, { returning, stopsAtConflict, tests: await rowTestsFor(job, change) }),
  );
}

/** The rows stay as they are. They are given back so that their own children, which have their own rules, are stored. */
async function passOver({ storeLinks }: Alteration, frozen: Permitted['frozen']): Promise<ChangedRow[]> {
  const refusals = new Map(frozen.map(({ row, refusal }) => [{ ...row, before: row.image }, refusal]));
  const links = await storeLinks?.([...refusals.keys()]);
  for (const [row, refusal] of refusals) if (links?.has(row)) throw refusal;
  return [...refusals.keys()];
}

async function alter(job: WriteJob, change: Alteration): Promise<ChangedRow[]> {
  const { action, route, named } = change;
  const { entity } = route;
  const isDeletion = action === 'delete' || action === 'purge';
  // The statement itself could not test rows after others have changed, nor tell why it left one alone.
  const isNeededNow =
    updatePartsOf(entity, change.rows).length > 1 ||
    (isDeletion && hasDeleteRules(entity)) ||
    (removesRow(entity, action) && mayDivertDeletes(entity));
  const { rows, filter, frozen } = await policyBefore(job, change, isNeededNow);
  const descendants = isDeletion ? await releaseRows(job, change, changeRows) : [];
  if (removesRow(entity, action)) {
    const removed = await removeRows(job, change, [...rows, ...descendants], filter);
    return rows.filter((row) => removed.has(row));
  }
  const tests = await rowTestsFor(job, change);
  const changed = [await passOver(change, frozen)];
  for (const part of updatePartsOf(entity, rows)) {
    const filled = part.map((row) => ({
      ...row,
      assignments: assignmentsFor(entity, action, row.sent, job.reader.access.caller, named),
    }));
    await checkReferences(job, entity, 'UPDATE', filled);
    changed.push(await finish(job, change, await updateRows(job, entity, filled, { filter, named, tests })));
  }
  return changed.flat();
}

/**
 * Every row that a write changes goes through here, be it a record, a child, a link or part of a cascade:
 * policy before, cascade, fills, references, store, policy after, row changes. Nothing else may import the steps.
 */
export async function changeRows(job: WriteJob, change: Change): Promise<ChangedRow[]> {
  if ('lock' in change) {
    const updated = await updateDirectly(job, change);
    return updated ? finish(job, change, [updated]) : alter(job, { ...change, rows: await change.lock() });
  }
  if (change.rows.length === 0) return [];
  return change.action === 'create' ? create(job, change) : alter(job, change);
}
