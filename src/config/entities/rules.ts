import type { ActionOptions } from '../../list/write-options.js';
import type { Rule } from '../../model/rule.js';
import { keysOf } from '../file/rule-parts.js';
import type { Operand, RuleModel, TypeModel } from '../model/model.js';
import { endOf } from '../model/resolve-rules.js';
import { addHidden, nameBeside } from './properties.js';
import type { Entity } from './properties.js';

// A rule in the file may name any column. `defineType` takes properties, so each such column gets an internal one.

type Entities = ReadonlyMap<TypeModel, Entity>;

function propertyOf({ field, column }: Operand, type: TypeModel, entities: Entities): string {
  return field ? field.name : addHidden(entities.get(type) as Entity, column);
}

function withProperties({ given, type, route, operand, parts }: RuleModel, entities: Entities): Rule {
  if (typeof given !== 'object') return given;
  const rule = { ...keysOf(given) };
  const inner = parts.map((part) => withProperties(part, entities));
  if (operand)
    rule.field = [...route.map(({ name }) => name), propertyOf(operand, endOf(type, route), entities)].join('.');
  // A rule with several of these keys is refused before its parts are looked at.
  for (const key of ['all', 'any'] as const) if (rule[key]) rule[key] = inner;
  for (const key of ['not', 'where'] as const) if (rule[key] !== undefined) rule[key] = inner[0] ?? false;
  return rule as Rule;
}

/** Gives the entity its type's `policy`, `named` and `visible`. */
export function addPolicy({ options }: Entity, { rules }: TypeModel, entities: Entities): void {
  const mapped = (section: ReadonlyMap<string, RuleModel>): Record<string, Rule> =>
    Object.fromEntries([...section].map(([name, rule]) => [name, withProperties(rule, entities)]));
  if (rules.policy.size > 0) options.policy = mapped(rules.policy);
  if (rules.named.size > 0) options.named = mapped(rules.named);
  for (const [name, visible] of Object.entries(mapped(rules.visible)))
    if (Object.hasOwn(options.fields, name)) options.fields[name] = { ...options.fields[name], visible };
}

/** A list's actions as `defineList` takes them. Call it before the entities go to MikroORM. */
export function actionsOf(
  list: string,
  type: TypeModel,
  entities: Entities,
): Record<string, ActionOptions & { public?: boolean }> {
  const actions = type.actions.filter((action) => action.list === list);
  return Object.fromEntries(
    actions.map(({ name, config, allow, set, call }) => [
      name,
      {
        ...config,
        ...(allow && { allow: withProperties(allow, entities) }),
        set: Object.fromEntries(set.map(({ operand, source }) => [propertyOf(operand, type, entities), source])),
        call: call && nameBeside(type.table, call),
      },
    ]),
  );
}
