import { generateID, isRuleGroup } from 'react-querybuilder';
import type { RuleGroupType, RuleType } from 'react-querybuilder';
import { groupOf, queryOf } from '../../../src/client/groups.js';
import type { Part } from '../../../src/client/groups.js';
import { QueryStringError } from '../../../src/client/index.js';
import type { Condition, FilterOp, Group, ListRequest } from '../../../src/client/index.js';
import type { Quantifier } from '../api/list-info.js';

// The builder's state, to and from a request. A rule's operator is a FilterOp, and null is a value not yet given.
// A relation is a rule too: its field is the name after RELATION, its operator a quantifier and its value a group.

export const RELATION = '@';

export type Arity = 'none' | 'one' | 'range' | 'list';

export function arityOf(op: string): Arity {
  if (op.endsWith('NULL')) return 'none';
  if (op.endsWith('BETWEEN') || op === 'OVERLAPS') return 'range';
  return ['IN', 'NOT_IN', 'HAS_ANY', 'HAS_ALL'].includes(op) ? 'list' : 'one';
}

export function newGroup(rules: RuleGroupType['rules'] = []): RuleGroupType {
  return { id: generateID(), combinator: 'and', rules };
}

/** A rule's values as a list, whichever operator they were typed for. */
export function valuesOf(rule: RuleType): unknown[] {
  return [rule.value as unknown].flat();
}

/** Undefined while the rule lacks a value. */
export function conditionOf(rule: RuleType): Condition | undefined {
  const arity = arityOf(rule.operator);
  const condition = { field: rule.field, op: rule.operator as FilterOp };
  if (arity === 'none') return condition;
  // These go as they are: JSON may be a list, and a range may have open ends.
  if (rule.operator === 'CONTAINS' || rule.operator === 'OVERLAPS')
    return rule.value == null ? undefined : { ...condition, value: rule.value };
  const values = valuesOf(rule);
  const value = { one: values[0], range: [values[0], values[1]], list: values.filter((item) => item != null) }[arity];
  const items = [value].flat();
  if (items.length === 0 || items.some((item) => item == null)) return undefined;
  const ignoreCase = rule.meta?.ignoreCase as boolean | undefined;
  return { ...condition, value, ...(ignoreCase !== undefined && { ignoreCase }) };
}

/** Whether every rule has its value, so that none is left out of the request. */
export function isComplete({ rules }: RuleGroupType): boolean {
  return rules.every((rule) => {
    if (isRuleGroup(rule)) return isComplete(rule);
    return rule.field.startsWith(RELATION) ? isComplete(rule.value as RuleGroupType) : conditionOf(rule) !== undefined;
  });
}

/** Also gives the id of the rule behind each condition and group, to show a refusal where it was caused. */
export function queryOfRules(
  rules: RuleGroupType,
  keyword: string,
): { query: ListRequest['query']; ids: Map<unknown, string | undefined> } {
  const ids = new Map<unknown, string | undefined>();

  const groupFrom = (group: RuleGroupType): Group | undefined => {
    const parts = group.rules.flatMap((rule) => partFrom(rule) ?? []);
    if (parts.length === 0) return undefined;
    return { ...groupOf(group.combinator === 'or' ? 'OR' : 'AND', parts), ...(group.not && { not: true }) };
  };
  const relationFrom = (rule: RuleType): Group | undefined => {
    const test = { relation: rule.field.slice(RELATION.length), quantifier: rule.operator as Quantifier };
    const children = rule.value as RuleGroupType;
    if (children.rules.length === 0) return test;
    const inner = partFrom(children) as Group | undefined;
    return inner && { ...test, ...(inner.not ? { groups: [inner] } : inner) };
  };
  const partFrom = (rule: RuleType | RuleGroupType): Part | undefined => {
    const part = isRuleGroup(rule)
      ? groupFrom(rule)
      : (rule.field.startsWith(RELATION) ? relationFrom : conditionOf)(rule);
    ids.set(part, rule.id);
    return part;
  };

  const root = partFrom(rules);
  ids.delete(undefined);
  return { query: queryOf(root ? [root] : [], keyword).query, ids };
}

export function rulesOfQuery({ filters = [], group }: ListRequest['query'] = {}): RuleGroupType {
  const top = group && ruleOfGroup(group);
  if (top && isRuleGroup(top) && filters.length === 0) return top;
  return newGroup([...filters.map(ruleOfCondition), ...(top ? [top] : [])]);
}

export function ruleOfCondition({ field, op, value = null, ignoreCase }: Condition): RuleType {
  if (field.startsWith(RELATION)) throw new QueryStringError('filters', `no field's name starts with ${RELATION}`);
  return { id: generateID(), field, operator: op, value, meta: { ignoreCase: ignoreCase ?? undefined } };
}

function ruleOfGroup({ logic, not, filters = [], groups = [], relation, quantifier }: Group): RuleType | RuleGroupType {
  const members = [...filters.map(ruleOfCondition), ...groups.map(ruleOfGroup)];
  const group = { ...newGroup(members), combinator: logic === 'OR' ? 'or' : 'and' };
  if (relation === undefined) return { ...group, not };
  const rule = { id: generateID(), field: RELATION + relation, operator: quantifier ?? 'SOME', value: group };
  return not ? { ...newGroup([rule]), not } : rule;
}
