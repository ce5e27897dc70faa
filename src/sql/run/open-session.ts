import type { EntityManager } from '@mikro-orm/postgresql';
import { knownStatisticsOf } from '../../catalog/statistics.js';
import { openTransactionOf, primaryOf, transactionContextOf } from '../../orm/connections.js';
import type { Server } from '../../orm/connections.js';
import { tableSql } from '../../orm/entity-sql.js';
import { causeOf } from '../../plan/events.js';
import { QueryError } from '../../request/query-error.js';
import { directPoolOf, knownPoolOf } from './checkout.js';
import { blameClaim } from './claim-faults.js';
import { sqlStateOf } from './faults.js';
import { joinTransaction } from './join-transaction.js';
import { queryOrm } from './query-orm.js';
import { queryPool } from './query-pool.js';
import { isUnfit, markDown, markUnfit, replicaFaultOf, replicasInTurn } from './replicas.js';
import type { BoundSql, Row, RunOptions, Session } from './session.js';
import { inTurn } from './turns.js';

async function queryOn(em: EntityManager, server: Server, statement: BoundSql, options: RunOptions): Promise<Row[]> {
  const pool = await directPoolOf(em, server);
  const context = transactionContextOf(em);
  return pool ? queryPool(pool, statement, options, context) : queryOrm(server, statement, options, context);
}

/** A page stays on one replica while that answers, so that its statements see the same lag. */
export function openSession(em: EntityManager, options: RunOptions): Session {
  const replicas = options.usesPrimary ? [] : replicasInTurn(em);

  async function query(statement: BoundSql): Promise<Row[]> {
    const [replica] = replicas;
    if (!replica) return queryOn(em, primaryOf(em), statement, options);
    let fault;
    try {
      if (!isUnfit(replica, statement)) return await queryOn(em, replica, statement, options);
    } catch (error) {
      fault = replicaFaultOf(error);
      if (!fault) throw error;
      if (fault === 'down') markDown(replica);
      const cause = (error instanceof QueryError ? causeOf(error) : undefined) ?? { code: sqlStateOf(error) };
      options.onIncident?.({ kind: 'replica', cause });
    }
    if (replicas[0] === replica) replicas.shift();
    const rows = await query(statement);
    // Only now is it clear that the statement itself was sound.
    if (fault === 'unfit') markUnfit(replica, statement);
    return rows;
  }

  return {
    statisticsFor(column) {
      const pool = knownPoolOf(replicas[0] ?? primaryOf(em));
      if (!pool || !column || column.property.formula) return undefined;
      return knownStatisticsOf(pool, tableSql(em, column.entity))?.columns.get(column.fieldName);
    },
    query(statement) {
      const open = openTransactionOf(em);
      if (!open) return query(statement).catch((error: unknown) => blameClaim(error, em, statement, query));
      return joinTransaction(em, open)
        .then(({ connection, turn }) => inTurn(turn, () => connection.query(statement, options)))
        .catch((error: unknown) => blameClaim(error, em, statement));
    },
  };
}
