import type { EntityManager } from '@mikro-orm/postgresql';
import type { Condition } from '../../plan/condition.js';
import { allOf } from './all-of.js';
import { whereSql } from './condition-sql.js';
import type { SourceFragment } from './fragment.js';
import type { From, SqlBuilder } from './sql-builder.js';

/** The rows that a list starts from. */
export interface ListRows extends Pick<SourceFragment, 'entity' | 'via' | 'deleted' | 'unscoped'> {
  readonly em: EntityManager;
  /** Whether an author's own QueryBuilder narrows them. */
  readonly isChosen?: boolean;
}

export function listRowsShape({ entity, via, deleted, unscoped, isChosen }: ListRows): string {
  return `${entity.id} ${via?.id ?? ''}${deleted ?? ''}${unscoped ? ' all' : ''}${isChosen ? ' chosen' : ''}`;
}

export function fromListRows(
  builder: SqlBuilder,
  { em: _em, isChosen, ...source }: ListRows,
  condition: Condition,
): { from: From; where: string } {
  const from = builder.startQuery(source);
  const keys = source.entity.key.map((column) => builder.column(from.alias, column)).join(', ');
  const chosen = isChosen ? `(${keys}) in (${builder.fragment({ kind: 'chosenKeys' })})` : undefined;
  return { from, where: allOf(chosen, whereSql(builder, from, condition)) };
}

/** One expression over the matching rows, with no more joins than the condition needs. */
export function selectOver(builder: SqlBuilder, listRows: ListRows, condition: Condition, expression: string): string {
  const { from, where } = fromListRows(builder, listRows, condition);
  return builder.select(from, { columns: [expression], where });
}
