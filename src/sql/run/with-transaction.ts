import { DriverException, EventType } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import {
  asContext,
  forkInto,
  leaveTransaction,
  openTransactionOf,
  primaryOf,
  tellSubscribers,
  transactionOver,
} from '../../orm/connections.js';
import type { Kysely } from '../../orm/connections.js';
import { currentOf } from '../../orm/entity-manager.js';
import { QueryError } from '../../request/query-error.js';
import { abandoned, asFault } from './faults.js';
import { assignTurn, joinTransaction, share } from './join-transaction.js';
import type { Joined } from './join-transaction.js';
import { OwnTransaction } from './own-transaction.js';
import type { RunOptions } from './session.js';
import { transactionOn, underSavepoint } from './transaction.js';
import type { Transaction } from './transaction.js';
import { during, inTurn, Turn } from './turns.js';

/** `em` is in the transaction, for an author's steps. It is flushed when the work ends. */
type Work<T> = (transaction: Transaction, em: EntityManager) => Promise<T>;

/** MikroORM wraps what an author's own statements throw. Anything else that an author throws is not ours to read. */
function typed(error: unknown, own: OwnTransaction | undefined, { signal }: RunOptions): unknown {
  if (!(error instanceof DriverException)) return error;
  if (signal?.aborted) return abandoned();
  return own?.ending instanceof QueryError ? own.ending : asFault(error);
}

async function run<T>({ connection, turn }: Joined, em: EntityManager, options: RunOptions, work: Work<T>): Promise<T> {
  let hasFailed = false;
  const transaction = transactionOn(connection, em, options, (use) =>
    hasFailed ? Promise.reject(new Error('The transaction has already ended.')) : inTurn(turn, use),
  );
  const flushed = async (): Promise<T> => {
    const result = await work(transaction, em);
    await turn.settled();
    await em.flush();
    if (options.signal?.aborted) throw abandoned();
    return result;
  };
  try {
    return await during(turn, () => asContext(em, flushed));
  } catch (error) {
    hasFailed = true;
    throw error;
  }
}

async function inNewTransaction<T>(em: EntityManager, options: RunOptions, work: Work<T>): Promise<T> {
  const own = await OwnTransaction.open(em, { ...options, prepare: false });
  let open: Kysely, fork: EntityManager, joined: Joined;
  try {
    open = await transactionOver(primaryOf(em), own);
    fork = forkInto(em, open);
    joined = { connection: own, own, turn: new Turn(), forks: [fork] };
    await share(open, joined);
    await tellSubscribers(fork, EventType.beforeTransactionStart);
    await tellSubscribers(fork, EventType.afterTransactionStart, open);
  } catch (error) {
    await own.rollback();
    throw error;
  }

  let result: T;
  try {
    result = await run(joined, fork, options, work);
    await tellSubscribers(fork, EventType.beforeTransactionCommit, open);
    await own.commit();
  } catch (error) {
    const fault = typed(error, own, options);
    // Subscribers must not hear of a rollback that may not have happened.
    if (fault instanceof QueryError && fault.code === 'WRITE_UNCERTAIN' && own.ending) throw fault;
    await tellSubscribers(fork, EventType.beforeTransactionRollback, open).catch(() => undefined);
    await own.rollback();
    await tellSubscribers(fork, EventType.afterTransactionRollback, open);
    throw fault;
  }
  // Entities that were read can then still load more. After a rollback, late work must fail instead.
  joined.forks?.forEach(leaveTransaction);
  await tellSubscribers(fork, EventType.afterTransactionCommit, open);
  return result;
}

async function inOpenTransaction<T>(em: EntityManager, open: Kysely, options: RunOptions, work: Work<T>): Promise<T> {
  const outer = await joinTransaction(em, open);
  const { connection, own, forks } = outer;
  const fork = forkInto(em, open);
  forks?.push(fork);
  return inTurn(outer.turn, async (turn) => {
    if (options.signal?.aborted) throw abandoned();
    assignTurn(fork, turn);
    const outerOptions = own?.options ?? options;
    if (own) own.options = options;
    try {
      return await underSavepoint(connection, options, () =>
        run({ ...outer, turn }, fork, options, work).catch(async (error: unknown) => {
          const fault = typed(error, own, options);
          // Work that is still running inside the savepoint would otherwise store its rest outside it.
          await turn.settled();
          throw fault;
        }),
      );
    } finally {
      if (own) own.options = outerOptions;
    }
  });
}

/**
 * Runs `work` in the open transaction of `em`, under a savepoint and in its turn, or else in a new one on the primary.
 * If `work` throws, nothing of it is stored.
 */
export async function withTransaction<T>(em: EntityManager, options: RunOptions, work: Work<T>): Promise<T> {
  const outer = currentOf(em);
  const open = openTransactionOf(outer);
  return open ? inOpenTransaction(outer, open, options, work) : inNewTransaction(outer, options, work);
}
