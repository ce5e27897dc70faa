import type { EntityManager } from '@mikro-orm/postgresql';
import type { Condition } from '../../plan/condition.js';
import { allOf } from './all-of.js';
import { whereSql } from './condition-sql.js';
import type { SourceFragment } from './fragment.js';
import { historySql } from './history-sql.js';
import { ownedBySql } from './link-sql.js';
import type { From, SqlBuilder } from './sql-builder.js';

export interface Owners {
  /** For each, the values of the relation's own columns. */
  readonly keys: readonly (readonly unknown[])[];
  /** The most rows that are of any use, for all of them together. */
  readonly limit: number;
}

/** The rows that a list starts from. */
export interface ListRows extends Pick<SourceFragment, 'entity' | 'via' | 'rowSet' | 'cascade' | 'rowAt' | 'isPaged'> {
  readonly em: EntityManager;
  /** Whether an author's own QueryBuilder narrows them. */
  readonly isChosen?: boolean;
  /** With these, the rows are children through `via`, and each owner has a page of its own. */
  readonly owners?: Owners;
}

/** Some of a type's rows: those of a source that meet a condition. */
export interface RowFilter {
  readonly rows: ListRows;
  readonly where: Condition;
}

export function listRowsShape({ entity, via, rowSet, cascade, isChosen }: ListRows): string {
  const above = cascade?.map(({ id }) => id).join() ?? '';
  return `${entity.id} ${via?.id ?? ''}${rowSet ?? ''}${above}${isChosen ? ' chosen' : ''}`;
}

export function fromListRows(
  builder: SqlBuilder,
  { em: _em, owners, isChosen, ...source }: ListRows,
  condition: Condition,
): { from: From; where: string } {
  const { history } = source.entity;
  if (history) {
    const entries = builder.fromSubquery(historySql(builder, history));
    return { from: entries, where: allOf(whereSql(builder, entries, condition)) };
  }
  const from = builder.startQuery(source);
  const keys = source.entity.key.map((column) => builder.column(from.alias, column)).join(', ');
  const chosen = isChosen ? `(${keys}) in (${builder.fragment({ kind: 'chosenKeys' })})` : undefined;
  const owned = owners && source.via && builder.owner && ownedBySql(builder, source.via, from.alias, builder.owner);
  if (owners && !owned) throw new Error('Children were asked for with no owner.');
  return { from, where: allOf(owned, chosen, whereSql(builder, from, condition)) };
}

/** One expression over the matching rows, with no more joins than the condition needs. */
export function selectOver(builder: SqlBuilder, listRows: ListRows, condition: Condition, expression: string): string {
  const { from, where } = fromListRows(builder, listRows, condition);
  return builder.select(from, { columns: [expression], where });
}
