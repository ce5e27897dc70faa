import type { SessionContext } from '@mikro-orm/core';
import type { Pool, PoolClient } from 'pg';
import { sendCancel } from './cancel.js';
import { abandoned, asFault, overloaded, timedOut, unavailable } from './faults.js';
import { isSpent, queryPrepared, queryRows } from './prepared.js';
import type { BoundSql, Row, RunOptions } from './session.js';

const CANCEL_GRACE_MS = 1000;

export interface PoolOptions extends RunOptions {
  /** Settings and a role for row-level security. */
  readonly context?: SessionContext;
}

/** The settings last for one transaction, so that no later user of the connection or of a pooler gets them. */
async function inContext<T>(client: PoolClient, context: SessionContext, work: () => Promise<T>): Promise<T> {
  const settings = Object.entries<unknown>({ ...context.variables, ...(context.role && { role: context.role }) });
  const values = settings.flatMap(([name, value]) => [
    name,
    value instanceof Date ? value.toISOString() : String(value),
  ]);
  const calls = settings.map((_, index) => `set_config($${index * 2 + 1}, $${index * 2 + 2}, true)`);
  await client.query('begin read only');
  await client.query(`select ${calls.join(', ')}`, values);
  const result = await work();
  // PostgreSQL rolls back instead if the work failed.
  await client.query('commit');
  return result;
}

async function queryClient(
  pool: Pool,
  client: PoolClient,
  statement: BoundSql,
  { prepare, context }: PoolOptions,
): Promise<Row[]> {
  const run = <T>(work: () => Promise<T>): Promise<T> => (context ? inContext(client, context, work) : work());
  const rows = prepare ? await run(() => queryPrepared(pool, client, statement)) : undefined;
  return rows ?? run(() => queryRows(client, statement));
}

/** Runs a statement on a connection of its own, and cancels it when time is up or the signal aborts. */
export function queryPool(pool: Pool, statement: BoundSql, options: PoolOptions): Promise<Row[]> {
  const { timeoutMs, signal } = options;
  if (signal?.aborted) return Promise.reject(abandoned());

  return new Promise((resolve, reject) => {
    let held: PoolClient | undefined;
    let isInterrupted = false;
    // The pool may have no bound of its own on waiting, so the statement's time limit serves as one too.
    let timer = setTimeout(
      () => {
        interrupt(pool.waitingCount > 0 ? overloaded() : unavailable());
      },
      Math.max(timeoutMs, pool.options.connectionTimeoutMillis ?? 0),
    );
    const onAbort = (): void => {
      interrupt(abandoned());
    };
    signal?.addEventListener('abort', onAbort);

    function stopWatching(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
    }

    function release(isReusable: boolean): void {
      stopWatching();
      held?.release(!isReusable);
      held = undefined;
    }

    function interrupt(error: Error): void {
      isInterrupted = true;
      stopWatching();
      reject(error);
      if (!held) return;
      sendCancel(held);
      timer = setTimeout(release, CANCEL_GRACE_MS, false);
    }

    pool.connect((connectError, client) => {
      clearTimeout(timer);
      if (!client) {
        stopWatching();
        reject(asFault(connectError, true));
        return;
      }
      held = client;
      if (isInterrupted) {
        release(true);
        return;
      }
      timer = setTimeout(() => {
        interrupt(timedOut(timeoutMs));
      }, timeoutMs);
      queryClient(pool, client, statement, options).then(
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
  });
}
