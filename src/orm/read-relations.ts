import { ReferenceKind } from '@mikro-orm/core';
import type { EntityMetadata, EntityProperty, MetadataStorage } from '@mikro-orm/core';
import { nextId } from '../model/entity.js';
import type { Column, Entity, Relation } from '../model/entity.js';
import type { TypeOptions } from '../model/type-options.js';
import { storedColumn } from './read-columns.js';

type Link = Pick<Relation, 'from' | 'to' | 'pivot'>;

function columnsOf(entity: Entity, names: readonly string[]): Column[] {
  return names.map((name) => storedColumn(entity, name));
}

/** MikroORM gives a `persist: false` relation a formula too, but one that only names its column. */
function isComputed(property: EntityProperty): boolean {
  return property.formula !== undefined && property.persist !== false;
}

function directLink(owner: Entity, target: Entity, property: EntityProperty): Link | undefined {
  if (property.kind === ReferenceKind.MANY_TO_ONE || property.owner) {
    if (isComputed(property)) return undefined;
    return { from: columnsOf(owner, property.fieldNames), to: columnsOf(target, property.referencedColumnNames) };
  }
  const back = target.meta.properties[property.mappedBy];
  if (!back || back.polymorphic || isComputed(back)) return undefined;
  return { from: columnsOf(owner, back.referencedColumnNames), to: columnsOf(target, back.fieldNames) };
}

/** `pivot` maps the two ends. The links are its rows, or those of a type that a configuration file has for its table. */
function pivotLink(
  owner: Entity,
  target: Entity,
  pivot: Entity,
  links: Entity,
  property: EntityProperty,
): Link | undefined {
  const [toOwner, toTarget] = [property.joinColumns, property.inverseJoinColumns].map((names) =>
    pivot.meta.relations.find(({ fieldNames }) => String(fieldNames) === String(names)),
  );
  if (!toOwner || !toTarget) return undefined;
  return {
    from: columnsOf(owner, toOwner.referencedColumnNames),
    to: columnsOf(target, toTarget.referencedColumnNames),
    pivot: { entity: links, from: columnsOf(links, toOwner.fieldNames), to: columnsOf(links, toTarget.fieldNames) },
  };
}

/** Polymorphic and formula relations are left out: no pair of columns joins them. */
export function readRelations(
  entity: Entity,
  options: TypeOptions,
  metadata: MetadataStorage,
  entityOf: (meta: EntityMetadata) => Entity,
): void {
  for (const property of entity.meta.relations) {
    if (property.kind === ReferenceKind.EMBEDDED || property.polymorphic || !property.targetMeta) continue;
    const { name } = property;
    const target = entityOf(property.targetMeta);
    const hasPivot = property.kind === ReferenceKind.MANY_TO_MANY;
    const pivot = hasPivot ? entityOf(metadata.get(property.pivotEntity)) : undefined;
    const { linkType } = property as { linkType?: { class: EntityMetadata['class'] } };
    const link = pivot
      ? pivotLink(entity, target, pivot, linkType ? entityOf(metadata.get(linkType.class)) : pivot, property)
      : directLink(entity, target, property);
    if (!link) continue;
    entity.relations.set(name, {
      ...link,
      id: nextId(),
      name,
      property,
      target,
      many: hasPivot || property.kind === ReferenceKind.ONE_TO_MANY,
      pointsAtTarget: !hasPivot && (property.kind === ReferenceKind.MANY_TO_ONE || property.owner),
      rules: entity.rules.get(name) ?? {},
      where: options.relations?.[name]?.where,
      onDelete: options.relations?.[name]?.onDelete,
      order: [],
    });
  }
}
