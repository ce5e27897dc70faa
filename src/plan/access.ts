import type { ResolvedList } from '../list/resolve-list.js';
import type { Entity } from '../model/entity.js';
import type { Caller, ClaimScope, ComputedScope } from '../model/type-options.js';
import { hasRole, isKnown } from '../model/visibility.js';
import { QueryError } from '../request/query-error.js';
import type { QueryGroup } from '../request/types.js';
import { ALWAYS, NEVER, combine } from './condition.js';
import type { Condition } from './condition.js';
import { planFixed } from './plan-fixed.js';

/** One caller's view of the data, for the length of one request. */
export interface Access {
  readonly caller: Caller | undefined;
  /** The caller with the guards that it has passed: what the functions of visibility.ts take. */
  viewer: Caller | undefined;
  /** The entity's scopes for this caller. Throws if the caller lacks what they need. */
  scopeOf(entity: Entity): Condition;
}

export function denial(caller: Caller | undefined, what: string, forbidden: string): QueryError {
  return isKnown(caller)
    ? new QueryError('FORBIDDEN', forbidden)
    : new QueryError('UNAUTHENTICATED', `${what} needs a valid token.`);
}

export function selectionDenial(caller: Caller | undefined, fieldName: string): QueryError {
  return denial(caller, `Selecting ${fieldName}`, `Selecting ${fieldName} needs a role that the caller lacks.`);
}

export function mayList(list: ResolvedList, caller: Caller | undefined): boolean {
  return list.roles ? hasRole(caller, list.roles) : !list.authenticated || isKnown(caller);
}

/** A claim by its whole name, such as a URL, or else by a dotted path into nested claims. */
export function claimOf(claims: Caller['claims'], name: string): unknown {
  const own = (holder: unknown, key: string): unknown =>
    Object(holder) === holder && Object.hasOwn(holder as object, key)
      ? (holder as Record<string, unknown>)[key]
      : undefined;
  return own(claims, name) ?? name.split('.').reduce(own, claims);
}

function claimGroup(scope: ClaimScope, caller: Caller | undefined): QueryGroup {
  const value = claimOf(caller?.claims, scope.claim);
  return {
    filters: [{ field: scope.path, op: Array.isArray(value) ? 'IN' : 'EQ', value: value === '' ? null : value }],
  };
}

function planScope(
  entity: Entity,
  scope: ClaimScope | ComputedScope,
  caller: Caller | undefined,
  context: object,
): Condition {
  if (hasRole(caller, scope.exceptRoles)) return ALWAYS;
  const group: unknown = 'where' in scope ? scope.where(context, caller) : claimGroup(scope, caller);
  if (typeof group === 'boolean') return group ? ALWAYS : NEVER;
  if (group instanceof Promise)
    throw new TypeError(`A scope of ${entity.name} returned a promise. Load its data into the context.`);

  const fail = (_: unknown, message: string): never => {
    throw new TypeError(`A scope of ${entity.name} is wrong: ${message}`);
  };
  const { condition, violations } = planFixed(entity, group ?? {}, fail);
  const [problem] = violations;
  if (problem?.code === 'QUERY_CONDITION_NOT_SUPPORT') fail([], problem.message);
  if (condition && !problem) return condition;
  const lacking = 'claim' in scope ? `a usable "${scope.claim}" claim` : 'something that the caller lacks';
  throw denial(caller, `Reading ${entity.name}`, `Reading ${entity.name} needs ${lacking}.`);
}

export function createAccess(caller: Caller | undefined, context: object): Access {
  const scopes = new Map<Entity, Condition>();
  return {
    caller,
    viewer: caller,
    scopeOf(entity) {
      if (entity.scope.length === 0) return ALWAYS;
      const known = scopes.get(entity);
      if (known) return known;
      const scope = combine(
        'and',
        entity.scope.map((part) => planScope(entity, part, caller, context)),
      );
      scopes.set(entity, scope);
      return scope;
    },
  };
}
