import { Socket } from 'node:net';
import { setTimeout as delay } from 'node:timers/promises';
import pg from 'pg';

const LOGIN_MS = 1000;
// Short, because an orchestrator commonly gives the whole check one second.
const ANSWER_MS = 250;
const QUEUED_PAUSE_MS = 5000;
const QUEUED_GIVE_UP_MS = 120_000;

const TOO_MANY_CONNECTIONS = '53300';
// PgBouncer gives all its errors one code.
const POOLER_IS_BUSY = /^(?:no more connections allowed|client connections exceeded|query_wait_timeout)/;

/**
 * Tells whether the pool's server is up. It connects outside the pool, and a busy server counts as up: taking its
 * clients out would not relieve it.
 *
 * PgBouncer lets a client log in whatever the state of its database. It then queues the statement if it is busy, and
 * refuses it if it knows that the database is down.
 */
export function createProbe(pool: pg.Pool): () => Promise<boolean> {
  let queued = 0;
  let queuedAt = 0;

  async function ask(): Promise<'up' | 'down' | 'queued'> {
    // The pool hides its password from a spread.
    const client = new pg.Client({ ...pool.options, password: pool.options.password });
    client.on('error', () => {});
    const dropAfter = (ms: number): NodeJS.Timeout => setTimeout(() => client.connection.stream.destroy(), ms).unref();
    let timer = dropAfter(LOGIN_MS);
    const close = (): void => void client.end().finally(() => clearTimeout(timer));

    try {
      await client.connect();
    } catch (error) {
      close();
      return stateAfter(error);
    }
    clearTimeout(timer);
    timer = dropAfter(QUEUED_GIVE_UP_MS);
    if (client.connection.stream instanceof Socket) client.connection.stream.unref();

    queued++;
    const answer = client
      .query('select 1')
      .then(() => 'up' as const, stateAfter)
      .finally(() => {
        queued--;
        close();
      });
    const state = await Promise.race([answer, delay(ANSWER_MS, 'queued' as const)]);
    if (state === 'queued') queuedAt = performance.now();
    return state;
  }

  return async () => {
    // A queued probe takes up one of PgBouncer's client places until its turn, even if it hangs up. So few are sent.
    if (queued > 1 && performance.now() - queuedAt < QUEUED_PAUSE_MS) return true;
    let state = await ask();
    // The statement through which PgBouncer learns that the database is down stays queued. The next is refused.
    if (state === 'queued' && queued === 1) state = await ask();
    return state !== 'down';
  };
}

function stateAfter(error: unknown): 'up' | 'down' {
  const { code, message } = error as pg.DatabaseError;
  return code === TOO_MANY_CONNECTIONS || POOLER_IS_BUSY.test(message) ? 'up' : 'down';
}
