import type { EntityManager } from '@mikro-orm/postgresql';
import { blameClaim } from './claim-faults.js';
import type { CommitSteps } from './commit-steps.js';
import type { BoundSql, Row, RunOptions, Session } from './session.js';

/** A transaction as a write uses it, whether the server, the library or the application opened it. */
export interface Transaction {
  readonly session: Session;
  /** Runs `work` under a savepoint, so that the transaction outlives its failure. Steps that a failed `work` added are dropped. */
  attempt<T>(work: (inner: Transaction) => Promise<T>): Promise<T>;
  /** Runs last inside the transaction. If it throws, nothing is stored, and the commit fails with that error. */
  beforeCommit(step: (transaction: Transaction) => Promise<void>): void;
  /** Runs once the commit is known to have succeeded, and never after a rollback. */
  afterCommit(step: () => void): void;
}

/** The connection behind a transaction, ours or the application's. */
export interface TransactionConnection {
  readonly steps: CommitSteps;
  query(statement: BoundSql, options: RunOptions): Promise<Row[]>;
  savepoint(name: string, options: RunOptions): Promise<void>;
  releaseSavepoint(name: string, options: RunOptions): Promise<void>;
  rollbackToSavepoint(name: string, options: RunOptions): Promise<void>;
}

/** Runs `work` when nobody else is using the transaction. */
type Exclusively = <T>(work: () => Promise<T>) => Promise<T>;

let savepoints = 0;

export async function underSavepoint<T>(
  connection: TransactionConnection,
  options: RunOptions,
  work: () => Promise<T>,
): Promise<T> {
  const name = `querygate_${++savepoints}`;
  await connection.savepoint(name, options);
  try {
    const result = await work();
    await connection.releaseSavepoint(name, options);
    return result;
  } catch (error) {
    // It fails only where the transaction can no longer commit, and the first error says more.
    await connection.rollbackToSavepoint(name, options).catch(() => undefined);
    throw error;
  }
}

export function transactionOn(
  connection: TransactionConnection,
  em: EntityManager,
  options: RunOptions,
  exclusively: Exclusively = (work) => work(),
): Transaction {
  const transaction: Transaction = {
    session: {
      statisticsFor: () => undefined,
      query: (statement) =>
        exclusively(() => connection.query(statement, options)).catch((error: unknown) =>
          blameClaim(error, em, statement),
        ),
    },
    attempt: (work) => exclusively(() => underSavepoint(connection, options, () => work(transaction))),
    beforeCommit(step) {
      // By then the write has ended: its signal no longer counts, and a stale prepared statement could not be repeated.
      const last = { ...options, prepare: false, signal: undefined };
      connection.steps.addBefore(() => step(transactionOn(connection, em, last, exclusively)));
    },
    afterCommit: (step) => connection.steps.addAfter(step),
  };
  return transaction;
}
