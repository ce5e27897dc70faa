import type { Entity, Relation } from '../list/model.js';
import type { WantedColumn, WantedRecord } from './wanted.js';

/** A `WantedRecord` in the making: aliases, fragments and authors' needs all add to it. */
export interface Wish {
  readonly entity: Entity;
  readonly columns: Map<string, WantedColumn>;
  readonly relations: Map<Relation, Wish>;
  /** How often the reply shows it. */
  copies: number;
  asEntity: false | string[];
}

export function emptyWish(entity: Entity): Wish {
  return { entity, columns: new Map(), relations: new Map(), copies: 0, asEntity: false };
}

export function wishRelation(wish: Wish, relation: Relation): Wish {
  const related = wish.relations.get(relation) ?? emptyWish(relation.target);
  wish.relations.set(relation, related);
  return related;
}

/** Asks for the real entity, and for the entities and lazy properties on some paths from it. */
export function wishEntity(wish: Wish, paths: readonly string[]): void {
  const lazy = (wish.asEntity ||= []);
  for (const path of paths) {
    const [name = '', ...rest] = path.split('.');
    const relation = wish.entity.relations.get(name);
    if (relation) wishEntity(wishRelation(wish, relation), rest.length > 0 ? [rest.join('.')] : []);
    else if (!lazy.includes(name)) lazy.push(name);
  }
}

export function settle(wish: Wish): WantedRecord {
  const { entity, asEntity } = wish;
  const columns = [...wish.columns.values()];
  const relations = [...wish.relations].map(([relation, related]) => ({
    relation,
    record: settle(related),
    copies: Math.max(related.copies, 1),
  }));
  const columnShapes = columns.map(({ key, column, form }) => `${key}:${column.id}${form}`);
  const relationShapes = relations.map(({ relation, record }) => `${relation.id}${relation.many ? '' : record.shape}`);
  const shape = `{${entity.id} ${columnShapes.join()} ${relationShapes.join()} ${String(asEntity)}}`;
  return { shape, entity, columns, relations, asEntity };
}
