import { hasPolicy } from '../../../model/resolve-rule.js';
import { policyFor } from '../../../policy/policy.js';
import type { QueryError } from '../../../request/query-error.js';
import type { RowFilter } from '../../../sql/build/list-rows.js';
import { rowsOf } from '../job.js';
import type { WriteJob } from '../job.js';
import { notFound } from '../write-faults.js';
import type { Alteration, LockedRow } from './change.js';
import { failuresAmong, sendsGuardedField } from './check-policy.js';
import { unchangedAmong } from './store-rows.js';

export interface Permitted {
  /** The rows to change. */
  readonly rows: readonly LockedRow[];
  /** What the statement that changes them must still test, if nothing has. */
  readonly filter?: RowFilter;
  /** Children that the caller may not update, and sent back as they are. Their links must stay as they are too. */
  readonly frozen: readonly { readonly row: LockedRow; readonly refusal: QueryError }[];
}

function filterFor(job: WriteJob, { action, route, named }: Alteration): RowFilter {
  return rowsOf(job, route, policyFor(route, action, named).before);
}

/** Each refusal, by its row. A row that the caller cannot read is NOT_FOUND. */
async function refusalsOf(
  job: WriteJob,
  change: Alteration,
  stopsAtFirst: boolean,
): Promise<Map<LockedRow, QueryError>> {
  const { action, route, named } = change;
  const { entity } = route;
  const rows = change.rows.map((row) => ({ row, at: row.plan?.keyAt ?? row.at, image: row.image, sent: row.sent }));
  const denial = `The caller may not ${named?.name ?? action} this ${entity.name}.`;
  const { rulesBefore } = policyFor(route, action, named);
  const failures = await failuresAmong(job, filterFor(job, change), rulesBefore, rows, denial, { stopsAtFirst });
  return new Map(
    failures.map(({ row: { row, at }, refusal }) => {
      if (refusal) return [row, refusal];
      throw notFound(entity, at);
    }),
  );
}

/** Throws unless the caller can read each of the rows now, and may do this to it. */
export async function checkPolicyBefore(job: WriteJob, change: Alteration): Promise<void> {
  for (const refusal of (await refusalsOf(job, change, true)).values()) throw refusal;
}

export function hasRulesBefore({ action, route, named, rows }: Alteration): boolean {
  return (
    policyFor(route, action, named).rulesBefore.length > 0 ||
    (route.entity.policy.visible.size > 0 && rows.some(({ sent }) => sendsGuardedField(route.entity, sent)))
  );
}

/** A child that is sent unchanged is no update. One that brings links or children is, if the caller may update it. */
async function permitChildren(job: WriteJob, change: Alteration): Promise<Permitted> {
  const { entity } = change.route;
  // Whether a row is unchanged must not depend on a field that the caller cannot see.
  const guarded = change.rows.filter(({ sent }) => sendsGuardedField(entity, sent));
  const [hidden] = await failuresAmong(job, filterFor(job, change), [], guarded, '', { stopsAtFirst: true });
  if (hidden?.refusal) throw hidden.refusal;
  const refusals = await refusalsOf(job, change, false);
  const unchanged = await unchangedAmong(job, entity, change.rows);
  const frozen = Array.from(refusals, ([row, refusal]) => {
    if (unchanged.has(row)) return { row, refusal };
    throw refusal;
  });
  const bringsMore = ({ plan }: LockedRow): boolean =>
    plan !== undefined && plan.links.length + plan.children.length > 0;
  return { frozen, rows: change.rows.filter((row) => !refusals.has(row) && (!unchanged.has(row) || bringsMore(row))) };
}

/**
 * The lock may have waited for a write that hid the rows, or changed what a rule looks at. With no rule to test, the
 * statement that changes them can test the rest, unless `isNeededNow`.
 */
export async function policyBefore(job: WriteJob, change: Alteration, isNeededNow: boolean): Promise<Permitted> {
  const { rows, route, action, known } = change;
  if (known === 'allowed') return { rows, frozen: [] };
  if (action === 'update' && route.via && hasPolicy(route.entity)) return permitChildren(job, change);
  if (hasRulesBefore(change) || (isNeededNow && !known)) await checkPolicyBefore(job, change);
  else if (!known) return { rows, frozen: [], filter: filterFor(job, change) };
  return { rows, frozen: [] };
}
