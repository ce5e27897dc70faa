import type { SessionContext } from '@mikro-orm/core';
import type { Pool } from 'pg';
import { checkOut } from './checkout.js';
import { abandoned } from './faults.js';
import { NO_GRACE, supervise } from './link.js';
import { poolLink } from './pool-link.js';
import { queryPinned } from './prelude.js';
import { isSpent, queryPrepared } from './prepared.js';
import { metered } from './row-meter.js';
import type { BoundSql, Row, RunOptions } from './session.js';

/** Runs a statement on a connection of its own. It sets no `statement_timeout`, so we keep the time. */
export async function queryPool(
  pool: Pool,
  statement: BoundSql,
  options: RunOptions,
  context?: SessionContext,
): Promise<Row[]> {
  const client = await checkOut(pool, options);
  if (options.signal?.aborted) {
    client.release();
    throw abandoned();
  }
  const link = poolLink(pool, client);
  const query = async (): Promise<Row[]> => {
    const rows = options.prepare ? await queryPrepared(pool, client, statement, context) : undefined;
    return rows ?? queryPinned(client, statement, context);
  };
  try {
    const rows = await supervise(link, options, () => metered(client, statement.meter, 'abandon', query), NO_GRACE);
    link.release(!isSpent(client));
    return rows;
  } catch (error) {
    // A pooler passes a cancel request on only while this client is still connected.
    if (link.stuck) void link.stuck.then(() => link.release(false));
    else link.release(false);
    throw error;
  }
}
