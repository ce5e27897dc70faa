import { assignmentsFor, policyOf, removesRow } from '../../../policy/policy.js';
import { throwViolations } from '../../../plan/write/write-checker.js';
import type { RowFilter } from '../../../sql/build/list-rows.js';
import { hidesRows, missingFrom, rowsOf } from '../job.js';
import type { WriteJob } from '../job.js';
import { partsOf } from '../parts.js';
import { notFound } from '../write-faults.js';
import { hasDeleteRules, releaseRows } from './cascade.js';
import type { Alteration, Change, ChangedRow, Creation, StoredRow } from './change.js';
import { checkReferences, recheckReferences } from './check-references.js';
import { returningFor, updateDirectly } from './one-statement.js';
import { mayDivertDeletes, removeRows } from './remove-rows.js';
import { checkSums, insertRows, updateRows } from './store-rows.js';
import { recordChanges } from './write-audit.js';

export type { ChangedRow, LinkChanges, LockedRow, NewRow } from './change.js';

/** What follows each statement that stored rows: their references, links, the policy after, and their row changes. */
async function finish(job: WriteJob, change: Change, stored: readonly StoredRow[]): Promise<ChangedRow[]> {
  const { action, route, selection } = change;
  const { entity, via } = route;
  stored.forEach(checkSums);
  if (action !== 'delete') await recheckReferences(job, entity, action, stored);
  const links = await change.storeLinks?.(stored);
  const rows = stored.map(({ at, plan, before, image }) => ({ at, plan, before, image }));
  // A scope may lead through links and children, so it is tested when the whole write is done.
  const { after: rowSet } = policyOf(action);
  if (rowSet && !selection && (await hidesRows(job, route)))
    job.progress.stored.push({ route: { entity, via }, rowSet, rows: rows.map(({ at, image }) => ({ at, image })) });
  await recordChanges(
    job,
    entity,
    stored.map((row) => ({
      action,
      image: row.image,
      ...row.audited,
      assignments: row.assignments,
      links: links?.get(row),
    })),
  );
  return rows;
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
  return finish(job, change, await insertRows(job, route.entity, rows, { returning, stopsAtConflict }));
}

/**
 * The lock may have waited for a write that hid the rows. Usually the statement that changes them tests that, by the
 * filter that this returns. They are tested here where it could not, or could not tell why it changed nothing.
 */
async function policyBefore(job: WriteJob, change: Alteration, partCount: number): Promise<RowFilter | undefined> {
  const { action, route, rows, isTested } = change;
  const { entity } = route;
  if (isTested) return undefined;
  const filter = rowsOf(job, route, policyOf(action, route.cascade !== undefined).before);
  const changesOthersFirst = partCount > 1 || ((action === 'delete' || action === 'purge') && hasDeleteRules(entity));
  if (!changesOthersFirst && !(removesRow(entity, action) && mayDivertDeletes(entity))) return filter;
  const [gone] = await missingFrom(job, filter, rows);
  if (gone) throw notFound(entity, gone.at);
  return undefined;
}

async function alter(job: WriteJob, change: Alteration): Promise<ChangedRow[]> {
  const { action, route, rows } = change;
  const { entity } = route;
  const parts = partsOf(entity, rows);
  const filter = await policyBefore(job, change, parts.length);
  const descendants = action === 'delete' || action === 'purge' ? await releaseRows(job, change, changeRows) : [];
  if (removesRow(entity, action)) {
    const removed = await removeRows(job, entity, action, [...rows, ...descendants], filter);
    return rows.filter((row) => removed.has(row));
  }
  const changed: ChangedRow[][] = [];
  for (const part of parts) {
    const filled = part.map((row) => ({
      ...row,
      assignments: assignmentsFor(entity, action, row.sent, job.reader.access.caller),
    }));
    await checkReferences(job, entity, 'UPDATE', filled);
    changed.push(await finish(job, change, await updateRows(job, entity, filled, filter)));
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
