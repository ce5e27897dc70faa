import type { EntityManager } from '@mikro-orm/postgresql';
import type { Entity } from '../../model/entity.js';
import type { Condition } from '../../plan/condition.js';
import { allOf } from './all-of.js';
import { whereSql } from './condition-sql.js';
import type { From, SqlBuilder } from './sql-builder.js';

/** The rows that a list starts from. */
export interface ListRows {
  readonly em: EntityManager;
  readonly entity: Entity;
  /** Whether an author's own QueryBuilder narrows them. */
  readonly isChosen: boolean;
}

export function listRowsShape({ entity, isChosen }: ListRows): string {
  return `${entity.id}${isChosen ? ' chosen' : ''}`;
}

export function fromListRows(
  builder: SqlBuilder,
  { entity, isChosen }: ListRows,
  condition: Condition,
): { from: From; where: string } {
  const from = builder.startQuery(entity);
  const keys = entity.key.map((column) => builder.column(from.alias, column)).join(', ');
  const chosen = isChosen ? `(${keys}) in (${builder.fragment({ kind: 'chosenKeys' })})` : undefined;
  return { from, where: allOf(chosen, whereSql(builder, from, condition)) };
}

/** One expression over the matching rows, with no more joins than the condition needs. */
export function selectOver(builder: SqlBuilder, listRows: ListRows, condition: Condition, expression: string): string {
  const { from, where } = fromListRows(builder, listRows, condition);
  return builder.select(from, { columns: [expression], where });
}
