import type { EntityManager } from '@mikro-orm/postgresql';
import { signalOf } from '../orm/entity-manager.js';
import type { Access } from '../plan/access.js';
import type { CursorCodec } from '../plan/cursor.js';
import type { ListObserver } from '../plan/events.js';
import type { PagePlan } from '../plan/plan-page.js';
import type { RunOptions, Session } from '../sql/run/session.js';
import { learnCatalog } from './learn-catalog.js';
import { openSource } from './open-source.js';
import type { QueryBuilderOf } from './open-source.js';
import { createPageReader } from './page-reader.js';
import { readPage } from './read-page.js';
import type { Page } from './read-page.js';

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

export function checkedQuery(plan: PagePlan, setting: QuerySetting): CheckedQuery & { recordsRead: number } {
  const { access, cursors, prepare, reply, observer } = setting;
  const { entity, timeoutMs, deleted } = plan.list;
  const query: CheckedQuery & { recordsRead: number } = {
    recordsRead: 0,
    async page(source, options) {
      const { em, chosenKeys } = await openSource(source, plan.list);
      const signal = options?.signal ?? signalOf(em);
      const onIncident = observer?.incident.bind(observer);
      const running = { timeoutMs, prepare, signal, onIncident };
      if (!entity.database.catalog && !setting.isOffline) await learnCatalog(entity.database, em, running);
      const session = setting.openSession(em, running);
      const reader = createPageReader({ em, access, session, reply, chosenKeys, observer });
      const page = await readPage(reader, { em, entity, deleted, isChosen: chosenKeys !== undefined }, plan, cursors);
      await reader.announceEntities();
      query.recordsRead += reader.records;
      return page;
    },
  };
  return query;
}
