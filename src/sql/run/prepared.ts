import type { SessionContext } from '@mikro-orm/core';
import type { Pool, PoolClient } from 'pg';
import { statisticsOf } from '../../catalog/statistics.js';
import { backendOf } from './batch.js';
import { sqlStateOf } from './faults.js';
import { queryPinned } from './prelude.js';
import type { BoundSql, Row } from './session.js';
import { isFull, nameIfFrequent } from './statement-names.js';
import { hasSteadyPlan } from './steady-plan.js';
import type { StatisticsFor } from './steady-plan.js';

const READS_SESSION = /current_(?:setting|user|role)|session_user/i;

const spentClients = new WeakSet<PoolClient>();
const poolsBehindPooler = new WeakSet<Pool>();

function isSteady(pool: Pool, { uses, tables }: BoundSql): boolean {
  const [root] = tables.keys();
  const statisticsFor: StatisticsFor = (column) => {
    const table = column && !column.property.formula && tables.get(column.entity);
    return table ? statisticsOf(pool, table)?.columns.get(column.fieldName) : undefined;
  };
  return root !== undefined && hasSteadyPlan(root, uses, statisticsFor);
}

/** A plan is made for the settings and the role of its time, and would be kept for every later tenant. */
function isSameForAll(pool: Pool, { sql, tables }: BoundSql): boolean {
  for (const table of tables.values()) if (statisticsOf(pool, table)?.mayDependOnSession !== false) return false;
  return !READS_SESSION.test(sql);
}

function nameOf(pool: Pool, statement: BoundSql, context?: SessionContext): string | undefined {
  if (context || statement.settings || poolsBehindPooler.has(pool)) return undefined;
  const name = nameIfFrequent(statement.sql);
  return name !== undefined && isSameForAll(pool, statement) && isSteady(pool, statement) ? name : undefined;
}

export function isSpent(client: PoolClient): boolean {
  return spentClients.has(client) || isFull(client);
}

/** Returns undefined if the prepared statement had gone stale; the caller then runs it unprepared. */
export async function queryPrepared(
  pool: Pool,
  client: PoolClient,
  statement: BoundSql,
  context?: SessionContext,
): Promise<Row[] | undefined> {
  const name = nameOf(pool, statement, context);
  // A prelude has one plan for everyone, whatever becomes of the statement.
  const preparesPreludes = backendOf(client).isDirect === true && !poolsBehindPooler.has(pool);
  try {
    return await queryPinned(client, statement, context, { name, preparesPreludes });
  } catch (error) {
    const state = sqlStateOf(error) ?? '';
    const isPooled = state === '26000' || state === '42P05';
    // After a schema change, the types of a prepared statement's results or parameters may no longer fit.
    if (!isPooled && (name === undefined || !/^(?:0A|22|42)/.test(state))) throw error;
    if (isPooled) poolsBehindPooler.add(pool);
    spentClients.add(client);
    return undefined;
  }
}
