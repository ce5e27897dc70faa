import type { EntityManager } from '@mikro-orm/postgresql';
import type { Pool, PoolClient } from 'pg';
import { hasConnectionHooks, poolOf } from '../../orm/connections.js';
import type { Server } from '../../orm/connections.js';
import { abandoned, asFault, overloaded, unavailable } from './faults.js';
import type { RunOptions } from './session.js';

const pools = new WeakMap<Server, Pool | undefined>();

export function knownPoolOf(server: Server): Pool | undefined {
  return pools.get(server);
}

/** The server's `pg` pool, unless going round MikroORM would skip a hook, or its clients are of another kind. */
export async function directPoolOf(em: EntityManager, server: Server): Promise<Pool | undefined> {
  if (!pools.has(server) || pools.get(server)?.ending) {
    const pool = hasConnectionHooks(em, server) ? undefined : await poolOf(server);
    const Client = pool?.options.Client as { prototype: object } | undefined;
    // `pg-native` speaks through libpq, and has no such method.
    pools.set(server, !Client || 'getStartupConf' in Client.prototype ? pool : undefined);
  }
  return pools.get(server);
}

/** Bounds the wait for a connection. One that comes too late goes back at once. */
export function waitForConnection<T extends { release(): void }>(
  pool: Pool | undefined,
  { timeoutMs, signal }: RunOptions,
  connect: (done: (error: Error | undefined, connection?: T) => void) => void,
): Promise<T> {
  if (signal?.aborted) return Promise.reject(abandoned());
  return new Promise((resolve, reject) => {
    let isWaiting = true;
    // The pool may have no bound of its own on waiting, so the statement's time limit serves as one too.
    const timer = setTimeout(
      () => end(pool?.waitingCount ? overloaded() : unavailable({ message: 'The server did not answer in time' })),
      Math.max(timeoutMs, pool?.options.connectionTimeoutMillis ?? 0),
    );
    const onAbort = (): void => end(abandoned());
    signal?.addEventListener('abort', onAbort);

    function end(error: Error | undefined, connection?: T): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
      if (!isWaiting) connection?.release();
      else if (connection) resolve(connection);
      else reject(asFault(error));
      isWaiting = false;
    }

    connect(end);
  });
}

export function checkOut(pool: Pool, options: RunOptions): Promise<PoolClient> {
  // An idle connection comes within the tick, so there is no wait to bound.
  if (pool.idleCount > pool.waitingCount && !options.signal?.aborted)
    return new Promise((resolve, reject) => {
      pool.connect((error, client) => (client ? resolve(client) : reject(asFault(error, true))));
    });
  return waitForConnection<PoolClient>(pool, options, (done) => {
    pool.connect((error, client) => done(error && asFault(error, true), client));
  });
}
