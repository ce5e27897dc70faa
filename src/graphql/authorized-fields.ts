import { getMetadataStorage } from 'type-graphql';
import type { EntityMetadata } from '@mikro-orm/core';
import type { Entity, FieldRules, Guard } from '../model/entity.js';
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

  for (const [name, { rules }] of [...entity.columns, ...entity.relations]) {
    const guards = [...new Set(guardsAlong(entity.meta, shownAs, name.split('.')))];
    if (guards.length === 0) continue;
    rules.guards = guards;
    (entity.rules as Map<string, FieldRules>).set(name, { ...(entity.rules.get(name) ?? rules), guards });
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
}
