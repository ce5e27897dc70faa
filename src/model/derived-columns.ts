import type { EntityProperty } from '@mikro-orm/core';
import { metricsFor } from '../request/operators.js';
import { alternatives, listed, quoted } from '../request/suggest.js';
import { textOf } from '../values/text-of.js';
import { checkKeys } from './check-keys.js';
import { within } from './definition-error.js';
import type { Report } from './definition-error.js';
import { nextId } from './entity.js';
import type { Derivation, Entity, FieldRules, JsonKind, Path, ValueKind } from './entity.js';
import { isDerived, rulesOf } from './merge-type-options.js';
import { resolveSortablePath } from './order-keys.js';
import { AGGREGATE_FNS } from './type-options.js';
import { unshownColumn } from './rule-columns.js';
import type { AggregateFn, AggregateOptions, FieldOptions, TypeOptions } from './type-options.js';
import { enumKind, storedKind } from './value-kind.js';

// Fields that querygate computes: parts of a JSON column, and aggregates of children.

const JSON_TYPES: Record<JsonKind, string> = {
  text: 'text',
  decimal: 'numeric',
  boolean: 'bool',
  numeral: 'numeric',
  instant: 'timestamptz',
};

export function kindOfJson(as: JsonKind): ValueKind {
  return storedKind(JSON_TYPES[as]);
}

export function addDerived(
  entity: Entity,
  name: string,
  kind: ValueKind,
  rules: FieldRules,
  derivation: Derivation,
  runtimeType = 'unknown',
): void {
  const fieldName = `${derivation.kind} ${name}`;
  const property = {
    name,
    runtimeType,
    fieldNames: [fieldName],
    columnTypes: [kind.columnType.name],
    formula: () => 'null',
  } as unknown as EntityProperty;
  const { columnType, type, converter, enumMembers, customType, isEncoded, item } = kind;
  const own = { columnType, type, converter, enumMembers, customType, isEncoded, item };
  const declared = { name: fieldName, nullable: true };
  entity.columns.set(name, {
    ...own,
    id: nextId(),
    entity,
    property,
    fieldName,
    rules,
    declared,
    nullable: true,
    derivation,
  });
  entity.rules.set(name, rules);
}

/** The caller needs all that each of the parts asks for. */
function withRolesOf(own: FieldRules, parts: readonly (readonly string[] | undefined)[]): FieldRules {
  const [roles, ...moreRoles] = [own.roles, ...parts].filter((each) => each !== undefined);
  return { ...own, roles, moreRoles };
}

function rolesIn({ roles, moreRoles = [] }: FieldRules): (readonly string[] | undefined)[] {
  return [roles, ...moreRoles];
}

function addJsonField(entity: Entity, name: string, options: FieldOptions, report: Report): void {
  const { path = '', json, as } = options;
  const source = entity.columns.get(path);
  const keys: unknown[] = Array.isArray(json) ? json : [];
  const isKey = (key: unknown): boolean => (typeof key === 'string' ? !key.includes('\0') : Number.isInteger(key));
  if (keys.length === 0 || !keys.every(isKey))
    report(['json'], 'Expected a list of keys and indexes, such as ["size", "width"].');
  else if (as === undefined || !['text', 'decimal', 'boolean'].includes(as))
    report(['as'], 'Expected "text", "decimal" or "boolean".');
  else if (source?.columnType.container !== 'JSON' || source.customType)
    report(['path'], `A field with "json" needs a column of plain JSON, and ${quoted(path)} is none.`);
  else {
    // Several properties may show one column, each with rules of its own.
    const sharing = [...entity.columns.values()]
      .filter(({ fieldName }) => fieldName === source.fieldName)
      .map(({ rules }) => rules);
    const own = rulesOf(options);
    const masks = sharing.flatMap(({ mask }) => mask ?? []);
    const [mask, ...others] = [...masks, ...(own.mask ? [own.mask] : [])];
    if (sharing.some(({ writeOnly }) => writeOnly))
      report(['path'], `${quoted(path)} is write-only, so no part of it can be read.`);
    if (others.length > 0) report(['mask'], 'This field has the mask of its column, and can have no second.');
    if (mask && own.labels) report(['labels'], 'A masked field cannot have labels, which would give its value away.');
    const kind = options.enum ? enumKind(kindOfJson(as).columnType, options.enum) : kindOfJson(as);
    addDerived(
      entity,
      name,
      kind,
      { ...withRolesOf(own, sharing.flatMap(rolesIn)), mask },
      { kind: 'json', source, keys: keys.map(String), as },
    );
  }
}

function resultOf(fn: AggregateFn, { column }: Path): ValueKind | undefined {
  if (fn === 'COUNT') return storedKind('int4');
  if (!metricsFor(column.customType ? 'ENUM' : column.type).includes(fn)) return undefined;
  return fn === 'SUM' || fn === 'AVG' ? storedKind('numeric') : column;
}

function addAggregate(entity: Entity, name: string, own: FieldRules, options: AggregateOptions, report: Report): void {
  const { fn, field } = options;
  const relation = entity.relations.get(options.relation);
  checkKeys(options, ['relation', 'fn', 'field'], report);
  if (!relation?.many) {
    const names = [...entity.relations.values()].filter(({ many }) => many).map((each) => each.name);
    report(
      ['relation'],
      `${entity.name} has no to-many relation ${quoted(textOf(options.relation))}. ${alternatives(textOf(options.relation), names)}`,
    );
    return;
  }
  if (!AGGREGATE_FNS.includes(fn) || (fn !== 'COUNT' && field === undefined)) {
    report(['fn'], AGGREGATE_FNS.includes(fn) ? `${fn} needs a "field".` : `Expected one of ${listed(AGGREGATE_FNS)}.`);
    return;
  }
  const path = field === undefined ? undefined : resolveSortablePath(relation.target, field, within(report, 'field'));
  const kind = path ? resultOf(fn, path) : storedKind('int4');
  if (field !== undefined && !path) return;
  if (!kind) report(['fn'], `${fn} does not fit ${quoted(field ?? '')}, which is ${path?.column.type ?? ''}.`);
  const used = [relation, ...(path ? [...path.relations, path.column] : [])].flatMap(({ rules }) => rolesIn(rules));
  // The least or the sum of masked values would spell them out.
  const mask = path?.column.rules.mask;
  const rules = withRolesOf(own, [...used, mask && (mask.exceptRoles ?? [])]);
  const runtimeType = kind === path?.column ? path?.column.property.runtimeType : undefined;
  if (kind) addDerived(entity, name, kind, rules, { kind: 'aggregate', relation, fn, path }, runtimeType);
}

function derivedIn(entity: Entity, { fields = {} }: TypeOptions): [string, FieldOptions][] {
  return Object.entries(fields).flatMap(([name, options]): [string, FieldOptions][] => {
    if (!options || !isDerived(options) || entity.columns.get(name)?.derivation) return [];
    const isMapped = entity.columns.has(name) || entity.relations.has(name);
    const isBoth = options.aggregate !== undefined && isDerived({ ...options, aggregate: undefined });
    if (isMapped || isBoth)
      entity.report(['fields', name], 'A field is one of these: a column, a part of JSON, or an aggregate.');
    return isMapped || isBoth ? [] : [[name, options]];
  });
}

export function addJsonFields(entity: Entity, type: TypeOptions): void {
  for (const [name, options] of derivedIn(entity, type)) {
    if (!options.aggregate) addJsonField(entity, name, options, within(entity.report, 'fields', name));
  }
}

/** Call it once the relations of all these entities are known. */
export function addAggregates(types: readonly (readonly [Entity, TypeOptions])[]): void {
  const pending = types.flatMap(([entity, { fields = {} }]) =>
    Object.entries(fields).flatMap(([name, options]) =>
      options?.aggregate && !entity.columns.has(name) ? [{ entity, name, options, aggregate: options.aggregate }] : [],
    ),
  );
  for (const { entity, name, options, aggregate } of pending) {
    const report = within(entity.report, 'fields', name, 'aggregate');
    addAggregate(entity, name, rulesOf(options), aggregate, report);
    const { derivation } = entity.columns.get(name) ?? {};
    const part = derivation?.kind === 'aggregate' ? derivation.path?.column : undefined;
    if (part && unshownColumn(part).derivation?.kind === 'aggregate')
      report(['field'], 'An aggregate cannot be made from another.');
  }
}
