import { isDeepStrictEqual } from 'node:util';
import type { EntityMetadata } from '@mikro-orm/core';
import { getMetadataStorage } from 'type-graphql';
import type { Column, Entity, FieldRules, Guard } from '../model/entity.js';
import type { RecordType } from './record-type.js';
import type { TypeMetadata } from './type-metadata.js';

// Copies `@Authorized` from TypeGraphQL's classes to the rules of the properties behind their fields.

type GuardFinder = (type: object, property: string) => Guard[];

function guardFinder(metadata: TypeMetadata): GuardFinder {
  const { objectTypes } = getMetadataStorage();
  const known = new Map<object, [string, Guard][]>();
  return (type, property) => {
    let guards = known.get(type);
    if (!guards) {
      const declared = objectTypes.find(({ target }) => target === type);
      const typeName = declared?.name ?? '';
      const fields = [...(declared?.interfaceClasses ?? []), type].flatMap((each) => [...metadata.fieldsOf(each)]);
      guards = [...new Map(fields)].flatMap(([fieldName, { property: own, authorized: roles }]): [string, Guard][] =>
        roles ? [[own, { typeName, fieldName, roles }]] : [],
      );
      known.set(type, guards);
    }
    return guards.filter(([own]) => own === property).map(([, guard]) => guard);
  };
}

function guardEntity(entity: Entity, shownAs: object[], metadata: TypeMetadata, find: GuardFinder): void {
  /** Those of a property, of the embeddables around it, and of any that it holds in one column. */
  function guardsAlong(meta: EntityMetadata | undefined, types: object[], [name, ...rest]: string[]): Guard[] {
    if (!meta) return [];
    const classes = [meta.class, ...types];
    return (name === undefined ? Object.keys(meta.properties) : [name]).flatMap((each) => {
      const own = classes.flatMap((type) => find(type, each));
      const inner = meta.properties[each]?.targetMeta;
      if (!inner?.embeddable || inner === meta) return own;
      const innerTypes = classes
        .map((type) => metadata.classOfField(type, each))
        .filter((type) => typeof type === 'function');
      return [...own, ...guardsAlong(inner, innerTypes, rest)];
    });
  }

  for (const [name, { rules }] of [...entity.columns, ...entity.relations])
    setGuards(entity, name, rules, guardsAlong(entity.meta, shownAs, name.split('.')));
}

function setGuards(entity: Entity, name: string, rules: FieldRules, guards: readonly Guard[]): void {
  if (guards.length === 0) return;
  rules.guards = [...new Set(guards)];
  entity.rules.set(name, { ...(entity.rules.get(name) ?? rules), guards: rules.guards });
}

/** Those of the fields that a computed field is made from. */
function guardsBehind({ entity, derivation }: Column): Guard[] {
  if (!derivation || derivation.kind === 'verdict') return [];
  if (derivation.kind === 'visible') return guardsBehind(derivation.source);
  const { path } = derivation.kind === 'aggregate' ? derivation : {};
  const sources =
    derivation.kind === 'json'
      ? [...entity.columns.values()].filter(
          // An embeddable has the guards of all its parts, and each part has found its own.
          ({ fieldName, property }) => fieldName === derivation.source.fieldName && !property.targetMeta,
        )
      : [derivation.relation, ...(path ? [...path.relations, path.column] : [])];
  return sources.flatMap((source) => [
    ...(source.rules.guards ?? []),
    ...('derivation' in source ? guardsBehind(source) : []),
  ]);
}

/** TypeGraphQL guards the selection of a field by its own decorator alone. */
function checkInheritedGuards({ entity, fields, type, typeClass }: RecordType, find: GuardFinder): void {
  for (const [name, source] of fields) {
    const own = find(typeClass, source.property);
    const behind =
      source.kind === 'column' ? guardsBehind(source.column) : (source.nested?.relation?.rules.guards ?? []);
    const missing = behind.find(({ roles }) => !own.some((guard) => isDeepStrictEqual(guard.roles, roles)));
    if (missing) {
      const origin = `${missing.typeName}.${missing.fieldName}`;
      entity.report([name], `${type.name}.${name} shows what ${origin} guards. Give it the same @Authorized.`);
    }
    if (source.nested && own.length > 0) fields.set(name, { ...source, rules: { ...source.rules, guards: own } });
  }
}

export function addGuards(
  entities: readonly Entity[],
  recordTypes: readonly RecordType[],
  metadata: TypeMetadata,
): void {
  const find = guardFinder(metadata);
  for (const entity of entities) {
    const shownAs = recordTypes.filter((each) => each.entity === entity).map(({ typeClass }) => typeClass);
    guardEntity(entity, shownAs, metadata, find);
  }
  for (const recordType of recordTypes) checkInheritedGuards(recordType, find);
  for (const entity of entities) {
    for (const [name, column] of entity.columns)
      setGuards(entity, name, column.rules, [...(column.rules.guards ?? []), ...guardsBehind(column)]);
  }
}
