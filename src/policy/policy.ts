import type { Entity } from '../model/entity.js';
import type { ResolvedRule } from '../model/resolved-rule.js';
import type { Caller } from '../model/type-options.js';
import type { RowSet } from '../plan/condition.js';
import { assign } from '../plan/write/assignment.js';
import type { Assignments } from '../plan/write/assignment.js';
import { withUpdateFills } from '../plan/write/complete-row.js';
import type { NamedAction } from '../plan/write/resolve-action.js';
import { typeWritesOf } from '../plan/write/type-writes.js';
import type { RowAction } from '../request/writes.js';
import type { Rows } from './row-sets.js';

/** What a type demands of one action, whichever way leads to the row. */
export interface Policy {
  /** The rows that the action may touch. Any other is as if it were not there. */
  readonly before?: RowSet;
  /** What must hold for each of those, under its lock. */
  readonly rulesBefore: readonly ResolvedRule[];
  /** What must hold for each stored row, beside the scope. Missing where no live row is left. */
  readonly rulesAfter?: readonly ResolvedRule[];
}

function given(...rules: (ResolvedRule | undefined)[]): ResolvedRule[] {
  return rules.filter((rule) => rule !== undefined);
}

export function policyFor({ entity: { policy }, cascade }: Rows, action: RowAction, named?: NamedAction): Policy {
  // An action may take a row out of its caller's sight, as an approval does.
  if (named) return { before: 'readable', rulesBefore: given(named.allow), rulesAfter: [] };
  switch (action) {
    case 'create':
      return { rulesBefore: [], rulesAfter: given(policy.create, policy.read) };
    case 'update':
      return {
        before: 'readable',
        rulesBefore: given(policy.update),
        rulesAfter: given(policy.afterUpdate, policy.read),
      };
    case 'delete':
      return { before: 'readable', rulesBefore: given(policy.delete) };
    case 'restore':
      return { before: 'deleted', rulesBefore: given(policy.delete), rulesAfter: given(policy.read) };
    case 'purge':
      // When a parent goes for good, its children go too, whether or not they were in the recycle bin.
      return { before: cascade ? 'liveOrDeleted' : 'deleted', rulesBefore: given(policy.delete) };
  }
}

/** Whether the action takes the row out of its table. Any other delete sets a flag. */
export function removesRow({ softDelete }: Entity, action: RowAction): boolean {
  return action === 'purge' || (action === 'delete' && !softDelete);
}

/** All that an action sets in a row that exists: what was sent, the soft-delete flag, the fills and the version. */
export function assignmentsFor(
  entity: Entity,
  action: RowAction,
  sent: Assignments | undefined,
  caller: Caller | undefined,
  named?: NamedAction,
): Assignments {
  if (action === 'update') {
    const assignments = withUpdateFills(entity, sent ?? [], caller);
    for (const { assignmentFor } of named?.set ?? []) assign(assignments, assignmentFor(caller));
    return assignments;
  }
  const flag = typeWritesOf(entity).flag?.[action === 'restore' ? 'active' : 'deleted'];
  if (!flag) throw new Error(`${entity.name} has no flag to set.`);
  return withUpdateFills(entity, [[flag.column.fieldName, flag]], caller);
}
