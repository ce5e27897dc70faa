import type { EntityManager } from '@mikro-orm/postgresql';
import type { PoolClient } from 'pg';
import { primaryOf } from '../../orm/connections.js';
import { backendOf, learnBackend, sendBatch } from './batch.js';
import { checkOut, directPoolOf } from './checkout.js';
import { supervise } from './link.js';
import type { OwnLink } from './link.js';
import { checkOutOfOrm } from './orm-link.js';
import { poolLink } from './pool-link.js';
import type { RunOptions } from './session.js';

const PROCESS_ID = { sql: 'select pg_catalog.pg_backend_pid()' };

/** A statement that is lost to a pooler would abort the transaction, so none is prepared behind one. */
async function isDirect(client: PoolClient, link: OwnLink, options: RunOptions): Promise<boolean> {
  const known = backendOf(client).isDirect;
  if (known !== undefined) return known;
  const [rows] = await supervise(link, options, () => sendBatch(client, [PROCESS_ID]));
  return learnBackend(client, rows?.[0]?.[0]);
}

/** Takes a connection to the primary, for a transaction. */
export async function openLink(em: EntityManager, options: RunOptions): Promise<OwnLink> {
  const server = primaryOf(em);
  const pool = await directPoolOf(em, server);
  if (!pool) return checkOutOfOrm(server, options);
  const client = await checkOut(pool, options);
  let prepares = false;
  const link = poolLink(pool, client, () => prepares);
  try {
    prepares = options.prepare && (await isDirect(client, link, options));
  } catch (error) {
    link.release(false);
    throw error;
  }
  return link;
}
