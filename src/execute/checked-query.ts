import type { EntityName } from '@mikro-orm/core';
import type { EntityManager, QueryBuilder } from '@mikro-orm/postgresql';
import { entityManagerOf, flushedFor, signalOf } from '../orm/entity-manager.js';
import { keysSql } from '../orm/entity-sql.js';
import type { Access } from '../plan/access.js';
import type { CursorCodec } from '../plan/cursor.js';
import type { ListObserver } from '../plan/events.js';
import type { PagePlan } from '../plan/plan-page.js';
import { DEFAULT_TIMEOUT_MS } from '../request/limits.js';
import type { RunOptions, Session } from '../sql/run/session.js';
import { learnCatalog } from './learn-catalog.js';
import { createPageReader } from './page-reader.js';
import { readPage } from './read-page.js';
import type { Page } from './read-page.js';

/** Any QueryBuilder whose root is `T`, whatever it has joined or selected. */
export interface QueryBuilderOf<T extends object> {
  readonly mainAlias: { readonly entityName: EntityName<T> };
  getFormattedQuery(): string;
}

/** A request that has passed its list's whitelist. */
export interface CheckedQuery<T extends object = object> {
  /**
   * Reads the page. Given a QueryBuilder, it reads only among the rows that the builder finds.
   * Aborting `signal`, by default the EntityManager's own, cancels the statement in the database.
   */
  page(source: EntityManager | QueryBuilderOf<T>, options?: { signal?: AbortSignal }): Promise<Page>;
}

export interface QuerySetting {
  readonly access: Access;
  readonly cursors: CursorCodec;
  readonly prepare: boolean;
  /** Its sessions reach no database, so there is no catalog to read. */
  readonly isOffline?: boolean;
  readonly reply: { records: number };
  readonly observer?: ListObserver;
  readonly openSession: (em: EntityManager, options: RunOptions) => Session;
}

function builderParts(builder: QueryBuilder, { list }: PagePlan): { em: EntityManager; chosenKeys: string } {
  const em = entityManagerOf(builder);
  const { meta } = builder.mainAlias;
  if (!em || meta.class !== list.entity.meta.class) {
    throw new TypeError(
      `${list.name} expected a QueryBuilder from em.createQueryBuilder(${list.entity.name}), received one on ${meta.className}.`,
    );
  }
  return { em, chosenKeys: keysSql(builder, list.entity) };
}

export function checkedQuery(plan: PagePlan, setting: QuerySetting): CheckedQuery & { recordsRead: number } {
  const { access, cursors, prepare, reply, observer } = setting;
  const { entity, timeoutMs } = plan.list;
  const query: CheckedQuery & { recordsRead: number } = {
    recordsRead: 0,
    async page(source, options) {
      const given =
        'mainAlias' in source
          ? builderParts(source as unknown as QueryBuilder, plan)
          : { em: source, chosenKeys: undefined };
      const { chosenKeys } = given;
      const em = await flushedFor(given.em, entity);
      const signal = options?.signal ?? signalOf(em);
      const onIncident = observer?.incident.bind(observer);
      const session = setting.openSession(em, { timeoutMs, prepare, signal, onIncident });
      if (!entity.database.catalog && !setting.isOffline) {
        await learnCatalog(
          entity.database,
          em,
          setting.openSession(em, {
            timeoutMs: Math.max(timeoutMs, DEFAULT_TIMEOUT_MS),
            prepare: false,
            signal,
            onIncident,
          }),
        );
      }
      const reader = createPageReader({ em, access, session, reply, chosenKeys, observer });
      const page = await readPage(reader, { em, entity, isChosen: chosenKeys !== undefined }, plan, cursors);
      await reader.announceEntities();
      query.recordsRead += reader.records;
      return page;
    },
  };
  return query;
}
