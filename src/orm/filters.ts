import { QueryHelper, Utils } from '@mikro-orm/core';
import type { EntityName } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import type { Entity, Relation } from '../model/entity.js';

const unfiltered = new WeakSet<object>();

/** For an ORM whose entities are plain tables, and on which nobody adds a filter. MikroORM has no quick way to ask. */
export function declareUnfiltered({ config }: { readonly config: object }): void {
  unfiltered.add(config);
}

export function isUnfiltered({ config }: EntityManager): boolean {
  return unfiltered.has(config);
}

function whereOf(em: EntityManager, via: Relation | undefined): object | undefined {
  if (!via?.property.where) return undefined;
  const { meta, platform } = via.target;
  const where = Utils.copy<object>(via.property.where as object);
  const entityName = meta.class as EntityName<object>;
  return QueryHelper.processWhere({ where, entityName, metadata: em.getMetadata(), platform });
}

async function filtersOn(
  em: EntityManager,
  { meta }: Entity,
  where?: object,
  via?: Relation,
): Promise<object | undefined> {
  const options = via?.property.filters ?? {};
  const condition: object | undefined = await em.applyFilters(meta.class as EntityName<object>, where, options, 'read');
  return condition && Reflect.ownKeys(condition).length > 0 ? condition : undefined;
}

function isStrict(condition: { $and?: object[] }): boolean {
  return [condition, ...(condition.$and ?? [])].some((part) => '__strict' in part);
}

/**
 * What `em.find` would ask of an entity's rows, with its values converted: its filters, the `where` of the relation
 * that leads to it, and that no filter hides a parent which it cannot do without.
 */
export async function ormCondition(em: EntityManager, entity: Entity, via?: Relation): Promise<object | undefined> {
  const own = await filtersOn(em, entity, whereOf(em, via));
  if (!em.config.get('autoJoinRefsForFilters') || !em.config.get('filtersOnRelations')) return own;
  const parts = own ? [own] : [];
  for (const parent of entity.relations.values()) {
    const { name, many, property, target } = parent;
    const condition = many || property.mappedBy ? undefined : await filtersOn(em, target, undefined, parent);
    if (condition && !property.nullable) parts.push({ [name]: condition });
    else if (condition && isStrict(condition)) parts.push({ $or: [{ [name]: null }, { [name]: condition }] });
  }
  return parts.length > 1 ? { $and: parts } : parts[0];
}
