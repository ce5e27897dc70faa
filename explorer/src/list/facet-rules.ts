import { isRuleGroup } from 'react-querybuilder';
import type { RuleGroupType, RuleType } from 'react-querybuilder';
import type { Condition } from '../../../src/client/index.js';
import { bucketCondition } from '../api/buckets.js';
import type { CalendarUnit } from '../api/buckets.js';
import type { ListField } from '../api/list-info.js';
import { conditionOf, newGroup, ruleOfCondition } from '../conditions/rules.js';

// A click on a facet's bar is an ordinary rule in the builder's top group.

export interface Choice {
  isPicked: boolean;
  toggled: () => RuleGroupType;
}

const PICKING_OPS = ['EQ', 'IN', 'IS_NULL'];

/** Values add up. Undefined if the field's operators cannot ask for this one. */
export function valueChoice(rules: RuleGroupType, field: ListField, value: unknown): Choice | undefined {
  if (!conditionFor(field, [value])) return undefined;
  const current = pickingRule(rules, field, PICKING_OPS);
  const picked = pickedValues(current);
  const others = picked.filter((item) => !same(item, value));
  const condition =
    others.length < picked.length
      ? conditionFor(field, others)
      : (conditionFor(field, [...picked, value]) ?? conditionFor(field, [value]));
  return { isPicked: others.length < picked.length, toggled: () => replaced(rules, current, condition) };
}

/** One bucket takes the place of another. */
export function bucketChoice(
  rules: RuleGroupType,
  field: ListField,
  key: unknown,
  unit: CalendarUnit,
): Choice | undefined {
  const condition = bucketCondition(field, key, unit);
  if (!condition) return undefined;
  const current = pickingRule(rules, field, [...PICKING_OPS, 'BETWEEN']);
  const isPicked = JSON.stringify(current && conditionOf(current)) === JSON.stringify(condition);
  return { isPicked, toggled: () => replaced(rules, current, isPicked ? undefined : condition) };
}

function replaced(
  rules: RuleGroupType,
  current: RuleType | undefined,
  condition: Condition | undefined,
): RuleGroupType {
  const replacement = condition ? [ruleOfCondition(condition)] : [];
  if (current) return { ...rules, rules: rules.rules.flatMap((rule) => (rule === current ? replacement : rule)) };
  if (isConjunction(rules)) return { ...rules, rules: [...rules.rules, ...replacement] };
  return newGroup(rules.rules.length > 0 ? [...replacement, rules] : replacement);
}

function isConjunction(rules: RuleGroupType): boolean {
  return rules.combinator === 'and' && !rules.not;
}

function pickingRule(rules: RuleGroupType, field: ListField, ops: readonly string[]): RuleType | undefined {
  if (!isConjunction(rules)) return undefined;
  return rules.rules.find(
    (rule): rule is RuleType => !isRuleGroup(rule) && rule.field === field.name && ops.includes(rule.operator),
  );
}

function pickedValues(rule: RuleType | undefined): unknown[] {
  const condition = rule && conditionOf(rule);
  return condition ? [condition.value ?? null].flat() : [];
}

function conditionFor({ name: field, ops, ignoreCase }: ListField, values: unknown[]): Condition | undefined {
  if (values.length === 0) return undefined;
  if (values.includes(null))
    return values.length === 1 && ops.includes('IS_NULL') ? { field, op: 'IS_NULL' } : undefined;
  // A facet counts "a" and "A" apart, so the rule must tell them apart too.
  const exact = ignoreCase ? { ignoreCase: false } : {};
  if (values.length === 1 && ops.includes('EQ')) return { field, op: 'EQ', value: values[0], ...exact };
  return ops.includes('IN') ? { field, op: 'IN', value: values, ...exact } : undefined;
}

function same(left: unknown, right: unknown): boolean {
  return left === null || right === null ? left === right : String(left) === String(right);
}
