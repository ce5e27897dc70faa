import type { SessionContext } from '@mikro-orm/core';
import type { Server } from '../../orm/connections.js';
import { sqlStateOf } from './faults.js';
import { openingSettings } from './idle-limit.js';
import { supervise } from './link.js';
import type { Link } from './link.js';
import { checkOutOfOrm } from './orm-link.js';
import type { BoundSql, Row, RunOptions, Settings } from './session.js';
import { contextSettings, PINNED, restoreLocal, swapLocal } from './settings.js';

// Kysely cancels through a second connection, which the database may not have. So PostgreSQL keeps the time.
function settingsFor({ settings }: BoundSql, { timeoutMs }: RunOptions): Settings {
  return { ...PINNED, statement_timeout: String(timeoutMs), ...settings };
}

/** Runs a statement through the application's connection hooks, in a transaction of its own. */
export async function queryOrm(
  server: Server,
  statement: BoundSql,
  options: RunOptions,
  context?: SessionContext,
): Promise<Row[]> {
  const prelude = openingSettings(
    { ...contextSettings(context), ...settingsFor(statement, options) },
    options.timeoutMs,
  );
  const commands = [{ sql: context ? 'begin read only' : 'begin' }, prelude, statement, { sql: 'commit' }];
  const link = await checkOutOfOrm(server, options);
  try {
    const [, , rows = []] = await supervise(link, options, (stop) => link.send(commands, stop));
    link.release();
    return rows;
  } catch (error) {
    link.release(false);
    throw error;
  }
}

/** Runs a statement in the application's open transaction, and leaves that with the settings it had. */
export function queryAsGuest(link: Link, statement: BoundSql, options: RunOptions): Promise<Row[]> {
  const settings = settingsFor(statement, options);
  return supervise(link, options, async (stop) => {
    const [before] = await link.send([swapLocal(settings)]);
    const restore = (): Promise<unknown> => link.send([restoreLocal(settings, before?.[0])]);
    const [rows = []] = await link.send([statement], stop).catch(async (error: unknown) => {
      // After an error of PostgreSQL's, the rollback that has to follow restores them.
      if (sqlStateOf(error)?.length !== 5) await restore();
      throw error;
    });
    await restore();
    return rows;
  });
}
