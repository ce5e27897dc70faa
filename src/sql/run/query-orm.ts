import type { AbstractSqlConnection, EntityManager } from '@mikro-orm/postgresql';
import { abandoned, asFault, timedOut } from './faults.js';
import type { BoundSql, Row, RunOptions } from './session.js';

type Database = Pick<ReturnType<AbstractSqlConnection['getClient']>, 'executeQuery'>;

/** Runs a statement the way MikroORM would: in its open transaction, and through its connection hooks. */
export async function queryOrm(
  em: EntityManager,
  connection: AbstractSqlConnection,
  { sql, values }: BoundSql,
  { timeoutMs, signal: callerSignal }: RunOptions,
): Promise<Row[]> {
  const deadline = new AbortController();
  const timer = setTimeout(() => {
    deadline.abort();
  }, timeoutMs);
  const signal = callerSignal ? AbortSignal.any([callerSignal, deadline.signal]) : deadline.signal;
  const run = async (database: Database): Promise<Row[]> => {
    // MikroORM's own `execute` would write the values into the text, so this goes to Kysely beneath it.
    const node = { kind: 'RawNode', sqlFragments: [sql], parameters: [] } as const;
    const query = { sql, parameters: values, query: node, queryId: { queryId: 'querygate' } };
    const { rows } = await database.executeQuery<object>(query, { signal, inflightQueryAbortStrategy: 'cancel query' });
    return rows.map((row): Row => Object.values(row));
  };
  try {
    const transaction = em.getTransactionContext<Database>();
    if (transaction) return await run(transaction);
    const sessionContext = em.getTransactionSessionContext();
    await connection.ensureConnection();
    return await (sessionContext ? connection.transactional(run, { sessionContext }) : run(connection.getClient()));
  } catch (error) {
    if (deadline.signal.aborted) throw timedOut(timeoutMs);
    throw signal.aborted ? abandoned() : asFault(error);
  } finally {
    clearTimeout(timer);
  }
}
