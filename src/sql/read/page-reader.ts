import type { EntityManager } from '@mikro-orm/postgresql';
import type { Access } from '../../plan/access.js';
import type { ListObserver, StatementKind, StatementOutline } from '../../plan/events.js';
import type { Row, Session } from '../run/session.js';
import type { Draft } from '../write/draft.js';
import { digest, withSources } from '../write/sources.js';

/** What the statements of one page share. */
export interface PageReader {
  readonly em: EntityManager;
  readonly access: Access;
  readonly statisticsFor: Session['statisticsFor'];
  /** Records in this page, children included. */
  records: number;
  /** Records in the whole reply, which may hold several pages. */
  readonly reply: { records: number };
  run(kind: StatementKind, drafted: Draft<unknown>): Promise<Row[]>;
  /** Where entities for an author's resolvers go. */
  readonly entityManager: () => EntityManager;
  /** Runs the `onLoad` hooks of those entities, if there are any. */
  announceEntities(): Promise<void> | undefined;
}

export interface ReaderOptions {
  readonly em: EntityManager;
  readonly access: Access;
  readonly session: Session;
  readonly reply: { records: number };
  readonly chosenKeys?: string;
  readonly observer?: ListObserver;
}

// A class, because a getter in an object literal is allocated in the old generation and keeps the request alive.
class Outline implements StatementOutline {
  constructor(
    readonly kind: StatementKind,
    readonly sql: string,
  ) {}

  get shape(): string {
    return digest(this.sql);
  }
}

export function isGlobal(em: { readonly global: boolean }): boolean {
  return em.global;
}

export function createPageReader({ em, access, session, reply, chosenKeys, observer }: ReaderOptions): PageReader {
  const sources = { em, access, chosenKeys, ormRows: new Map<object, string | undefined>() };
  let holder: EntityManager | undefined;
  return {
    em,
    access,
    reply,
    statisticsFor: session.statisticsFor,
    records: 0,
    // The global EntityManager is shared between requests, so it must not keep entities.
    entityManager: () => (holder ??= isGlobal(em) ? em.fork() : em),
    announceEntities: () => holder?.getUnitOfWork().dispatchOnLoadEvent(),
    async run(kind, drafted) {
      const statement = await withSources(drafted, sources);
      const sql = statement.shown;
      const ended = observer?.statement(new Outline(kind, sql));
      const started = performance.now();
      try {
        const rows = await session.query(statement);
        ended?.({ rows: rows.length });
        em.config
          .getLogger()
          .logQuery({ query: sql, took: Math.round(performance.now() - started), results: rows.length });
        return rows;
      } catch (error) {
        ended?.({ error });
        throw error;
      }
    },
  };
}
