import { isRuleGroup } from 'react-querybuilder';
import type { RuleGroupType, RuleType } from 'react-querybuilder';
import type { Condition } from '../../src/client/index.js';
import type { ListField } from './list-info.js';
import { conditionOf, newGroup, ruleOfCondition } from './rules.js';

// A click on a facet's bar is an ordinary rule in the builder's top group.

export function canPick(field: ListField, value: unknown): boolean {
  return conditionFor(field, [value]) !== undefined;
}

export function isPicked(rules: RuleGroupType, field: ListField, value: unknown): boolean {
  return pickedValues(pickingRule(rules, field)).some((picked) => same(picked, value));
}

export function togglePick(rules: RuleGroupType, field: ListField, value: unknown): RuleGroupType {
  const current = pickingRule(rules, field);
  const picked = pickedValues(current);
  const others = picked.filter((item) => !same(item, value));
  const condition =
    others.length < picked.length
      ? conditionFor(field, others)
      : (conditionFor(field, [...picked, value]) ?? conditionFor(field, [value]));
  const replacement = condition ? [ruleOfCondition(condition)] : [];
  if (current) return { ...rules, rules: rules.rules.flatMap((rule) => (rule === current ? replacement : rule)) };
  if (isConjunction(rules)) return { ...rules, rules: [...rules.rules, ...replacement] };
  return newGroup(rules.rules.length > 0 ? [...replacement, rules] : replacement);
}

function isConjunction(rules: RuleGroupType): boolean {
  return rules.combinator === 'and' && !rules.not;
}

function pickingRule(rules: RuleGroupType, field: ListField): RuleType | undefined {
  if (!isConjunction(rules)) return undefined;
  return rules.rules.find(
    (rule): rule is RuleType =>
      !isRuleGroup(rule) && rule.field === field.name && ['EQ', 'IN', 'IS_NULL'].includes(rule.operator),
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
