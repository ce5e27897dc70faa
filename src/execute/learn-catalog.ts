import type { EntityManager } from '@mikro-orm/postgresql';
import { isNamedIn, readCatalog } from '../catalog/read-catalog.js';
import type { Select } from '../catalog/select.js';
import { applyCatalog, storageOf } from '../model/apply-catalog.js';
import type { Database } from '../model/entity.js';
import { auditMetaOf } from '../model/history.js';
import { checkMessages } from '../model/messages.js';
import { tableSql } from '../orm/entity-sql.js';
import { DEFAULT_TIMEOUT_MS } from '../request/limits.js';
import { openSession } from '../sql/run/open-session.js';
import type { RunOptions, Session } from '../sql/run/session.js';

const pending = new WeakMap<Database, Promise<void>>();

async function read(database: Database, em: EntityManager, session: Session): Promise<void> {
  const names = database.entities
    .flatMap((entity) => [...storageOf(entity.meta), ...(entity.options.history ? [auditMetaOf(entity)] : [])])
    .map((meta) => tableSql(em, { meta }));
  const select: Select = async (sql) =>
    (await session.query({ sql, values: [], uses: [], tables: new Map(), settings: { jit: 'off' } }))[0]?.[0];
  const catalog = await readCatalog(select, isNamedIn(new Set(names)));
  if (database.catalog) return;
  applyCatalog(database, catalog, (meta) => catalog.find(tableSql(em, { meta })));
  // Start-up is over, and a misspelt name is no reason to fail requests.
  for (const entity of database.entities)
    checkMessages(entity, (_, message) => process.emitWarning(message, { code: 'QUERYGATE_MESSAGES' }));
}

/** An application builds its schema with no database, so its catalog is read with its first statement. */
export async function learnCatalog(database: Database, em: EntityManager, options: RunOptions): Promise<void> {
  // A transaction must not wait for a request that in turn waits for its connection.
  if (!em.isInTransaction()) await pending.get(database);
  if (database.catalog) return;
  const timeoutMs = Math.max(options.timeoutMs, DEFAULT_TIMEOUT_MS);
  const reading = read(database, em, openSession(em, { ...options, timeoutMs, prepare: false }));
  pending.set(
    database,
    reading.catch(() => undefined),
  );
  await reading;
}
