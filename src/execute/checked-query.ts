import type { EntityManager } from '@mikro-orm/postgresql';
import type { Relation } from '../model/entity.js';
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
import type { PageSet } from './page-set.js';
import { readPages } from './read-page.js';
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
  /** It reads what a write has just stored, which a replica may not have yet. */
  readonly usesPrimary?: boolean;
  readonly reply: { records: number };
  readonly observer?: ListObserver;
  readonly openSession: (em: EntityManager, options: RunOptions) => Session;
}

/** What the pages are read through, and for children whose they are. */
export interface Reading extends Pick<PageSet, 'owners'> {
  readonly em: EntityManager;
  readonly chosenKeys?: string;
  readonly via?: Relation;
  readonly signal?: AbortSignal;
}

export async function runPlan(
  plan: PagePlan,
  setting: QuerySetting,
  { em, chosenKeys, via, owners, signal = signalOf(em) }: Reading,
): Promise<{ pages: Page[]; records: number }> {
  const { access, cursors, prepare, reply, observer, usesPrimary } = setting;
  const { entity, timeoutMs, deleted } = plan.list;
  const running = { timeoutMs, prepare, signal, usesPrimary, onIncident: observer?.incident.bind(observer) };
  if (!entity.database.catalog && !setting.isOffline) await learnCatalog(entity.database, em, running);
  const reader = createPageReader({
    em,
    access,
    session: setting.openSession(em, running),
    reply,
    chosenKeys,
    observer,
    signal,
  });
  const rows = { em, entity, via, rowSet: deleted && ('deleted' as const), isChosen: chosenKeys !== undefined };
  const pages = await readPages({ reader, rows, owners }, plan, cursors);
  await reader.announceEntities();
  return { pages, records: reader.records };
}

export function checkedQuery(plan: PagePlan, setting: QuerySetting): CheckedQuery & { recordsRead: number } {
  const query: CheckedQuery & { recordsRead: number } = {
    recordsRead: 0,
    async page(source, options) {
      const { pages, records } = await runPlan(plan, setting, {
        ...(await openSource(source, plan.list)),
        signal: options?.signal,
      });
      query.recordsRead += records;
      return pages[0] as Page;
    },
  };
  return query;
}
