import type { EntityManager } from '@mikro-orm/postgresql';
import type { Entity } from '../model/entity.js';
import { isGlobal, throughOnQuery } from '../orm/entity-manager.js';
import { announceLoaded } from '../orm/hydrate.js';
import { hasUnknownColumns, learnColumns } from '../orm/virtual-columns.js';
import type { Access } from '../plan/access.js';
import type { ListObserver, StatementKind, StatementOutline } from '../plan/events.js';
import type { FoundKeys } from '../policy/found-keys.js';
import { digest, ormRowsOf, withSources } from '../sql/build/sources.js';
import type { Statement } from '../sql/build/statement.js';
import type { Row, Session } from '../sql/run/session.js';
import { ReplySize } from './reply-size.js';

/** The statements whose rows go into the reply. Those of a write return only small records: see `layOutReturned`. */
const SHOWN_KINDS = new Set<StatementKind>(['records', 'children', 'facet', 'summary']);

/** What the statements of one page share. */
export interface PageReader {
  readonly em: EntityManager;
  readonly access: Access;
  readonly signal?: AbortSignal;
  readonly statisticsFor: Session['statisticsFor'];
  readonly foundKeys: FoundKeys;
  /** Records in this page, children included. */
  records: number;
  /** Records in the whole reply, which may hold several pages. */
  readonly reply: { records: number };
  /** The bytes of the whole reply. */
  readonly size: ReplySize;
  run(kind: StatementKind, statement: Statement<unknown>): Promise<Row[]>;
  /** Whether MikroORM narrows the entity's rows for this caller. */
  hasOrmFilter(entity: Entity): Promise<boolean>;
  /** Where entities for an author's resolvers go. */
  readonly entityManager: () => EntityManager;
  /** Runs the `onLoad` hooks of those entities, if there are any. */
  announceEntities(): Promise<void> | undefined;
}

export interface ReaderOptions {
  readonly em: EntityManager;
  readonly access: Access;
  readonly session: Session;
  readonly reply: { records: number; size?: ReplySize };
  readonly chosenKeys?: string;
  readonly observer?: ListObserver;
  readonly signal?: AbortSignal;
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

export function createPageReader(options: ReaderOptions): PageReader {
  const { em, access, session, reply, chosenKeys, observer, signal } = options;
  const foundKeys: FoundKeys = new Map();
  const sources = { em, access, chosenKeys, foundKeys, ormRows: new Map<object, string | undefined>() };
  const size = (reply.size ??= new ReplySize());
  let holder: EntityManager | undefined;
  return {
    em,
    access,
    signal,
    reply,
    size,
    foundKeys,
    statisticsFor: session.statisticsFor,
    records: 0,
    entityManager: () => (holder ??= isGlobal(em) ? em.fork() : em),
    announceEntities: () => holder && announceLoaded(holder),
    hasOrmFilter: async (entity) => (await ormRowsOf(sources, entity)) !== undefined,
    async run(kind, statement) {
      let filled = await withSources(statement, sources);
      for (const entity of filled.tables.keys()) {
        if (!hasUnknownColumns(entity)) continue;
        await learnColumns(em, entity, (sql) => session.query({ sql, values: [], uses: [], tables: new Map() }));
        sources.ormRows.clear();
        filled = await withSources(statement, sources);
      }
      const sql = filled.shown;
      const ended = observer?.statement(new Outline(kind, sql));
      const started = performance.now();
      try {
        filled.sql = throughOnQuery(em, filled.sql, filled.values);
        const rows = await session.query(SHOWN_KINDS.has(kind) ? { ...filled, meter: size } : filled);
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
