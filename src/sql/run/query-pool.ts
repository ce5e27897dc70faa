import type { SessionContext } from '@mikro-orm/core';
import type { Pool, PoolClient } from 'pg';
import { sendCancel } from './cancel.js';
import { checkOut } from './checkout.js';
import { abandoned, asFault, connectionCause, timedOut } from './faults.js';
import { queryPinned } from './prelude.js';
import { isSpent, queryPrepared } from './prepared.js';
import type { BoundSql, Row, RunOptions } from './session.js';

const CANCEL_GRACE_MS = 1000;

async function queryClient(
  pool: Pool,
  client: PoolClient,
  statement: BoundSql,
  prepare: boolean,
  context?: SessionContext,
): Promise<Row[]> {
  const rows = prepare ? await queryPrepared(pool, client, statement, context) : undefined;
  return rows ?? queryPinned(client, statement, context);
}

/** Runs a statement on a connection of its own, and cancels it when time is up or the signal aborts. */
export async function queryPool(
  pool: Pool,
  statement: BoundSql,
  options: RunOptions,
  context?: SessionContext,
): Promise<Row[]> {
  const { timeoutMs, prepare, signal, onIncident } = options;
  const client = await checkOut(pool, options);
  if (signal?.aborted) {
    client.release();
    throw abandoned();
  }

  return new Promise((resolve, reject) => {
    let isHeld = true;
    let isInterrupted = false;
    let timer = setTimeout(() => interrupt(timedOut(timeoutMs)), timeoutMs);
    const onAbort = (): void => interrupt(abandoned());
    signal?.addEventListener('abort', onAbort);

    function stopWatching(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
    }

    function release(isReusable: boolean): void {
      stopWatching();
      if (isHeld) client.release(!isReusable);
      isHeld = false;
    }

    function interrupt(error: Error): void {
      isInterrupted = true;
      stopWatching();
      reject(error);
      // A pooler passes the request on only while this client is still connected.
      sendCancel(pool, client).then(
        () => {
          if (isHeld) timer = setTimeout(release, CANCEL_GRACE_MS, false);
        },
        (failure: unknown) => {
          release(false);
          onIncident?.({ kind: 'cancel', cause: connectionCause(failure) });
        },
      );
    }

    queryClient(pool, client, statement, prepare, context).then(
      (rows) => {
        // A cancel request that arrives late would hit the connection's next statement.
        release(!isInterrupted && !isSpent(client));
        resolve(rows);
      },
      (error: unknown) => {
        release(false);
        reject(asFault(error));
      },
    );
  });
}
