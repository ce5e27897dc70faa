import type { EntityName } from '@mikro-orm/core';
import type { EntityManager, QueryBuilder } from '@mikro-orm/postgresql';
import type { ResolvedList } from '../list/resolve-list.js';
import { entityManagerOf, flushedFor, rootOf } from '../orm/entity-manager.js';
import { keysSql } from '../orm/entity-sql.js';

/** Any QueryBuilder whose root is `T`, whatever it has joined or selected. */
export interface QueryBuilderOf<T extends object> {
  readonly mainAlias: { readonly entityName: EntityName<T> };
  getFormattedQuery(): string;
}

function builderParts(builder: QueryBuilder, list: ResolvedList): { em: EntityManager; chosenKeys: string } {
  const em = entityManagerOf(builder);
  const meta = rootOf(builder);
  if (!em || meta.class !== list.entity.meta.class) {
    throw new TypeError(
      `${list.name} expected a QueryBuilder from em.createQueryBuilder(${list.entity.name}), received one on ${meta.className}.`,
    );
  }
  return { em, chosenKeys: keysSql(builder, list.entity) };
}

/** The EntityManager behind what an author passed, and SQL for the keys that a QueryBuilder chooses. */
export async function openSource(
  source: EntityManager | QueryBuilderOf<object>,
  list: ResolvedList,
): Promise<{ em: EntityManager; chosenKeys?: string }> {
  const given = 'mainAlias' in source ? builderParts(source as unknown as QueryBuilder, list) : { em: source };
  return { ...given, em: await flushedFor(given.em, list.entity) };
}
