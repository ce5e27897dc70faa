import type { Entity } from '../model/entity.js';
import type { Caller } from '../model/type-options.js';
import type { Assignments } from '../plan/write/assignment.js';
import { withUpdateFills } from '../plan/write/complete-row.js';
import { typeWritesOf } from '../plan/write/type-writes.js';
import type { RowAction } from '../request/writes.js';
import type { RowSet } from './row-sets.js';

/** What a type demands of one action, whichever way leads to the row. */
export interface Policy {
  /** The rows that the action may touch. */
  readonly before?: RowSet;
  /** The rows that each stored row must then be among. */
  readonly after?: RowSet;
}

const POLICIES: Readonly<Record<RowAction, Policy>> = {
  create: { after: 'readable' },
  update: { before: 'readable', after: 'readable' },
  delete: { before: 'readable' },
  restore: { before: 'deleted', after: 'readable' },
  purge: { before: 'deleted' },
};

/** When a parent goes for good, its children go too, whether or not they were in the recycle bin. */
export function policyOf(action: RowAction, isCascade = false): Policy {
  return action === 'purge' && isCascade ? { before: 'liveOrDeleted' } : POLICIES[action];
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
): Assignments {
  if (action === 'update') return withUpdateFills(entity, sent ?? [], caller);
  const flag = typeWritesOf(entity).flag?.[action === 'restore' ? 'active' : 'deleted'];
  if (!flag) throw new Error(`${entity.name} has no flag to set.`);
  return withUpdateFills(entity, [[flag.column.fieldName, flag]], caller);
}
