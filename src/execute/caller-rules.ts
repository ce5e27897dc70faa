import { LockMode, Utils } from '@mikro-orm/core';
import type { EntityName } from '@mikro-orm/core';
import type { EntityManager, QueryBuilder } from '@mikro-orm/postgresql';
import { identityOf } from '../model/column-facts.js';
import type { Database, Entity } from '../model/entity.js';
import type { PropertyName } from '../model/property-paths.js';
import type { Caller } from '../model/type-options.js';
import { flushedFor, signalOf } from '../orm/entity-manager.js';
import { builderAmong, whereStored } from '../orm/scoped-builder.js';
import type { Access } from '../plan/access.js';
import { throwIfRefused } from '../plan/checker.js';
import { planKey } from '../plan/write/plan-key.js';
import { columnField } from '../plan/write/row-shape.js';
import { createWriteChecker } from '../plan/write/write-checker.js';
import { DEFAULT_TIMEOUT_MS } from '../request/limits.js';
import { identitiesStatement } from '../sql/build/find-statement.js';
import { inlinedSql } from '../sql/build/sources.js';
import { learnCatalog } from './learn-catalog.js';

/** The scopes, read policy and soft delete of `defineType`, for an author's own resolvers and mutations. */
export interface CallerRules {
  readonly caller: Caller | undefined;
  /**
   * The entity with this key, or null if it is missing, deleted or hidden from the caller. With `lock`, in a
   * transaction, it stays that way until the transaction ends.
   */
  find<T extends object>(
    em: EntityManager,
    entity: EntityName<T>,
    key: Readonly<Partial<Record<PropertyName<T>, unknown>>>,
    options?: { lock?: boolean },
  ): Promise<T | null>;
  /** It finds only rows that the caller can read, whatever conditions it is given. What it joins is not narrowed. */
  queryBuilder<T extends object, Alias extends string = 'e0'>(
    em: EntityManager,
    entity: EntityName<T>,
    alias?: Alias,
  ): Promise<QueryBuilder<T, Alias>>;
}

export function callerRules(databases: readonly Database[], access: Access): CallerRules {
  function entityOf(em: EntityManager, name: EntityName): Entity {
    const meta = em.getMetadata().find(name);
    const entity = databases.flatMap(({ entities }) => entities).find((each) => each.meta === meta);
    if (entity) return entity;
    throw new TypeError(
      `${Utils.className(name)} has no rules in this schema. Call defineType for it, with {} if it needs none.`,
    );
  }

  async function queryBuilder(given: EntityManager, name: EntityName, alias = 'e0'): Promise<QueryBuilder> {
    const entity = entityOf(given, name);
    const em = await flushedFor(given, entity);
    access.scopeOf(entity);
    if (!entity.database.catalog)
      await learnCatalog(entity.database, em, { timeoutMs: DEFAULT_TIMEOUT_MS, prepare: false, signal: signalOf(em) });
    const visible = await inlinedSql(identitiesStatement({ em, entity }), { em, access, ormRows: new Map() });
    return builderAmong(em, entity, alias, identityOf(entity), visible);
  }

  async function find(em: EntityManager, name: EntityName, key: object, { lock = false } = {}): Promise<object | null> {
    const entity = entityOf(em, name);
    const fields = entity.key.map((column) => columnField(column, (_, property) => property));
    const checker = createWriteChecker(entity, access.caller);
    const values =
      planKey(
        checker,
        fields.map((field) => ({ ...field, rules: {} })),
        key,
        ['key'],
      ) ?? [];
    throwIfRefused(checker);
    const found = async (mode?: LockMode): Promise<object | null> =>
      whereStored(await queryBuilder(em, name), entity.key, values)
        .setLockMode(mode)
        .getSingleResult();
    // The write that the lock waited for may have hidden the row, which only a new snapshot shows.
    return lock && !(await found(LockMode.PESSIMISTIC_WRITE)) ? null : found();
  }

  return { caller: access.caller, find, queryBuilder } as CallerRules;
}
