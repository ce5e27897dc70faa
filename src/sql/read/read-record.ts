import type { EntityData, EntityName, MapOptions } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import type { Row } from '../run/session.js';
import type { RecordLayout } from '../write/layout.js';

/** Where a record keeps the real entity, if an author's resolver or getter needs it. */
export const ENTITY = Symbol('entity');

export interface ListRecord {
  [property: string]: unknown;
  [ENTITY]?: object;
}

function entityFrom(em: EntityManager, { entity: { meta } }: RecordLayout, row: Record<string, unknown>): object {
  const entityClass = meta.class as EntityName<object>;
  // Like `em.find`, this leaves an entity that is already loaded as it is, unsaved changes included.
  if (!meta.virtual) return em.map(entityClass, row, { refresh: false } as MapOptions);
  const data = em.getDriver().mapResult(row, meta) as EntityData<object>;
  return em.getEntityFactory().create(entityClass, data, { convertCustomTypes: true, merge: true });
}

export function readRecord(layout: RecordLayout, row: Row, entityManager: () => EntityManager): ListRecord {
  const record: ListRecord = {};
  for (const { key, index, decode } of layout.fields) {
    const stored = row[index];
    record[key] = stored === null ? null : decode(stored);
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
