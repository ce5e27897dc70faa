import type { FilterOp } from '../request/operators.js';
import type { FieldRules, Path, Relation } from './entity.js';
import type { Caller } from './type-options.js';

export function hasRole(caller: Caller | undefined, roles: readonly string[] | undefined): boolean {
  // Not `caller.roles.includes`: on a string from an unchecked token, that would match part of a name.
  const held: unknown = caller?.roles;
  return Array.isArray(held) && roles !== undefined && roles.some((role) => held.includes(role));
}

export function mayWrite(rules: Pick<FieldRules, 'roles'>, caller: Caller | undefined): boolean {
  return !rules.roles || hasRole(caller, rules.roles);
}

export function maySelect(rules: Pick<FieldRules, 'roles' | 'writeOnly'>, caller: Caller | undefined): boolean {
  return !rules.writeOnly && mayWrite(rules, caller);
}

export function isMasked(rules: FieldRules, caller: Caller | undefined): boolean {
  return rules.mask !== undefined && !hasRole(caller, rules.mask.exceptRoles);
}

export function mayFollow(relations: readonly Relation[], caller: Caller | undefined): boolean {
  return relations.every((relation) => maySelect(relation.rules, caller));
}

function mayReach(path: Path, caller: Caller | undefined): boolean {
  return mayFollow(path.relations, caller) && maySelect(path.column.rules, caller);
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
