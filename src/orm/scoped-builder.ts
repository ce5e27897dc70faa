import { raw } from '@mikro-orm/core';
import type { EntityName } from '@mikro-orm/core';
import type { EntityManager, QueryBuilder } from '@mikro-orm/postgresql';
import { quoteName } from '../catalog/quote-name.js';
import type { Column, Entity } from '../model/entity.js';

interface Internals {
  readonly state: { readonly finalized: boolean };
  finalize: () => void;
}

/**
 * Adds the condition when the builder writes its SQL, and when any copy of it does. Added sooner, `where` would replace
 * it and `orWhere` would get round it. A join would not do, since a delete leaves its joins out.
 */
function narrowed(builder: QueryBuilder, addCondition: (builder: QueryBuilder) => void): QueryBuilder {
  const internals = builder as unknown as Internals;
  const [finalize, clone] = [internals.finalize.bind(builder), builder.clone.bind(builder)];
  internals.finalize = () => {
    if (['INSERT', 'TRUNCATE'].includes(builder.type))
      throw new TypeError(`The caller's rules cannot narrow ${builder.type}. Use em.createQueryBuilder for it.`);
    if (!internals.state.finalized) addCondition(builder);
    finalize();
  };
  builder.clone = (...given) => narrowed(clone(...given), addCondition);
  return builder;
}

/** A QueryBuilder over the rows that `keysSql` names. */
export function builderAmong(
  em: EntityManager,
  entity: Entity,
  alias: string,
  identity: readonly Column[],
  keysSql: string,
): QueryBuilder {
  const columns = identity.map(({ fieldName }) => `${quoteName(alias)}.${quoteName(fieldName)}`);
  const condition = `(${columns.join(', ')}) in (${keysSql})`;
  const builder = em.createQueryBuilder(entity.meta.class as EntityName<object>, alias) as unknown as QueryBuilder;
  // As a parameter it is written as it is, whatever `?` it has.
  return narrowed(builder, (each) => void each.andWhere('?', [raw(condition)]));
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
