import type { LentConnection } from '../../orm/connections.js';
import { abandoned, asFault, connectionCause, timedOut } from './faults.js';
import type { Command, Row, RunOptions } from './session.js';

/** For a database that has gone silent, and so does not enforce the timeout itself. */
const SILENCE_GRACE_MS = 1000;
const CANCEL_GRACE_MS = 2500;

/** One connection, on which PostgreSQL's `statement_timeout` keeps the time. */
export interface Link {
  /** Gives the rows of each command. The first to fail stops the rest, and so does `stop`. */
  send(commands: readonly Command[], stop?: Stop): Promise<Row[][]>;
  cancel(): Promise<void>;
  /** Nobody waits for its last statement any more, which may still be running. */
  isStuck?: boolean;
}

/** A connection that we took from the pool. */
export interface OwnLink extends Link, LentConnection {
  /** Whether `send` is one round trip, so that a lost connection leaves it unknown how far it got. */
  readonly isPipelined: boolean;
  /** How the connection was lost, if the driver has said so. */
  readonly loss?: Error;
  forgetPrepared?(): void;
  release(isReusable?: boolean): void;
}

export interface Stop {
  readonly fault?: Error;
}

/**
 * Waits for `work` unless the database goes silent, and types its faults. When the signal aborts, it cancels the
 * statement and waits for that to end, so that the transaction can go on.
 */
export function supervise<T>(
  link: Link,
  { timeoutMs, signal, onIncident }: Omit<RunOptions, 'prepare'>,
  work: (stop: Stop) => Promise<T>,
): Promise<T> {
  if (signal?.aborted) return Promise.reject(abandoned());
  return new Promise((resolve, reject) => {
    const stop: { fault?: Error } = {};
    let isRunning = true;
    let cancelled: Promise<void> | undefined;
    let timer = setTimeout(giveUp, timeoutMs + SILENCE_GRACE_MS);
    signal?.addEventListener('abort', onAbort);

    function cancel(fault: Error): Error {
      stop.fault ??= fault;
      cancelled ??= link.cancel().catch((failure: unknown) => {
        if (isRunning || link.isStuck) onIncident?.({ kind: 'cancel', cause: connectionCause(failure) });
      });
      return stop.fault;
    }

    function onAbort(): void {
      cancel(abandoned());
      clearTimeout(timer);
      timer = setTimeout(giveUp, CANCEL_GRACE_MS);
    }

    function giveUp(): void {
      link.isStuck = true;
      signal?.removeEventListener('abort', onAbort);
      reject(cancel(timedOut(timeoutMs)));
    }

    async function end(settle: () => void): Promise<void> {
      isRunning = false;
      signal?.removeEventListener('abort', onAbort);
      // A cancel request that is still on its way would hit the next statement.
      if (cancelled) await cancelled;
      clearTimeout(timer);
      if (stop.fault) reject(stop.fault);
      else settle();
    }

    work(stop).then(
      (result) => end(() => resolve(result)),
      (error: unknown) => end(() => reject(asFault(error))),
    );
  });
}
