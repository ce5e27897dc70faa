import type { Pool, PoolClient, QueryResult } from 'pg';
import { backendOf, sendBatch } from './batch.js';
import { sendCancel } from './cancel.js';
import type { OwnLink } from './link.js';
import { metered } from './row-meter.js';
import { isFull, preparedIfRoutine } from './statement-names.js';

const CHANGES = new Set(['INSERT', 'UPDATE', 'DELETE', 'MERGE']);

/** Routine commands are prepared once `prepares` says so. */
export function poolLink(pool: Pool, client: PoolClient, prepares?: () => boolean): OwnLink {
  let wasCancelled = false;
  // The pool does not listen while the client is out, and an event that nobody hears would end the process.
  const onError = (error: Error): void => {
    link.loss ??= error;
  };
  client.on('error', onError);

  const link: OwnLink & { loss?: Error } = {
    isPipelined: true,
    async send(commands) {
      if (commands.length === 0) return [];
      const batch = prepares?.() ? commands.map(preparedIfRoutine) : commands;
      return metered(client, commands.at(-1)?.meter, 'drain', () => sendBatch(client, batch));
    },
    async execute(sql, parameters) {
      // Several statements in one text give a list of results, which Kysely's own driver reads as no rows.
      const result: Partial<QueryResult<object>> = await client.query<object>(sql, [...parameters]);
      const { command = '', rowCount, rows = [] } = result;
      return { rows, numAffectedRows: CHANGES.has(command) ? BigInt(rowCount ?? 0) : undefined };
    },
    forgetPrepared() {
      if (prepares?.()) backendOf(client).prepared.clear();
    },
    cancel() {
      wasCancelled = true;
      return sendCancel(pool, client);
    },
    release(isReusable = true) {
      // A cancel request that arrives late would hit the connection's next statement.
      client.release(!isReusable || wasCancelled || isFull(client));
      client.off('error', onError);
    },
  };
  return link;
}
