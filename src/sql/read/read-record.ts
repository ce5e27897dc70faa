import type { EntityName } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import type { Row } from '../run/session.js';
import type { RecordLayout } from '../write/layout.js';

/** Where a record keeps the real entity, if an author's resolver or getter needs it. */
export const ENTITY = Symbol('entity');

export interface ListRecord {
  [property: string]: unknown;
  [ENTITY]?: object;
}

function entityFrom(em: EntityManager, { entity }: RecordLayout, row: Record<string, unknown>): object {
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

export function readRecord(layout: RecordLayout, row: Row, entityManager: () => EntityManager): ListRecord {
  const record: ListRecord = { ...layout.blank };
  for (const { key, index, decode } of layout.fields) {
    const stored = row[index];
    if (stored !== null) record[key] = decode(stored);
  }
  if (layout.entityRow) {
    const named = Object.fromEntries(layout.entityRow.map(([name, index]) => [name, row[index]]));
    record[ENTITY] = entityFrom(entityManager(), layout, named);
  }
  for (const { relation, present, layout: related } of layout.joined) {
    record[relation.name] = row[present] === null ? null : readRecord(related, row, entityManager);
  }
  return record;
}
