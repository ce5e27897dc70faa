import { raw } from '@mikro-orm/core';
import type { RawQueryFragment } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';

export interface Join {
  readonly type: 'leftJoin' | 'innerJoin';
  readonly source: string;
  readonly alias: string;
  readonly on: string;
}

export interface Clauses {
  readonly columns: readonly string[];
  readonly where?: string;
  readonly groupBy?: readonly string[];
  readonly having?: string;
  readonly orderBy?: readonly (readonly [expression: string, direction: string])[];
}

/** The part of QueryBuilder used here, without the entity types that raw fragments have no use for. */
interface OrmBuilder extends Record<Join['type'], (table: RawQueryFragment, alias: string, on: object) => OrmBuilder> {
  select(columns: RawQueryFragment[]): OrmBuilder;
  where(sql: string): OrmBuilder;
  groupBy(columns: RawQueryFragment[]): OrmBuilder;
  having(sql: string): OrmBuilder;
  orderBy(order: object[]): OrmBuilder;
  getQuery(): string;
}

function rawSql(sql: string, params?: string[]): RawQueryFragment {
  return raw<RawQueryFragment>(sql, params);
}

/** Has MikroORM's QueryBuilder put a SELECT together. Each source is a name, which it quotes. */
export function selectSql(
  em: EntityManager,
  source: string,
  alias: string,
  joins: Iterable<Join>,
  clauses: Clauses,
): string {
  const { columns, where, groupBy = [], having, orderBy = [] } = clauses;
  const query = em.createQueryBuilder(source as never, alias) as unknown as OrmBuilder;
  query.select(columns.map((column) => rawSql(column)));
  for (const join of joins) query[join.type](rawSql('??', [join.source]), join.alias, { [rawSql(join.on).key]: [] });
  if (where) query.where(where);
  if (groupBy.length > 0) query.groupBy(groupBy.map((column) => rawSql(column)));
  if (having) query.having(having);
  query.orderBy(orderBy.map(([expression, direction]) => ({ [rawSql(expression).key]: direction })));
  return query.getQuery();
}
