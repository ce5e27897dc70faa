import { DriverException, EventType } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import {
  asContext,
  forkInto,
  leaveTransaction,
  openTransactionOf,
  primaryOf,
  tellSubscribers,
  transactionContextOf,
  transactionOver,
} from '../../orm/connections.js';
import type { Kysely } from '../../orm/connections.js';
import { currentOf } from '../../orm/entity-manager.js';
import { QueryError } from '../../request/query-error.js';
import { checkOut, directPoolOf } from './checkout.js';
import { abandoned, asFault } from './faults.js';
import { assignTurn, joinTransaction, queryInTurn, share } from './join-transaction.js';
import type { Joined } from './join-transaction.js';
import { checkOutOfOrm } from './orm-link.js';
import { OwnTransaction } from './own-transaction.js';
import { poolLink } from './pool-link.js';
import type { RunOptions, Session } from './session.js';
import { during, innermost, Turn } from './turns.js';

/** A whole transaction, or the part of one under a savepoint. */
interface Scope {
  readonly em: EntityManager;
  readonly joined: Joined;
  keep(): Promise<void>;
  undo(): Promise<void>;
  afterwards(isKept: boolean): Promise<void> | void;
}

let savepoints = 0;

async function openOwn(em: EntityManager, options: RunOptions): Promise<Scope> {
  const server = primaryOf(em);
  const pool = await directPoolOf(em, server);
  const link = pool ? poolLink(pool, await checkOut(pool, options)) : await checkOutOfOrm(server, options);
  const own = new OwnTransaction(link, options, transactionContextOf(em));
  try {
    const open = await transactionOver(server, own);
    const fork = forkInto(em, open);
    const shared = { root: new Turn(), own, forks: [fork] };
    await share(open, shared);
    await tellSubscribers(fork, EventType.beforeTransactionStart);
    await tellSubscribers(fork, EventType.afterTransactionStart, open);
    return {
      em: fork,
      joined: { ...shared, transaction: own, turn: shared.root },
      keep: () => tellSubscribers(fork, EventType.beforeTransactionCommit, open).then(() => own.commit()),
      undo: () => tellSubscribers(fork, EventType.beforeTransactionRollback, open).finally(() => own.rollback()),
      afterwards(isKept) {
        // Entities that were read can then still load more. After a rollback, late work must fail instead.
        if (isKept) shared.forks.forEach(leaveTransaction);
        return tellSubscribers(
          fork,
          isKept ? EventType.afterTransactionCommit : EventType.afterTransactionRollback,
          open,
        );
      },
    };
  } catch (error) {
    await own.rollback();
    throw error;
  }
}

async function openWithin(em: EntityManager, open: Kysely, options: RunOptions): Promise<Scope> {
  const outer = await joinTransaction(em, open);
  const { transaction, own, forks } = outer;
  const fork = forkInto(em, open);
  const name = `querygate_${++savepoints}`;
  const turn = await innermost(outer.turn).take();
  try {
    if (options.signal?.aborted) throw abandoned();
    await transaction.savepoint(name, options);
  } catch (error) {
    turn.end();
    throw error;
  }
  assignTurn(fork, turn);
  forks?.push(fork);
  const outerOptions = own?.options ?? options;
  if (own) own.options = options;
  return {
    em: fork,
    joined: { ...outer, turn },
    keep: () => transaction.releaseSavepoint(name, options),
    undo: () => transaction.rollbackToSavepoint(name, options),
    afterwards() {
      if (own) own.options = outerOptions;
      turn.end();
    },
  };
}

/** MikroORM wraps what an author's own statements throw. Anything else that an author throws is not ours to read. */
function typed(error: unknown, { own }: Joined, { signal }: RunOptions): unknown {
  if (!(error instanceof DriverException)) return error;
  if (signal?.aborted) return abandoned();
  return own?.ending instanceof QueryError ? own.ending : asFault(error);
}

async function undo(scope: Scope): Promise<void> {
  // It fails only where the transaction can no longer commit, and the first error says more.
  await scope.undo().catch(() => undefined);
  await scope.afterwards(false);
}

async function commit(scope: Scope, isNested: boolean, options: RunOptions): Promise<void> {
  const { em, joined } = scope;
  try {
    await joined.turn.settled();
    await during(joined.turn, () => asContext(em, () => em.flush()));
    if (options.signal?.aborted) throw abandoned();
    await scope.keep();
  } catch (error) {
    const fault = typed(error, joined, options);
    // Subscribers must not hear of a rollback that may not have happened.
    const isUncertain = fault instanceof QueryError && fault.code === 'WRITE_UNCERTAIN';
    if (isNested || !isUncertain || !joined.own?.ending) await undo(scope);
    throw fault;
  }
  await scope.afterwards(true);
}

/**
 * Runs `work` in the open transaction of `em`, under a savepoint and in its turn, or else in a new one on the primary.
 * If `work` throws, nothing of it is stored.
 */
export async function withTransaction<T>(
  em: EntityManager,
  options: RunOptions,
  work: (session: Session, em: EntityManager) => Promise<T>,
): Promise<T> {
  const outer = currentOf(em);
  const open = openTransactionOf(outer);
  const scope = await (open ? openWithin(outer, open, options) : openOwn(outer, options));
  const { em: inner, joined } = scope;
  let hasEnded = false;
  const session: Session = {
    statisticsFor: () => undefined,
    query: (statement) =>
      hasEnded
        ? Promise.reject(new Error('The transaction has already ended.'))
        : queryInTurn(joined, inner, statement, options),
  };
  let result: T;
  try {
    result = await during(joined.turn, () => asContext(inner, () => work(session, inner)));
  } catch (error) {
    const fault = typed(error, joined, options);
    hasEnded = true;
    // Work that is still running inside a savepoint would otherwise store its rest outside it.
    if (open) await joined.turn.settled();
    await undo(scope);
    throw fault;
  }
  hasEnded = true;
  await commit(scope, open !== undefined, options);
  return result;
}
