import type { EntityManager } from '@mikro-orm/postgresql';
import type { Entity } from '../../list/model.js';
import type { Condition } from '../../plan/condition.js';
import { allOf, writeWhere } from './write-condition.js';
import type { From, Writer } from './writer.js';

/** The rows that a list starts from. */
export interface Root {
  readonly em: EntityManager;
  readonly entity: Entity;
  /** Whether an author's own QueryBuilder narrows them. */
  readonly isChosen: boolean;
}

export function rootShape({ entity, isChosen }: Root): string {
  return `${entity.id}${isChosen ? ' chosen' : ''}`;
}

export function writeRoot(
  writer: Writer,
  { entity, isChosen }: Root,
  condition: Condition,
): { from: From; where: string } {
  const from = writer.startRoot(entity);
  const keys = entity.key.map((column) => writer.column(from.alias, column)).join(', ');
  const chosen = isChosen ? `(${keys}) in (${writer.piece({ kind: 'chosenKeys' })})` : undefined;
  return { from, where: allOf(chosen, writeWhere(writer, from, condition)) };
}

/** One expression over the matching rows, with no more joins than the condition needs. */
export function selectOver(writer: Writer, root: Root, condition: Condition, expression: string): string {
  const { from, where } = writeRoot(writer, root, condition);
  return writer.select(from, { columns: [expression], where });
}
