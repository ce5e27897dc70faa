import type { FilterOp } from '../request/operators.js';
import type { FieldRules, Guard, Path, Relation } from './entity.js';
import type { Caller } from './type-options.js';

const PASSES = Symbol('passes');
const IS_KNOWN = Symbol('is known');

interface Viewer extends Caller {
  readonly [PASSES]?: (guard: Guard) => boolean;
  readonly [IS_KNOWN]?: boolean;
}

/** Stands for the caller in the functions below. An anonymous one may pass guards too, so test it with `isKnown`. */
export function viewerOf(caller: Caller | undefined, passes: (guard: Guard) => boolean): Caller {
  const viewer: Viewer = {
    claims: caller?.claims,
    roles: caller?.roles,
    [PASSES]: passes,
    [IS_KNOWN]: isKnown(caller),
  };
  return viewer;
}

export function isKnown(caller: Viewer | undefined): boolean {
  return caller !== undefined && caller[IS_KNOWN] !== false;
}

/** A guard that nobody has decided is closed. */
export function isAuthorized({ guards }: Pick<FieldRules, 'guards'>, caller: Viewer | undefined): boolean {
  const passes = caller?.[PASSES];
  return !guards?.length || (passes !== undefined && guards.every(passes));
}

export function hasRole(caller: Caller | undefined, roles: readonly string[] | undefined): boolean {
  // Not `caller.roles.includes`: on a string from an unchecked token, that would match part of a name.
  const held: unknown = caller?.roles;
  return Array.isArray(held) && roles !== undefined && roles.some((role) => held.includes(role));
}

function hasRoles({ roles, moreRoles }: Pick<FieldRules, 'roles' | 'moreRoles'>, caller: Caller | undefined): boolean {
  return !roles || (hasRole(caller, roles) && (moreRoles?.every((more) => hasRole(caller, more)) ?? true));
}

export function mayWrite(rules: Pick<FieldRules, 'roles' | 'guards'>, caller: Caller | undefined): boolean {
  return hasRoles(rules, caller) && isAuthorized(rules, caller);
}

export function maySelect(rules: FieldRules, caller: Caller | undefined): boolean {
  return !rules.writeOnly && !rules.isPrivate && hasRoles(rules, caller);
}

/** Whether the caller may see the field on every row. */
export function maySee(rules: FieldRules, caller: Caller | undefined): boolean {
  return maySelect(rules, caller) && isAuthorized(rules, caller);
}

export function isMasked(rules: FieldRules, caller: Caller | undefined): boolean {
  return rules.mask !== undefined && !hasRole(caller, rules.mask.exceptRoles);
}

export function mayFollow(relations: readonly Relation[], caller: Caller | undefined): boolean {
  return relations.every((relation) => maySee(relation.rules, caller));
}

function mayReach(path: Path, caller: Caller | undefined): boolean {
  return mayFollow(path.relations, caller) && maySee(path.column.rules, caller);
}

/** Whether the caller may order, search, facet or aggregate by a path. */
export function mayUse(path: Path, caller: Caller | undefined): boolean {
  return mayReach(path, caller) && !isMasked(path.column.rules, caller);
}

/** With no operator left, the filter is unknown to the caller. */
export function usableOps(
  filter: { path: Path; ops: readonly FilterOp[] },
  caller: Caller | undefined,
): readonly FilterOp[] {
  if (mayUse(filter.path, caller)) return filter.ops;
  const mayLookUp = mayReach(filter.path, caller) && filter.path.column.rules.mask?.lookup === true;
  return mayLookUp ? filter.ops.filter((op) => op === 'EQ') : [];
}

export function usableNames<T>(entries: ReadonlyMap<string, T>, isUsable: (entry: T) => boolean): string[] {
  return [...entries].filter(([, entry]) => isUsable(entry)).map(([name]) => name);
}
