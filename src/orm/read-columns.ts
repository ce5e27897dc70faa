import { ReferenceKind, types } from '@mikro-orm/core';
import type { EntityMetadata, EntityProperty, Type } from '@mikro-orm/core';
import { FullTextType } from '@mikro-orm/postgresql';
import { columnTypeOf, rangeOf } from '../column-types/column-types.js';
import { addDerived, kindOfJson } from '../model/derived-columns.js';
import { nextId } from '../model/entity.js';
import type { Column, Entity, FieldRules, JsonKind, ValueKind } from '../model/entity.js';
import { isDerived, rulesOf } from '../model/merge-type-options.js';
import type { TypeOptions } from '../model/type-options.js';
import { enumKind, kindOfType, storedKind } from '../model/value-kind.js';
import { isNumeric } from '../request/operators.js';
import type { Converter, EnumValues } from '../values/converter.js';
import { converters } from '../values/converters.js';

/** The enum that a property has in GraphQL. MikroORM keeps an enum's codes but not its names. */
export type EnumFinder = (entityClass: object, property: string) => EnumValues | undefined;

type OptionsFinder = (meta: EntityMetadata) => TypeOptions;

const BUILT_IN_TYPES = new Set<unknown>([...Object.values(types), FullTextType]);
const BY_RUNTIME_TYPE = new Map<string, Converter>([
  ['string', converters.text],
  ['number', converters.float],
  ['bigint', converters.long],
  ['boolean', converters.boolean],
  ['Date', converters.dateTime],
]);

function kindOf(property: EntityProperty, names: EnumValues | undefined): ValueKind {
  const {
    columnTypes: [spelling = 'unknown'],
    range,
  } = property as EntityProperty & { range?: { end: string; isMultirange: boolean } };
  const stored = range
    ? kindOfType(rangeOf(spelling, columnTypeOf(range.end), range.isMultirange))
    : storedKind(spelling);
  const declaredType = property.customType as Type<unknown, unknown> | undefined;
  const customType = declaredType && !BUILT_IN_TYPES.has(declaredType.constructor) ? declaredType : undefined;
  const items = property.items?.length ? Object.fromEntries(property.items.map((item) => [item, item])) : undefined;
  const values = names ?? items;
  const { columnType } = stored;
  if (values && !columnType.item) return { ...enumKind(columnType, values), customType, isEncoded: true };
  if (values && columnType.item && !customType) return { ...stored, item: enumKind(columnType.item, values) };
  if (!customType) return stored;
  // Clients cannot send a Luxon date or a value object, so for those they send what the column holds.
  const held =
    stored.type === 'DATE' || stored.type === 'DATE_TIME' ? undefined : BY_RUNTIME_TYPE.get(property.runtimeType);
  const converter = held ?? stored.converter ?? converters.text;
  return { columnType: stored.columnType, type: converter.type, converter, customType, isEncoded: held !== undefined };
}

/** The rules on a property of an embeddable, and on each embeddable around it. */
function rulesAlong(entity: Entity, path: readonly string[], optionsOf: OptionsFinder): FieldRules {
  let rules: FieldRules = {};
  let meta: EntityMetadata | undefined = entity.meta;
  for (const name of path) {
    const own: FieldRules =
      meta === entity.meta ? (entity.rules.get(name) ?? {}) : rulesOf(meta && optionsOf(meta).fields?.[name]);
    const roles = rules.roles?.filter((role) => own.roles?.includes(role) ?? true) ?? own.roles;
    rules = {
      ...own,
      roles,
      mask: own.mask ?? rules.mask,
      writeOnly: own.writeOnly ?? rules.writeOnly,
      visible: own.visible ?? rules.visible,
    };
    meta = meta?.properties[name]?.targetMeta;
  }
  return rules;
}

function propertyPath(entity: Entity, property: EntityProperty): string[] | undefined {
  if (!property.embedded) return [property.name];
  const parent = entity.meta.properties[property.embedded[0]];
  const parentPath = parent && !parent.object && !parent.array ? propertyPath(entity, parent) : undefined;
  return parentPath && [...parentPath, property.embedded[1]];
}

function addColumn(
  entity: Entity,
  property: EntityProperty,
  index: number,
  kind: ValueKind,
  rules: FieldRules,
): Column {
  const fieldName = property.fieldNames[index] ?? property.name;
  const { meta } = entity;
  // Nothing stops a formula, a view or a subclass's column from giving NULL, whatever it declares.
  const unchecked = Boolean(property.formula ?? meta.expression ?? property.embedded ?? property.inherited);
  const nullable = !property.primary && (Boolean(property.nullable) || unchecked);
  const declared = { name: (property as { cursorName?: string }).cursorName ?? fieldName, nullable };
  const column = { ...kind, id: nextId(), entity, property, fieldName, declared, nullable, rules };
  if (!property.formula && !entity.stored.has(fieldName)) entity.stored.set(fieldName, column);
  return column;
}

function jsonKindOf({ runtimeType, columnTypes }: EntityProperty): JsonKind | undefined {
  if (runtimeType === 'Date') return 'instant';
  if (runtimeType === 'number' || runtimeType === 'bigint' || isNumeric(columnTypeOf(columnTypes[0] ?? '').fieldType))
    return 'numeral';
  return runtimeType === 'boolean' ? 'boolean' : runtimeType === 'string' ? 'text' : undefined;
}

/** Each plain property of an object embeddable is a path into its JSON. */
function readEmbedded(
  entity: Entity,
  source: Column,
  owner: EntityProperty,
  path: readonly string[],
  optionsOf: OptionsFinder,
): void {
  for (const property of entity.meta.props.filter(({ embedded }) => embedded?.[0] === owner.name)) {
    const here = [...path, property.embedded?.[1] ?? ''];
    const original = owner.targetMeta?.properties[here.at(-1) ?? ''] ?? property;
    if (property.kind === ReferenceKind.EMBEDDED && !property.array)
      readEmbedded(entity, source, property, here, optionsOf);
    const as = property.kind === ReferenceKind.SCALAR && original.persist !== false ? jsonKindOf(property) : undefined;
    const { customType, enumMembers } = as ? kindOf(property, undefined) : {};
    if (!as || customType) continue;
    const { columnType } = kindOfJson(as);
    const members =
      enumMembers && Object.fromEntries(Array.from(enumMembers.values(), ({ name, code }) => [name, code]));
    const keys = property.embeddedPath?.slice(-(1 + depthIn(entity, owner, source))) ?? [];
    const kind = members ? enumKind(columnType, members) : kindOfJson(as);
    addDerived(
      entity,
      here.join('.'),
      kind,
      rulesAlong(entity, here, optionsOf),
      { kind: 'json', source, keys, as },
      property.runtimeType,
    );
  }
}

/** How many embeddables lie between this one and the column that holds them all. */
function depthIn(entity: Entity, property: EntityProperty, source: Column): number {
  const outer = entity.meta.properties[property.embedded?.[0] ?? ''];
  return property === source.property || !outer ? 0 : 1 + depthIn(entity, outer, source);
}

export function readColumns(
  entity: Entity,
  options: TypeOptions,
  findEnum: EnumFinder,
  optionsOf: OptionsFinder,
): void {
  const { meta } = entity;
  const isStored = (property: EntityProperty): boolean => property.persist !== false || Boolean(meta.virtual);
  const mapped = meta.props.filter((property) => 'fieldNames' in property && 'columnTypes' in property);
  const aliasesOfKeys = new Set(mapped.filter(isStored).flatMap((property) => property.fieldNames));

  for (const property of mapped) {
    const path = propertyPath(entity, property);
    const isValue =
      property.kind === ReferenceKind.SCALAR || (property.kind === ReferenceKind.EMBEDDED && property.object);
    const hasSql =
      isStored(property) || property.formula !== undefined || aliasesOfKeys.has(property.fieldNames[0] ?? '');
    if (!path || !isValue || !hasSql) continue;
    // A derived field may be declared to MikroORM as a property that it does not store.
    if (property.persist === false && isDerived(options.fields?.[property.name])) continue;
    const names = options.fields?.[property.name]?.enum ?? findEnum(meta.class, property.name);
    const column = addColumn(entity, property, 0, kindOf(property, names), rulesAlong(entity, path, optionsOf));
    entity.columns.set(path.join('.'), column);
    if (property.kind === ReferenceKind.EMBEDDED && !property.array)
      readEmbedded(entity, column, property, path, optionsOf);
  }

  for (const property of meta.relations) {
    const holdsKey =
      property.kind === ReferenceKind.MANY_TO_ONE || (property.kind === ReferenceKind.ONE_TO_ONE && property.owner);
    if (!holdsKey) continue;
    property.fieldNames.forEach((_, index) => {
      addColumn(entity, property, index, storedKind(property.columnTypes[index] ?? 'unknown'), {});
    });
  }
}

/** A column that links or identifies rows. The entity need not map it. */
export function storedColumn(entity: Entity, fieldName: string): Column {
  const property = { name: fieldName, fieldNames: [fieldName], nullable: true } as EntityProperty;
  return entity.stored.get(fieldName) ?? addColumn(entity, property, 0, storedKind('unknown'), {});
}
