import { columnOf } from '../../catalog/catalog.js';
import { alternatives, quoted } from '../../request/suggest.js';
import type { At, Problems } from '../file/problems.js';
import { innerRules, keysOf, rulesOfType } from '../file/rule-parts.js';
import type { PlacedRule } from '../file/rule-parts.js';
import type { Lookup } from './lookup.js';
import type { Operand, RelationModel, RuleModel, TypeModel } from './model.js';
import { defaultColumnName } from './resolve-field.js';

// Holds the names in rules to the file's own fields, columns and relations. The core checks all the rest.

export function endOf(root: TypeModel, route: readonly RelationModel[]): TypeModel {
  return route.at(-1)?.target ?? root;
}

export function followRelations(
  at: At,
  root: TypeModel,
  steps: readonly string[],
  problems: Problems,
): RelationModel[] | undefined {
  const route: RelationModel[] = [];
  for (const step of steps) {
    const type = endOf(root, route);
    const relation = type.relations.find(({ name }) => name === step);
    if (!relation) {
      const names = type.relations.map(({ name }) => name);
      if (!problems.has(['types', type.name, 'relations', step]))
        problems.add(at, `${type.name} has no relation ${quoted(step)}. ${alternatives(step, names)}`);
      return undefined;
    }
    route.push(relation);
  }
  return route;
}

/** An encrypted column is compared and written through its field, which has the key. */
export function operandNamed(at: At, type: TypeModel, name: string, lookup: Lookup): Operand | undefined {
  const column = lookup.column(at, type.table, name);
  const field = column && type.fields.find((each) => each.column === column && each.config.encrypt);
  return field ? { field } : column && { column };
}

export function unknownOperand(type: TypeModel, name: string): string {
  const columns = type.table.columns.filter(
    (column) => column.readable && !type.fields.some((field) => field.column === column),
  );
  const names = new Set([...type.fields, ...columns].map((each) => each.name));
  return `${type.name} has no field or column ${quoted(name)}. ${alternatives(name, [...names])}`;
}

function resolveOperand(at: At, type: TypeModel, name: string, lookup: Lookup): Operand | undefined {
  const { problems } = lookup;
  const field = type.fields.find((each) => each.name === name);
  if (field) return { field };
  if (problems.has(['types', type.name, 'fields', name])) return undefined;
  const column = columnOf(type.table, name) ?? columnOf(type.table, defaultColumnName(type.table, name));
  if (column) return operandNamed(at, type, column.name, lookup);
  const relation = type.relations.find((each) => each.name === name);
  if (!relation) {
    if (!problems.has(['types', type.name, 'relations', name])) problems.add(at, unknownOperand(type, name));
    return undefined;
  }
  // As in the library, a to-one relation stands for its one column.
  const [pointer, second] = relation.link.kind === 'toOne' ? relation.link.join.columns : [];
  if (pointer && !second) return { column: pointer };
  problems.add(at, `${quoted(name)} is a relation. Name one of its fields, or use "some", "none" or "every".`);
  return undefined;
}

/** A part with a wrong name has been reported. It becomes `false`, so that the rest can still be checked. */
export function resolveRule(type: TypeModel, placed: PlacedRule, lookup: Lookup): RuleModel {
  const { at, rule: given } = placed;
  const { problems } = lookup;
  const nobody: RuleModel = { given: false, type, route: [], parts: [] };
  if (typeof given === 'string' && !Object.hasOwn(type.config.named ?? {}, given))
    return problems.has(['types', type.name, 'named', given]) ? nobody : { ...nobody, given };

  const keys = keysOf(given);
  const key = (['field', 'some', 'none', 'every', 'of'] as const).find((each) => keys[each] !== undefined);
  const path = key && keys[key];
  const isSelf = path === 'self' && (key === 'some' || key === 'none') && !type.config.relations?.self;
  const steps = path === undefined || isSelf ? [] : path.split('.');
  const last = key === 'field' ? steps.pop() : undefined;
  const route = followRelations([...at, key ?? ''], type, steps, problems);
  if (!route) return nobody;
  const end = endOf(type, route);
  const operand = last === undefined ? undefined : resolveOperand([...at, 'field'], end, last, lookup);
  const up = key && keys.up !== undefined ? followRelations([...at, 'up'], end, keys.up.split('.'), problems) : [];
  // Without a path, it is not known which type a `where` is about.
  const inner = innerRules(placed).filter((each) => key !== undefined || each.at.at(-1) !== 'where');
  const parts = inner.map((each) => resolveRule(end, each, lookup));
  return (last !== undefined && !operand) || !up ? nobody : { given, type, route, operand, up: up[0], parts };
}

/** Needs the relations of every type. */
export function resolveRules(type: TypeModel, lookup: Lookup): void {
  const base = ['types', type.name];
  const { policy } = type.config;
  if (policy && Object.keys(policy).length === 0 && !lookup.problems.has([...base, 'policy']))
    lookup.problems.add([...base, 'policy'], '"policy" is empty. Give it a rule, such as "read", or remove it.');
  for (const { at, rule } of rulesOfType(type.config)) {
    const [section, name] = at;
    const rules = section === 'policy' || section === 'named' ? type.rules[section] : type.rules.visible;
    rules.set(String(name), resolveRule(type, { at: [...base, ...at], rule }, lookup));
  }
}

/** Those of its `policy`, `named` and `visible`, and of its actions. */
export function allRulesOf({ rules: { policy, named, visible }, actions }: TypeModel): RuleModel[] {
  return [...policy.values(), ...named.values(), ...visible.values(), ...actions.flatMap(({ allow }) => allow ?? [])];
}

/** All that a type's rules compare and its actions set. */
export function operandsOf(type: TypeModel): Operand[] {
  const inRule = ({ operand, parts }: RuleModel): Operand[] => [
    ...(operand ? [operand] : []),
    ...parts.flatMap(inRule),
  ];
  return [...allRulesOf(type).flatMap(inRule), ...type.actions.flatMap(({ set }) => set.map(({ operand }) => operand))];
}
