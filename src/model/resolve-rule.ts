import type { FilterOp } from '../request/operators.js';
import { alternatives, listed, quoted } from '../request/suggest.js';
import { checkKeys, checkRoles } from './check-keys.js';
import { columnNamed } from './column-facts.js';
import { within } from './definition-error.js';
import type { Report } from './definition-error.js';
import type { Entity, Relation } from './entity.js';
import { resolvePath, resolveRelations, targetOf } from './resolve-path.js';
import type { ResolvedRule } from './resolved-rule.js';
import type { PolicyOptions } from './rule.js';

/** What stands for a rule that is wrong. Start-up fails anyway. */
const NOBODY: ResolvedRule = { kind: 'any', parts: [] };
const EVERYONE: ResolvedRule = { kind: 'all', parts: [] };

/** By the key that tells the kind of a rule: its other keys. */
const FORMS = {
  field: ['op', 'value', 'claim', 'ignoreCase'],
  all: [],
  any: [],
  not: [],
  roles: [],
  some: ['up', 'where'],
  none: ['up', 'where'],
  every: ['where'],
  can: ['of'],
} as const;
const CAN_ACTIONS = ['read', 'update', 'delete'] as const;
const POLICY_KEYS: readonly (keyof PolicyOptions)[] = ['read', 'write', 'create', 'update', 'afterUpdate', 'delete'];

/** A rule in braces, as JavaScript or a file may give it. */
type Given = Readonly<Record<string, unknown>>;

const resolving = new WeakMap<Entity, string[]>();

function fail(report: Report, at: Parameters<Report>[0], message: string): ResolvedRule {
  report(at, message);
  return NOBODY;
}

function resolveNamed(entity: Entity, name: string, report: Report): ResolvedRule {
  const { named = {} } = entity.options;
  const known = entity.policy.named.get(name);
  if (known) return known;
  if (!Object.hasOwn(named, name)) {
    const names = Object.keys(named);
    const help = names.length > 0 ? alternatives(name, names) : 'Add it under "named", or write true or false.';
    return fail(report, [], `${entity.name} has no rule named ${quoted(name)}. ${help}`);
  }
  const open = resolving.get(entity) ?? [];
  if (open.includes(name))
    return fail(
      report,
      [],
      `These rules are made of each other: ${[...open.slice(open.indexOf(name)), name].join(' → ')}.`,
    );
  resolving.set(entity, [...open, name]);
  const rule = resolveRule(entity, named[name], within(entity.report, 'named', name));
  resolving.set(entity, open);
  entity.policy.named.set(name, rule);
  return rule;
}

function resolveField(entity: Entity, given: Given, report: Report): ResolvedRule {
  const { field, claim, value } = given;
  if (typeof field !== 'string') return fail(report, ['field'], 'Expected the name of a field.');
  if (typeof given.op !== 'string') return fail(report, [], 'A condition needs an "op", such as EQ.');
  if (claim !== undefined && (typeof claim !== 'string' || claim === ''))
    return fail(report, ['claim'], 'Expected the name of a claim.');
  if (claim !== undefined && value !== undefined) return fail(report, [], 'Give "value" or "claim", not both.');
  if (given.ignoreCase !== undefined && typeof given.ignoreCase !== 'boolean')
    return fail(report, ['ignoreCase'], 'Expected true or false.');

  const own = columnNamed(entity, field);
  const path = own ? { relations: [], column: own } : resolvePath(entity, field, within(report, 'field'));
  if (!path) return NOBODY;
  const { relations: route, column } = path;
  const toMany = route.find(({ many }) => many);
  if (toMany)
    return fail(report, ['field'], `${quoted(toMany.name)} has many rows. Use "some", "none" or "every" for it.`);
  if (column.derivation?.kind === 'aggregate')
    return fail(report, ['field'], `${quoted(field)} counts only what the caller can read, so no rule can use it.`);
  const op = given.op as FilterOp;
  const test = { kind: 'field', column, op, value, claim, ignoreCase: given.ignoreCase, report } as const;
  if (route.length === 0) return test;
  // Every field of a missing row is NULL, as in a request.
  if (op === 'IS_NULL') return { kind: 'not', part: { kind: 'some', route, where: { ...test, op: 'IS_NOT_NULL' } } };
  return { kind: 'some', route, where: test, isFieldPath: true };
}

function routeOf(entity: Entity, path: unknown, report: Report): Relation[] | undefined {
  if (typeof path === 'string') return resolveRelations(entity, path, report);
  report([], 'Expected a relation, or a path of relations.');
  return undefined;
}

function resolveRelated(entity: Entity, kind: 'some' | 'none' | 'every', given: Given, report: Report): ResolvedRule {
  const isSelf = given[kind] === 'self' && !entity.relations.has('self');
  if (isSelf && given.up === undefined) return fail(report, [kind], '"self" goes with "up", to follow a tree.');
  const route = isSelf ? [] : routeOf(entity, given[kind], within(report, kind));
  if (!route) return NOBODY;
  if (given.where === undefined && (kind === 'every' || given.up !== undefined))
    return fail(report, [], `"${kind === 'every' ? kind : 'up'}" needs a "where", the rule for those rows.`);
  const target = targetOf(entity, route);
  let where = given.where === undefined ? EVERYONE : resolveRule(target, given.where, within(report, 'where'));
  if (given.up !== undefined) {
    const [up, further] = routeOf(target, given.up, within(report, 'up')) ?? [];
    if (!up) return NOBODY;
    if (further || up.many || up.target !== target)
      return fail(
        report,
        ['up'],
        `"up" must be one to-one relation from ${target.name} to ${target.name}, such as its parent.`,
      );
    where = { kind: 'tree', up, where };
  }
  const some: ResolvedRule = { kind: 'some', route, where: kind === 'every' ? { kind: 'not', part: where } : where };
  return kind === 'some' ? some : { kind: 'not', part: some };
}

function resolveForm(entity: Entity, kind: keyof typeof FORMS, given: Given, report: Report): ResolvedRule {
  switch (kind) {
    case 'field':
      return resolveField(entity, given, report);
    case 'all':
    case 'any': {
      const parts = given[kind];
      if (!Array.isArray(parts) || parts.length === 0)
        return fail(report, [kind], 'Expected a list of one or more rules.');
      return { kind, parts: parts.map((part, index) => resolveRule(entity, part, within(report, kind, index))) };
    }
    case 'not':
      return { kind, part: resolveRule(entity, given.not, within(report, 'not')) };
    case 'roles':
      if (!Array.isArray(given.roles) || given.roles.length === 0)
        return fail(report, ['roles'], 'Expected a list of one or more roles.');
      checkRoles(given.roles, within(report, 'roles'));
      return { kind, roles: given.roles as string[] };
    case 'can': {
      const action = CAN_ACTIONS.find((each) => each === given.can);
      if (!action) return fail(report, ['can'], `Expected one of ${listed(CAN_ACTIONS)}.`);
      if (given.of === undefined) return fail(report, [], '"can" needs "of", the relation that leads to the row.');
      const route = routeOf(entity, given.of, within(report, 'of'));
      return route ? { kind, action, route, report } : NOBODY;
    }
    default:
      return resolveRelated(entity, kind, given, report);
  }
}

/** Looks up a rule's paths and names. Call it once the relations of every entity are known. */
export function resolveRule(entity: Entity, rule: unknown, report: Report): ResolvedRule {
  if (typeof rule === 'boolean') return rule ? EVERYONE : NOBODY;
  if (typeof rule === 'string') return resolveNamed(entity, rule, report);
  const given = (Object(rule) === rule ? rule : {}) as Given;
  const kinds = Object.keys(FORMS) as (keyof typeof FORMS)[];
  const [kind, second] = kinds.filter((each) => Object.hasOwn(given, each));
  if (!kind) return fail(report, [], `A rule is true, false or a name, or has one of these keys: ${listed(kinds)}.`);
  if (second) return fail(report, [second], `A rule cannot have both "${kind}" and "${second}". Join two with "all".`);
  const allowed: string[] = [kind, ...FORMS[kind], 'message'];
  const stray = Object.values(FORMS)
    .flat()
    .find((key) => given[key] !== undefined && !allowed.includes(key));
  if (stray)
    return fail(report, [stray], `"${stray}" does not go with "${kind}". These do: ${listed(allowed.slice(1))}.`);
  checkKeys(given, allowed, report);
  const { message } = given;
  if (message !== undefined && (typeof message !== 'string' || message.trim() === ''))
    return fail(report, ['message'], 'Expected a sentence.');
  const resolved = resolveForm(entity, kind, given, report);
  return message === undefined ? resolved : { ...resolved, message };
}

/** Resolves the `named`, `policy` and `visible` of an entity. A key that is there with no rule is an error, not an open door. */
export function resolveTypeRules(entity: Entity): void {
  const { policy: given = {}, named = {} } = entity.options;
  const { policy, report } = entity;
  for (const name of Object.keys(named)) resolveNamed(entity, name, report);
  checkKeys(given, POLICY_KEYS, within(report, 'policy'));
  const ruleAt = (key: keyof PolicyOptions): ResolvedRule | undefined =>
    Object.hasOwn(given, key) ? resolveRule(entity, given[key], within(report, 'policy', key)) : undefined;
  const write = ruleAt('write');
  policy.read = ruleAt('read');
  for (const key of ['create', 'update', 'delete'] as const) policy[key] = ruleAt(key) ?? write;
  policy.afterUpdate = ruleAt('afterUpdate') ?? policy.update;
  for (const [name, { visible }] of entity.rules) {
    if (visible !== undefined)
      policy.visible.set(name, resolveRule(entity, visible, within(report, 'fields', name, 'visible')));
  }
}

export function hasPolicy({ policy: { read, create, update, afterUpdate, delete: remove } }: Entity): boolean {
  return (read ?? create ?? update ?? afterUpdate ?? remove) !== undefined;
}

/** Whether some callers cannot read some of the live rows. */
export function restrictsReading({ scope, policy }: Entity): boolean {
  return scope.length > 0 || policy.read !== undefined;
}
