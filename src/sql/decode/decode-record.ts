import type { EntityManager } from '@mikro-orm/postgresql';
import type { Relation } from '../../model/entity.js';
import { hydrate } from '../../orm/hydrate.js';
import type { RowImage } from '../build/row-image.js';
import type { RecordLayout } from '../build/select-list.js';
import type { Row } from '../run/session.js';

/** Where a record keeps the real entity, if an author's resolver or getter needs it. */
export const ENTITY = Symbol('entity');

/** Where a record keeps its side of each relation whose children are paged. */
export const LINKS = Symbol('links');

/** Where a record keeps what its history is read by. */
export const HISTORY = Symbol('history');

export interface ListRecord {
  [property: string]: unknown;
  [ENTITY]?: object;
  [LINKS]?: ReadonlyMap<Relation, readonly unknown[]>;
  [HISTORY]?: {
    readonly relation: Relation;
    readonly image: RowImage;
    /** No author's resolver gives a history an EntityManager, so it takes that of its record. */
    readonly reader: { readonly em: EntityManager; readonly signal?: AbortSignal };
  };
}

export function decodeRecord(layout: RecordLayout, row: Row, entityManager: () => EntityManager): ListRecord {
  const record: ListRecord = { ...layout.blank };
  for (const { key, index, decode } of layout.fields) {
    const stored = row[index];
    if (stored !== null) record[key] = decode(stored);
  }
  if (layout.links.length > 0) {
    record[LINKS] = new Map(layout.links.map(({ relation, link }) => [relation, link.map((index) => row[index])]));
  }
  if (layout.entityRow) {
    const named = Object.fromEntries(layout.entityRow.map(([name, index]) => [name, row[index]]));
    record[ENTITY] = hydrate(entityManager(), layout.entity, named);
  }
  for (const { relation, present, layout: related } of layout.joined) {
    record[relation.name] = row[present] === null ? null : decodeRecord(related, row, entityManager);
  }
  return record;
}
