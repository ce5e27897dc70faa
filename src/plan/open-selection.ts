import type { Entity, Relation } from '../model/entity.js';
import type { RecordSelection, SelectedColumn } from './selection.js';

/** A `RecordSelection` in the making: aliases, fragments and authors' needs all add to it. */
export interface OpenSelection {
  readonly entity: Entity;
  readonly columns: Map<string, SelectedColumn>;
  readonly relations: Map<Relation, OpenSelection>;
  readonly links: Set<Relation>;
  /** How often the reply shows it. */
  copies: number;
  nameBytes: number;
  asEntity: false | string[];
}

export function openSelection(entity: Entity): OpenSelection {
  return {
    entity,
    columns: new Map(),
    relations: new Map(),
    links: new Set(),
    copies: 0,
    nameBytes: 0,
    asEntity: false,
  };
}

export function selectRelation(open: OpenSelection, relation: Relation): OpenSelection {
  const related = open.relations.get(relation) ?? openSelection(relation.target);
  open.relations.set(relation, related);
  return related;
}

/** Asks for the real entity, and for the entities and lazy properties on some paths from it. */
export function selectEntity(open: OpenSelection, paths: readonly string[]): void {
  const lazy = (open.asEntity ||= []);
  for (const path of paths) {
    const [name = '', ...rest] = path.split('.');
    const relation = open.entity.relations.get(name);
    if (relation) selectEntity(selectRelation(open, relation), rest.length > 0 ? [rest.join('.')] : []);
    else if (!lazy.includes(name)) lazy.push(name);
  }
}

export function closeSelection(open: OpenSelection): RecordSelection {
  const { entity, asEntity } = open;
  const columns = [...open.columns.values()];
  const relations = [...open.relations].map(([relation, related]) => ({
    relation,
    record: closeSelection(related),
    copies: Math.max(related.copies, 1),
  }));
  const columnShapes = columns.map(({ key, column, form }) => `${key}:${column.id}${form}`);
  const relationShapes = relations.map(({ relation, record }) => `${relation.id}${relation.many ? '' : record.shape}`);
  const links = [...open.links];
  const shape = `{${entity.id} ${columnShapes.join()} ${relationShapes.join()} ${links.map(({ id }) => id).join()} ${String(asEntity)}}`;
  return { shape, entity, columns, relations, links, asEntity, nameBytes: open.nameBytes };
}
