import type { EntityManager } from '@mikro-orm/postgresql';
import { knownStatisticsOf } from '../../catalog/statistics.js';
import { holdConnection, openTransactionOf, primaryOf, transactionContextOf } from '../../orm/connections.js';
import type { Server } from '../../orm/connections.js';
import { tableSql } from '../../orm/entity-sql.js';
import { QueryError } from '../../request/query-error.js';
import { directPoolOf, knownPoolOf } from './checkout.js';
import { driverCodeOf } from './faults.js';
import { ormLink } from './orm-link.js';
import { queryAsGuest, queryOrm } from './query-orm.js';
import { queryPool } from './query-pool.js';
import { markDown, replicasInTurn } from './replicas.js';
import type { BoundSql, Row, RunOptions, Session } from './session.js';

const RECOVERY_CONFLICT = '40001';

async function queryOn(em: EntityManager, server: Server, statement: BoundSql, options: RunOptions): Promise<Row[]> {
  const open = openTransactionOf(em);
  if (open)
    return holdConnection(open, (connection) => queryAsGuest(ormLink(server, connection, open), statement, options));
  const pool = await directPoolOf(em, server);
  const context = transactionContextOf(em);
  return pool ? queryPool(pool, statement, options, context) : queryOrm(server, statement, options, context);
}

/** A page stays on one replica while that answers, so that its statements see the same lag. */
export function openSession(em: EntityManager, options: RunOptions): Session {
  const replicas = replicasInTurn(em);
  return {
    statisticsFor(column) {
      const pool = knownPoolOf(replicas[0] ?? primaryOf(em));
      if (!pool || !column || column.property.formula) return undefined;
      return knownStatisticsOf(pool, tableSql(em, column.entity))?.get(column.fieldName);
    },
    async query(statement) {
      for (let replica; (replica = replicas[0]); replicas.shift()) {
        try {
          return await queryOn(em, replica, statement, options);
        } catch (error) {
          if (error instanceof QueryError && error.code === 'DATABASE_UNAVAILABLE') markDown(replica);
          else if (driverCodeOf(error) !== RECOVERY_CONFLICT) throw error;
        }
      }
      return queryOn(em, primaryOf(em), statement, options);
    },
  };
}
