import { setTimeout as delay } from 'node:timers/promises';
import type { LentConnection } from '../../orm/connections.js';
import { abandoned, asFault, connectionCause, timedOut } from './faults.js';
import type { Command, Row, RunOptions } from './session.js';

/** How long a caller goes on waiting for a statement that should have ended. */
interface Grace {
  readonly afterTimeoutMs: number;
  readonly afterAbortMs: number;
}

/** PostgreSQL's `statement_timeout` keeps the time unless it has gone silent, and the transaction may go on. */
const IN_TRANSACTION: Grace = { afterTimeoutMs: 1000, afterAbortMs: 2500 };
export const NO_GRACE: Grace = { afterTimeoutMs: 0, afterAbortMs: 0 };
const CANCEL_TAKES_MS = 1000;

/** One connection. */
export interface Link {
  /** Gives the rows of each command. The first to fail stops the rest, and so does `stop`. */
  send(commands: readonly Command[], stop?: Stop): Promise<Row[][]>;
  cancel(): Promise<void>;
  /** Set when the caller has stopped waiting for a statement. It resolves once the cancel request has had its chance. */
  stuck?: Promise<unknown>;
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

/** Waits for `work` and types its faults. It cancels the statement when time is up or the signal aborts. */
export function supervise<T>(
  link: Link,
  { timeoutMs, signal, onIncident }: Omit<RunOptions, 'prepare'>,
  work: (stop: Stop) => Promise<T>,
  grace = IN_TRANSACTION,
): Promise<T> {
  if (signal?.aborted) return Promise.reject(abandoned());
  return new Promise((resolve, reject) => {
    const stop: { fault?: Error } = {};
    let isRunning = true;
    let cancelled: Promise<boolean> | undefined;
    let timer = setTimeout(giveUp, timeoutMs + grace.afterTimeoutMs);
    signal?.addEventListener('abort', onAbort);

    function cancel(fault: Error): Error {
      stop.fault ??= fault;
      cancelled ??= link.cancel().then(
        () => true,
        (failure: unknown) => {
          if (isRunning || link.stuck) onIncident?.({ kind: 'cancel', cause: connectionCause(failure) });
          return false;
        },
      );
      return stop.fault;
    }

    function onAbort(): void {
      cancel(abandoned());
      clearTimeout(timer);
      timer = setTimeout(giveUp, grace.afterAbortMs);
    }

    function giveUp(): void {
      signal?.removeEventListener('abort', onAbort);
      reject(cancel(timedOut(timeoutMs)));
      link.stuck = cancelled?.then(async (wasHeard) => {
        if (wasHeard) await Promise.race([ended, delay(CANCEL_TAKES_MS, undefined, { ref: false })]);
      });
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

    const ended = work(stop).then(
      (result) => end(() => resolve(result)),
      (error: unknown) => end(() => reject(asFault(error))),
    );
  });
}
