import type { EntityName } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import type { Entity } from '../model/entity.js';

/** The entity for a row that is keyed by column name. */
export function hydrate(em: EntityManager, entity: Entity, row: Record<string, unknown>): object {
  const { meta } = entity;
  const entityClass = meta.class as EntityName<object>;
  const data = em.getDriver().mapResult(row, meta) as Record<string, unknown>;
  // A count comes as text, being a bigint to PostgreSQL.
  for (const { property, type, customType } of entity.columns.values()) {
    if (type === 'INTEGER' && !customType && typeof data[property.name] === 'string')
      data[property.name] = Number(data[property.name]);
  }
  // As in `em.find`, an entity that is already loaded keeps its unsaved changes, and gets what it lacked.
  return em.getEntityFactory().create(entityClass, data, { convertCustomTypes: true, merge: true });
}

/** Runs the `onLoad` hooks of the entities that were hydrated since the last call. */
export function announceLoaded(em: EntityManager): Promise<void> {
  return em.getUnitOfWork().dispatchOnLoadEvent();
}
