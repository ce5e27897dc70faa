import { holdConnection, interceptStatements } from '../../orm/connections.js';
import type { Kysely, KyselyConnection, Server } from '../../orm/connections.js';
import { CommitSteps } from './commit-steps.js';
import { sqlStateOf } from './faults.js';
import { supervise } from './link.js';
import type { Link } from './link.js';
import { ormLink } from './orm-link.js';
import { queryAsGuest } from './query-orm.js';
import type { RunOptions } from './session.js';
import type { TransactionConnection } from './transaction.js';

const ENDS_TRANSACTION = /^\s*(?:(commit|end)|rollback|abort)(?:\s+(?:work|transaction))?[\s;]*$/i;

interface Watch {
  readonly steps: CommitSteps;
  isCommitting: boolean;
}

const watches = new WeakMap<KyselyConnection, Watch>();

/**
 * Runs steps round the application's own COMMIT. MikroORM's subscribers would not do: each nested transaction has a
 * copy of them, and they hear of a commit even when PostgreSQL turned it into a rollback.
 */
function watchForCommit(connection: KyselyConnection): Watch {
  const steps = new CommitSteps();
  const watch = { steps, isCommitting: false };
  let isAborted = false;
  const stop = interceptStatements(connection, async (sql, send) => {
    const ending = ENDS_TRANSACTION.exec(sql);
    if (!ending) {
      const result = await send().catch((error: unknown) => {
        isAborted ||= sqlStateOf(error)?.length === 5;
        throw error;
      });
      // In an aborted transaction, only a rollback to a savepoint succeeds.
      isAborted = false;
      steps.follow(sql);
      return result;
    }
    const commits = (): boolean => ending[1] !== undefined && !isAborted;
    try {
      watch.isCommitting = true;
      if (commits()) await steps.runBefore();
    } catch (error) {
      // As after a COMMIT that PostgreSQL refuses, the transaction is over.
      await send('rollback').catch(() => undefined);
      throw error;
    } finally {
      stop();
      watches.delete(connection);
    }
    const result = await send();
    if (commits()) steps.runAfter();
    return result;
  });
  watches.set(connection, watch);
  return watch;
}

/** A transaction that the application opened, and will end. */
export function hostTransaction(server: Server, open: Kysely, connection: KyselyConnection): TransactionConnection {
  const held = <T>(use: (link: Link) => Promise<T>): Promise<T> => {
    const run = (): Promise<T> => use(ormLink(server, connection, open));
    // The COMMIT that waits for our steps may be holding the connection.
    return watches.get(connection)?.isCommitting ? run() : holdConnection(open, run);
  };
  // To cancel one of these would abort the application's transaction, or leave a refused write in it.
  const control = async (options: RunOptions, ...texts: string[]): Promise<void> => {
    const commands = texts.map((sql) => ({ sql }));
    await held((link) => supervise(link, { ...options, signal: undefined }, () => link.send(commands)));
  };
  return {
    get steps() {
      return (watches.get(connection) ?? watchForCommit(connection)).steps;
    },
    query: (statement, options) => held((link) => queryAsGuest(link, statement, options)),
    savepoint: (name, options) => control(options, `savepoint ${name}`),
    releaseSavepoint: (name, options) => control(options, `release ${name}`),
    rollbackToSavepoint: (name, options) => control(options, `rollback to ${name}`, `release ${name}`),
  };
}
