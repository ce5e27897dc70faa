import type { SessionContext } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import { transactionContextOf } from '../../orm/connections.js';
import type { KyselyResult, LentConnection } from '../../orm/connections.js';
import { causeOf } from '../../plan/events.js';
import { QueryError } from '../../request/query-error.js';
import { CommitSteps } from './commit-steps.js';
import {
  abandoned,
  asFault,
  connectionCause,
  driverCodeOf,
  isRemoteFault,
  isUnreadableParameter,
  partlyCommitted,
  sqlStateOf,
  uncertain,
} from './faults.js';
import { longestStepMsOf, openingSettings, silenceMsOf } from './idle-limit.js';
import { supervise } from './link.js';
import type { OwnLink, Stop } from './link.js';
import { openLink } from './open-link.js';
import type { BoundSql, Command, Row, RunOptions } from './session.js';
import { contextSettings, PINNED, restoreLocal, setLocal, swapLocal } from './settings.js';
import type { TransactionConnection } from './transaction.js';

const BEGIN = { sql: 'begin isolation level read committed', hasOnePlan: true };
const COMMIT = { sql: 'commit', hasOnePlan: true };
const ROLLBACK = { sql: 'rollback' };
const PING = { sql: 'select 1' };
// Made once, since every transaction ends and a stack trace is slow to take.
const ENDED = new Error('The transaction has already ended.');
const ROLLS_BACK_TO = /^\s*rollback\s+(?:(?:work|transaction)\s+)?to\b/i;

const isLost = (error: unknown): boolean => error instanceof QueryError && error.code === 'DATABASE_UNAVAILABLE';

/** Whether the error may be PostgreSQL's no to a commit. With transaction_timeout it hangs up instead, at any point. */
function isRefusal(error: unknown): boolean {
  const code = driverCodeOf(error) ?? '';
  return !isLost(error) && code.length === 5 && code !== '25P04' && code !== '40003';
}

/** After a schema change, the types of a prepared statement's results or parameters may no longer fit. */
function mayBeStale(error: unknown): boolean {
  return /^(?:0A000|26000|42(?!501))/.test(sqlStateOf(error) ?? '') || isUnreadableParameter(error);
}

/**
 * A transaction on a connection that we hold. BEGIN, settings and savepoints wait for the next statement and share its
 * round trip, so a write of one statement takes two.
 */
export class OwnTransaction implements TransactionConnection, LentConnection {
  readonly steps = new CommitSteps();
  /** A prepared statement has failed in a way that an unprepared one might not. */
  isStale = false;
  /** The options of the write that is running. They bound an author's own statements. */
  options: RunOptions;
  /** Why the connection has gone back to the pool. */
  ending: Error | undefined;
  private pending: Command[];
  /** The `statement_timeout` that is known to hold once `pending` has run. */
  private timeoutMs: number | undefined;
  private isPinned = true;
  /** Until a rollback to a savepoint, nothing more is sent: even BEGIN may not have run. */
  private failure: { cause: unknown } | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private usedAt = performance.now();
  /** Zero until the transaction has begun in PostgreSQL. */
  private longestStepMs = 0;
  private readonly heartbeat: NodeJS.Timeout;
  private readonly onAbort = (): void => void this.rollback(abandoned());

  static async open(em: EntityManager, options: RunOptions): Promise<OwnTransaction> {
    const context = transactionContextOf(em);
    return new OwnTransaction(await openLink(em, options), options, context);
  }

  private constructor(
    private readonly link: OwnLink,
    private readonly owner: RunOptions,
    context?: SessionContext,
  ) {
    this.options = owner;
    this.timeoutMs = owner.timeoutMs;
    const settings = { ...contextSettings(context), ...PINNED, statement_timeout: String(owner.timeoutMs) };
    this.pending = [BEGIN, openingSettings(settings, owner.timeoutMs)];
    const silenceMs = silenceMsOf(owner.timeoutMs);
    this.heartbeat = setInterval(() => this.keepAlive(silenceMs), silenceMs / 4).unref();
    owner.signal?.addEventListener('abort', this.onAbort);
    if (owner.signal?.aborted) this.onAbort();
  }

  query(statement: BoundSql, options: RunOptions): Promise<Row[]> {
    const { sql, values, settings, meter } = statement;
    const command = { sql, values, meter, hasOnePlan: options.prepare && !settings && statement.hasOnePlan };
    return this.step(options, async (stop) => {
      this.apply(options.timeoutMs, !this.isPinned);
      const results = await this.flush(settings ? [swapLocal(settings), command] : [command], stop);
      if (settings) this.pending.push(restoreLocal(settings, results.at(-2)?.[0]));
      return results.at(-1) ?? [];
    }).catch((error: unknown) => {
      this.isStale ||= command.hasOnePlan === true && mayBeStale(error);
      throw error;
    });
  }

  /** An author's statement fails with the driver's own error, which MikroORM turns into its exceptions. */
  execute(sql: string, parameters: readonly unknown[]): Promise<KyselyResult> {
    if (ROLLS_BACK_TO.test(sql)) return this.rollbackTo([{ sql }]).then(() => ({ rows: [] }));
    const { options } = this;
    let raw: unknown;
    const run = async (stop: Stop): Promise<KyselyResult> => {
      this.apply(options.timeoutMs, false);
      await this.flush([], stop);
      if (stop.fault) throw stop.fault;
      this.isPinned = false;
      this.steps.follow(sql);
      return this.link.execute(sql, parameters).catch((error: unknown) => {
        throw (raw = error);
      });
    };
    return this.step(options, run).catch((fault: unknown) => {
      throw raw ?? fault;
    });
  }

  cancel(): Promise<void> {
    return this.ending ? Promise.resolve() : this.link.cancel();
  }

  savepoint(name: string): Promise<void> {
    return this.defer(`savepoint ${name}`);
  }

  releaseSavepoint(name: string): Promise<void> {
    return this.defer(`release ${name}`);
  }

  rollbackToSavepoint(name: string): Promise<void> {
    return this.rollbackTo([{ sql: `rollback to ${name}` }, { sql: `release ${name}` }]);
  }

  /** Work with no savepoint has failed, so what it stored must not be committed. */
  fail(cause: unknown): void {
    this.failure ??= { cause };
  }

  async commit(): Promise<void> {
    try {
      await this.steps.runBefore();
      await this.enqueue(async () => {
        this.check();
        if (this.pending[0] !== BEGIN) await this.sendCommit();
        this.end(true);
      });
    } catch (error) {
      await this.rollback();
      throw error;
    }
    this.steps.runAfter();
  }

  /** It cannot fail: a connection that does not answer is closed, which rolls back too. */
  rollback(reason?: Error): Promise<void> {
    return this.enqueue(async () => {
      if (this.ending) return;
      this.end(this.pending[0] === BEGIN || (await this.sendRollback()), reason);
    });
  }

  /** Rolls back, and has the connection prepare its statements anew. */
  discard(): Promise<void> {
    this.link.forgetPrepared?.();
    return this.rollback();
  }

  private async sendCommit(): Promise<void> {
    const { link, owner } = this;
    // statement_timeout does not cover the locks that deferred constraints wait for. In a failed transaction this
    // fails too, so a COMMIT that PostgreSQL would answer with ROLLBACK is never run.
    this.pending.push(setLocal({ lock_timeout: String(owner.timeoutMs) }));
    if (!link.isPipelined) await this.supervised(owner, (stop) => this.flush([], stop));
    try {
      await this.supervised(this.unabortable(), () => this.flush([COMMIT]));
    } catch (error) {
      // Shards commit one after another, so those before the one that failed have done so.
      const isPartial = isRemoteFault(error);
      // A FATAL or a PANIC may come after the commit is on disk, and its severity is in the server's language. Only
      // after a plain error does the session go on answering.
      const isRefused = isRefusal(error) && !isPartial && (await this.sendRollback());
      this.end(isRefused);
      if (isRefused) throw error;
      if (isPartial) throw partlyCommitted({ code: driverCodeOf(error) });
      throw uncertain(
        error instanceof QueryError
          ? (causeOf(error) ?? { message: 'The server did not answer in time' })
          : connectionCause(error),
      );
    }
  }

  /** Whether the session answered. */
  private sendRollback(): Promise<boolean> {
    return supervise(this.link, this.unabortable(), () => this.link.send([ROLLBACK])).then(
      () => true,
      () => false,
    );
  }

  /** While an author's step waits for something else, this tells PostgreSQL that we are neither frozen nor cut off. */
  private keepAlive(silenceMs: number): void {
    const ping = async (): Promise<void> => {
      const { usedAt } = this;
      const idleMs = performance.now() - usedAt;
      if (this.ending || idleMs < silenceMs / 4 || idleMs + silenceMs > this.longestStepMs) return;
      await this.supervised(this.unabortable(), () => this.link.send([PING])).finally(() => (this.usedAt = usedAt));
    };
    // The next statement reports the failure.
    this.enqueue(ping).catch(() => undefined);
  }

  private rollbackTo(commands: Command[]): Promise<void> {
    return this.enqueue(async () => {
      if (this.ending) throw this.ending;
      await this.supervised(this.unabortable(), () => this.flush(commands));
      for (const { sql } of commands) this.steps.follow(sql);
      this.failure = this.timeoutMs = undefined;
    });
  }

  private defer(sql: string): Promise<void> {
    return this.enqueue(async () => {
      this.check();
      this.pending.push({ sql });
      this.steps.follow(sql);
    });
  }

  private apply(timeoutMs: number, isForced: boolean): void {
    if (!isForced && timeoutMs === this.timeoutMs) return;
    this.pending.push(setLocal({ ...PINNED, statement_timeout: String(timeoutMs) }));
    this.timeoutMs = timeoutMs;
    this.isPinned = true;
  }

  private async flush(commands: Command[], stop?: Stop): Promise<Row[][]> {
    const begins = this.pending[0] === BEGIN;
    if (begins) this.longestStepMs = longestStepMsOf(undefined);
    const results = await this.link.send([...this.pending.splice(0), ...commands], stop);
    if (begins) this.longestStepMs = longestStepMsOf(results[1]?.[0]);
    return results;
  }

  private step<T>(options: RunOptions, work: (stop: Stop) => Promise<T>): Promise<T> {
    const [outer, own] = [this.owner.signal, options.signal];
    const signal = outer && own && outer !== own ? AbortSignal.any([outer, own]) : (outer ?? own);
    return this.enqueue(async () => {
      this.check();
      if (signal?.aborted) throw abandoned();
      return this.supervised({ ...options, signal }, work);
    });
  }

  private async supervised<T>(options: RunOptions, work: (stop: Stop) => Promise<T>): Promise<T> {
    try {
      return await supervise(this.link, options, work);
    } catch (error) {
      this.fail(error);
      if (this.link.stuck || isLost(error)) this.end(false, error as Error);
      throw error;
    } finally {
      this.usedAt = performance.now();
    }
  }

  /** Throws unless the transaction can go on. */
  private check(): void {
    if (this.link.loss) this.end(false, asFault(this.link.loss, true));
    if (this.ending) throw this.ending;
    if (this.owner.signal?.aborted) throw abandoned();
    if (!this.failure) return;
    const { cause } = this.failure;
    throw cause instanceof QueryError ? cause : new Error('An earlier failure has aborted the transaction.', { cause });
  }

  private unabortable(): RunOptions {
    return { ...this.owner, signal: undefined };
  }

  private enqueue<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private end(isReusable: boolean, reason = ENDED): void {
    if (this.ending) return;
    this.ending = reason;
    clearInterval(this.heartbeat);
    this.owner.signal?.removeEventListener('abort', this.onAbort);
    this.link.release(isReusable);
  }
}
