import type { Rule } from '../../model/rule.js';
import type { At } from './problems.js';
import type { RuleConfig } from './rule-shape.js';
import type { TypeConfig } from './type-shape.js';

export interface PlacedRule {
  at: At;
  rule: Rule;
}

/** The keys of a rule in braces. `true`, `false` and a name have none. */
export function keysOf(rule: Rule): RuleConfig {
  return typeof rule === 'object' ? rule : {};
}

/** The rules directly inside this one. */
export function innerRules({ at, rule }: PlacedRule): PlacedRule[] {
  const keys = keysOf(rule);
  return (['all', 'any', 'not', 'where'] as const).flatMap((key): PlacedRule[] => {
    if (key === 'all' || key === 'any')
      return (keys[key] ?? []).map((inner, index) => ({ at: [...at, key, index], rule: inner }));
    const inner = keys[key];
    return inner === undefined ? [] : [{ at: [...at, key], rule: inner }];
  });
}

/** The rule, and those inside it at any depth. */
export function withInnerRules(placed: PlacedRule): PlacedRule[] {
  return [placed, ...innerRules(placed).flatMap(withInnerRules)];
}

/** A type's `policy`, `named` and `visible` rules. Their places start at the type. */
export function rulesOfType({ policy = {}, named = {}, fields }: TypeConfig): PlacedRule[] {
  return [
    ...Object.entries(policy).map(([key, rule]) => ({ at: ['policy', key], rule })),
    ...Object.entries(named).map(([name, rule]) => ({ at: ['named', name], rule })),
    ...Object.entries(Array.isArray(fields) ? {} : fields).flatMap(([name, field]) =>
      field?.visible === undefined ? [] : [{ at: ['fields', name, 'visible'], rule: field.visible }],
    ),
  ];
}
