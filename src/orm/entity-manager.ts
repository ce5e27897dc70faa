import type { EntityMetadata, EntityName } from '@mikro-orm/core';
import type { EntityManager, QueryBuilder } from '@mikro-orm/postgresql';
import type { Entity } from '../model/entity.js';

/** The global EntityManager is shared between requests, so it must not keep entities or flush them. */
export function isGlobal(em: { readonly global: boolean }): boolean {
  return em.global;
}

/** The signal that the EntityManager was forked with. */
export function signalOf(em: EntityManager): AbortSignal | undefined {
  return (em as unknown as { signal?: AbortSignal }).signal;
}

export function entityManagerOf(builder: QueryBuilder): EntityManager | undefined {
  return (builder as unknown as { em?: EntityManager }).em;
}

export function rootOf(builder: QueryBuilder): EntityMetadata {
  return builder.mainAlias.meta;
}

/** The application's `onQuery` gets a copy of the values, since they are bound by their place. */
export function throughOnQuery(em: EntityManager, sql: string, values: readonly unknown[]): string {
  return em.config.get('onQuery')(sql, [...values]);
}

/** The global EntityManager stands for that of the request context, if there is one. */
export function currentOf(em: EntityManager): EntityManager {
  return em.getContext(false);
}

/** The EntityManager of the current request context, after it has stored what `em.find` would store first. */
export async function flushedFor(given: EntityManager, entity: Entity): Promise<EntityManager> {
  const em = currentOf(given);
  if (!isGlobal(em)) await em.tryFlush(entity.meta.class as EntityName<object>, {});
  return em;
}
