import { columnOf } from '../../catalog/catalog.js';
import type { ActionOptions } from '../../list/write-options.js';
import type { Rule } from '../../model/rule.js';
import type { WritesConfig } from '../file/writes-shape.js';
import type { TypeModel } from '../model/model.js';
import { addHidden } from './properties.js';
import type { Entity } from './properties.js';

// A rule in the file may name any column. `defineType` takes properties, so each such column gets an internal one.

type Entities = ReadonlyMap<TypeModel, Entity>;

function typeAt(root: TypeModel, steps: readonly string[]): TypeModel | undefined {
  return steps.reduce<TypeModel | undefined>(
    (type, step) => type?.relations.find(({ name }) => name === step)?.target,
    root,
  );
}

function propertyPathOf(root: TypeModel, path: string, entities: Entities): string {
  const steps = path.split('.');
  const last = steps.pop() ?? '';
  const type = typeAt(root, steps);
  const [entity, column] = [type && entities.get(type), columnOf(type?.table, last)];
  const isField = type?.fields.some(({ name }) => name === last);
  return entity && column && !isField ? [...steps, addHidden(entity, column)].join('.') : path;
}

function withProperties(rule: Rule, type: TypeModel, entities: Entities): Rule {
  if (typeof rule !== 'object') return rule;
  const each = (inner: Rule): Rule => withProperties(inner, type, entities);
  if ('field' in rule) return { ...rule, field: propertyPathOf(type, rule.field, entities) };
  if ('all' in rule) return { ...rule, all: rule.all.map(each) };
  if ('any' in rule) return { ...rule, any: rule.any.map(each) };
  if ('not' in rule) return { ...rule, not: each(rule.not) };
  if (!('where' in rule) || rule.where === undefined) return rule;
  const path = ('some' in rule ? rule.some : 'none' in rule ? rule.none : rule.every) as string | undefined;
  const target = typeAt(type, path?.split('.') ?? []) ?? (path === 'self' ? type : undefined);
  return target ? { ...rule, where: withProperties(rule.where, target, entities) } : rule;
}

/** Gives the entity its type's `policy`, `named` and `visible`. */
export function addPolicy({ options }: Entity, type: TypeModel, entities: Entities): void {
  const mapped = (rules: Readonly<Record<string, Rule | undefined>>): Record<string, Rule> =>
    Object.fromEntries(
      Object.entries(rules).flatMap(([name, rule]) =>
        rule === undefined ? [] : [[name, withProperties(rule, type, entities)]],
      ),
    );
  const { policy, named } = type.config;
  options.policy = policy && mapped(policy);
  options.named = named && mapped(named);
  for (const [name, visible] of Object.entries(
    mapped(Object.fromEntries(type.fields.map((field) => [field.name, field.config.visible]))),
  ))
    options.fields[name] = { ...options.fields[name], visible };
}

/** A list's actions as `defineList` takes them. Call it before the entities go to MikroORM. */
export function actionsOf(
  actions: NonNullable<WritesConfig['actions']>,
  type: TypeModel,
  entities: Entities,
): Record<string, ActionOptions & { public?: boolean }> {
  const entity = entities.get(type);
  const propertyOf = (name: string): string => {
    const column = columnOf(type.table, name);
    return entity && column ? addHidden(entity, column) : name;
  };
  return Object.fromEntries(
    Object.entries(actions).map(([name, { allow, set = {}, ...action }]) => [
      name,
      {
        ...action,
        ...(allow !== undefined && { allow: withProperties(allow, type, entities) }),
        set: Object.fromEntries(Object.entries(set).map(([column, source]) => [propertyOf(column), source])),
      },
    ]),
  );
}
