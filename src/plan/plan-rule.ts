import { openFilter } from '../list/resolve-whitelist.js';
import { nameOfColumn } from '../model/column-facts.js';
import type { Entity, Relation } from '../model/entity.js';
import { pathTo, resolvePath, targetOf } from '../model/resolve-path.js';
import { checkVisibleFields } from '../model/rule-columns.js';
import type { FieldRule, ResolvedRule } from '../model/resolved-rule.js';
import { OPERATORS } from '../request/operators.js';
import type { FilterOp } from '../request/operators.js';
import { alternatives, listed, quoted } from '../request/suggest.js';
import { createChecker } from './checker.js';
import { relationsIn } from './condition.js';
import type { Condition } from './condition.js';
import { fixedCondition } from './fixed-conditions.js';
import { NO_LIMITS } from './plan-fixed.js';
import { planPredicate } from './plan-predicate.js';

// The conditions inside rules, and what start-up checks of them.

const NOW_SYMBOLS: Partial<Record<FilterOp, Extract<Condition, { kind: 'now' }>['symbol']>> = {
  EQ: '=',
  NE: '<>',
  GT: '>',
  GE: '>=',
  LT: '<',
  LE: '<=',
};

function isNow({ column }: FieldRule, value: unknown): boolean {
  const isDated = column.type === 'DATE' || column.type === 'DATE_TIME';
  return isDated && typeof value === 'string' && value.trim().toLowerCase() === 'now';
}

/** The condition of a rule on a field, with this value or claim. Text says what is wrong with the value. */
export function planFieldRule(rule: FieldRule, value: unknown): Condition | string {
  const { column, op, ignoreCase, claim } = rule;
  const { timeZone, platform } = column.entity;
  if (claim === undefined && [value].flat().some((each) => isNow(rule, each))) {
    const symbol = Array.isArray(value) ? undefined : NOW_SYMBOLS[op];
    return symbol
      ? { kind: 'now', column, symbol }
      : `"now" goes alone, with one of ${listed(Object.keys(NOW_SYMBOLS))}.`;
  }
  const checker = createChecker({
    caller: undefined,
    limits: NO_LIMITS,
    timeZone,
    rejectsEmpty: true,
    takesEmptyLists: false,
  });
  const filter = openFilter(pathTo(column));
  const field = nameOfColumn(column);
  const condition = planPredicate(
    checker,
    { field, op, value, ignoreCase },
    { ...filter, operand: filter.path, platform },
    [],
  );
  const [problem] = checker.violations;
  return condition && !problem ? condition : (problem?.message ?? 'This condition needs a "value" or a "claim".');
}

function checkFieldRule(rule: FieldRule): void {
  const { column, op, value, claim, report } = rule;
  const { ops } = openFilter(pathTo(column));
  if (!ops.includes(op)) {
    const problem = Object.hasOwn(OPERATORS, op)
      ? `${op} does not fit ${quoted(nameOfColumn(column))}. These do: ${listed(ops)}.`
      : `Unknown operator ${quoted(op)}. ${alternatives(op, ops)}`;
    report(['op'], problem);
  } else if (OPERATORS[op].test === 'null') {
    if ((value ?? claim) !== undefined) report([], `${op} takes no "value" and no "claim".`);
  } else if (claim === undefined) {
    const planned = planFieldRule(rule, value);
    if (typeof planned === 'string') report(value === undefined ? [] : ['value'], planned);
  }
}

function scopeRelationsOf(entity: Entity): Relation[] {
  return entity.scope.flatMap((scope) =>
    'path' in scope ? (resolvePath(entity, scope.path, () => undefined)?.relations ?? []) : [],
  );
}

/** The read policies that apply when a scope or a relation's `where` follows these relations. */
function readRulesAlong(relations: readonly Relation[]): ResolvedRule[] {
  const followed = new Set(relations);
  const entitiesOf = ({ target, pivot }: Relation): Entity[] => [target, ...(pivot ? [pivot.entity] : [])];
  for (const relation of followed) {
    for (const next of [...relationsIn(fixedCondition(relation)), ...entitiesOf(relation).flatMap(scopeRelationsOf)])
      followed.add(next);
  }
  return [...followed].flatMap(entitiesOf).flatMap(({ policy }) => policy.read ?? []);
}

/** The rules that testing this one takes. */
function dependenciesOf(rule: ResolvedRule): readonly ResolvedRule[] {
  const behind = (route: readonly Relation[]): ResolvedRule[] =>
    readRulesAlong(route.flatMap((relation) => relationsIn(fixedCondition(relation))));
  switch (rule.kind) {
    case 'all':
    case 'any':
      return rule.parts;
    case 'not':
      return [rule.part];
    case 'some':
      return [rule.where, ...behind(rule.route)];
    case 'tree':
      return [rule.where, ...behind([rule.up])];
    case 'can': {
      const target = rule.route.at(-1)?.target;
      const own = [target?.policy.read, target?.policy[rule.action]].filter((each) => each !== undefined);
      return [...own, ...behind(rule.route), ...readRulesAlong(target ? scopeRelationsOf(target) : [])];
    }
    default:
      return [];
  }
}

const checked = new WeakSet<ResolvedRule>();

/** Reports wrong operators and values, and rules that depend on themselves. Call it after `planTypeRules`. */
export function checkRule(entity: Entity, rule: ResolvedRule, open: readonly ResolvedRule[] = []): void {
  if (open.includes(rule)) {
    const can = open.slice(open.indexOf(rule)).find((each) => each.kind === 'can');
    const report = can?.report ?? entity.report;
    const through = can ? `"can: ${can.action}" of ${targetOf(entity, can.route).name}` : 'A relation\'s "where"';
    report([], `${through} leads back to this rule, so it could never be decided. Write one side with "some".`);
    return;
  }
  if (checked.has(rule)) return;
  if (rule.kind === 'field') checkFieldRule(rule);
  for (const each of dependenciesOf(rule)) checkRule(entity, each, [...open, rule]);
  checked.add(rule);
}

export function checkTypeRules(entity: Entity): void {
  const { named, visible, ...policy } = entity.policy;
  for (const rule of [...named.values(), ...visible.values(), ...Object.values<ResolvedRule | undefined>(policy)])
    if (rule) checkRule(entity, rule);
  checkVisibleFields(entity);
}
