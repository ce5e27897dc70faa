import { raw } from '@mikro-orm/core';
import type { EntityName } from '@mikro-orm/core';
import type { EntityManager, QueryBuilder } from '@mikro-orm/postgresql';
import { quoteName } from '../catalog/quote-name.js';
import type { Column, Entity } from '../model/entity.js';

/**
 * A QueryBuilder over the rows that `keysSql` names. It is a join, since `where` would replace a condition and
 * `orWhere` would get round it.
 */
export function builderAmong(
  em: EntityManager,
  entity: Entity,
  alias: string,
  identity: readonly Column[],
  keysSql: string,
): QueryBuilder {
  const on = identity.map(
    ({ fieldName }, index) => `${quoteName(alias)}.${quoteName(fieldName)} = "qg_visible".qg_key_${index}`,
  );
  const builder = em.createQueryBuilder(entity.meta.class as EntityName<object>, alias) as unknown as QueryBuilder;
  builder.innerJoin(raw<never>('?', [raw(`(${keysSql.replaceAll('?', '\\?')})`)]), 'qg_visible', {
    [raw(on.join(' and '))]: [],
  });
  return builder;
}

/** The values are in their stored form already. */
export function whereStored(
  builder: QueryBuilder,
  columns: readonly Column[],
  values: readonly unknown[],
): QueryBuilder {
  columns.forEach(
    ({ fieldName }, index) => void builder.andWhere('?? = ?', [`${builder.alias}.${fieldName}`, values[index]]),
  );
  return builder;
}
