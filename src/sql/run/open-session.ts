import type { ConnectionOptions } from '@mikro-orm/core';
import type { AbstractSqlConnection, EntityManager } from '@mikro-orm/postgresql';
import type { Pool } from 'pg';
import { knownStatisticsOf } from '../../catalog/statistics.js';
import { tableSql } from '../../orm/entity-sql.js';
import { QueryError } from '../../request/query-error.js';
import { sqlStateOf } from './faults.js';
import { queryOrm } from './query-orm.js';
import { queryPool } from './query-pool.js';
import { markDown, replicasInTurn } from './replicas.js';
import type { BoundSql, Row, RunOptions, Session } from './session.js';

const RECOVERY_CONFLICT = '40001';

const pools = new WeakMap<AbstractSqlConnection, Pool | undefined>();

/** The connection's `pg` pool, unless going round MikroORM would skip a hook that the application relies on. */
async function directPool(em: EntityManager, connection: AbstractSqlConnection): Promise<Pool | undefined> {
  const own = (connection as unknown as { options: ConnectionOptions }).options;
  const hasHook = (['onCreateConnection', 'onReserveConnection'] as const).some(
    (hook) => own[hook] ?? em.config.get(hook),
  );
  if (hasHook || em.config.get('sessionContext') === 'connection') return undefined;
  // It is refused when the application brought its own Kysely instance or dialect.
  const pool = await connection.getNativeClient().catch(() => undefined);
  return typeof (pool as Partial<Pool> | undefined)?.waitingCount === 'number' ? (pool as Pool) : undefined;
}

async function queryOn(
  em: EntityManager,
  connection: AbstractSqlConnection,
  statement: BoundSql,
  options: RunOptions,
): Promise<Row[]> {
  if (em.isInTransaction()) return queryOrm(em, connection, statement, options);
  if (!pools.has(connection) || pools.get(connection)?.ending) pools.set(connection, await directPool(em, connection));
  const pool = pools.get(connection);
  if (!pool) return queryOrm(em, connection, statement, options);
  const context = em.getTransactionSessionContext();
  return queryPool(pool, statement, context ? { ...options, context } : options);
}

/** A page stays on one replica while that answers, so that its statements see the same lag. */
export function openSession(em: EntityManager, options: RunOptions): Session {
  const replicas = replicasInTurn(em);
  return {
    statisticsFor(column) {
      const pool = pools.get(replicas[0] ?? em.getConnection('write'));
      if (!pool || !column || column.property.formula) return undefined;
      return knownStatisticsOf(pool, tableSql(em, column.entity))?.get(column.fieldName);
    },
    async query(statement) {
      for (let replica; (replica = replicas[0]); replicas.shift()) {
        try {
          return await queryOn(em, replica, statement, options);
        } catch (error) {
          if (error instanceof QueryError && error.code === 'DATABASE_UNAVAILABLE') markDown(replica);
          else if (sqlStateOf(error) !== RECOVERY_CONFLICT) throw error;
        }
      }
      return queryOn(em, em.getConnection('write'), statement, options);
    },
  };
}
