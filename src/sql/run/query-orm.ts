import type { AbstractSqlConnection, EntityManager } from '@mikro-orm/postgresql';
import { abandoned, asFault, timedOut } from './faults.js';
import type { BoundSql, Row, RunOptions } from './session.js';

type Database = Pick<ReturnType<AbstractSqlConnection['getClient']>, 'executeQuery'>;

/** For a database that has gone silent, and so does not enforce the timeout itself. */
const SILENCE_GRACE_MS = 1000;
const SWAP_TIMEOUT = "select current_setting('statement_timeout') as before, set_config('statement_timeout', $1, true)";

// MikroORM's own `execute` would write the values into the text, so this goes to Kysely beneath it.
async function execute(database: Database, sql: string, parameters: unknown[], signal: AbortSignal): Promise<Row[]> {
  const node = { kind: 'RawNode', sqlFragments: [sql], parameters: [] } as const;
  const query = { sql, parameters, query: node, queryId: { queryId: 'querygate' } };
  const { rows } = await database.executeQuery<object>(query, { signal, inflightQueryAbortStrategy: 'cancel query' });
  return rows.map((row): Row => Object.values(row));
}

/** The last piece of work on each transaction. Lists that share one take turns, or they would mix up their timeouts. */
const turns = new WeakMap<Database, Promise<unknown>>();

/** Runs a statement the way MikroORM would: in its open transaction, and through its connection hooks. */
export async function queryOrm(
  em: EntityManager,
  connection: AbstractSqlConnection,
  { sql, values }: BoundSql,
  { timeoutMs, signal: callerSignal }: RunOptions,
): Promise<Row[]> {
  const deadline = new AbortController();
  const signal = callerSignal ? AbortSignal.any([callerSignal, deadline.signal]) : deadline.signal;

  // Kysely cancels through a second connection, which a full pool does not have. So PostgreSQL keeps the time.
  async function run(transaction: Database): Promise<Row[]> {
    const timer = setTimeout(() => deadline.abort(), timeoutMs + SILENCE_GRACE_MS);
    try {
      const [before] = await execute(transaction, SWAP_TIMEOUT, [String(timeoutMs)], signal);
      const rows = await execute(transaction, sql, values, signal);
      await execute(transaction, SWAP_TIMEOUT, [before?.[0]], signal);
      return rows;
    } finally {
      clearTimeout(timer);
    }
  }

  try {
    const open = em.getTransactionContext<Database>();
    if (!open) return await connection.transactional(run, { sessionContext: em.getTransactionSessionContext() });
    const rows = (turns.get(open) ?? Promise.resolve()).then(() => run(open));
    turns.set(
      open,
      rows.catch(() => undefined),
    );
    return await rows;
  } catch (error) {
    if (deadline.signal.aborted) throw timedOut(timeoutMs);
    throw signal.aborted ? abandoned() : asFault(error);
  }
}
