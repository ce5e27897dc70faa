import type { SessionContext } from '@mikro-orm/core';
import { LRUCache } from 'lru-cache/raw';
import type { Pool, PoolClient } from 'pg';
import { statisticsOf } from '../../catalog/statistics.js';
import { digest } from '../build/sources.js';
import { sqlStateOf } from './faults.js';
import { queryPinned } from './prelude.js';
import type { BoundSql, Row } from './session.js';
import { hasSteadyPlan } from './steady-plan.js';
import type { StatisticsFor } from './steady-plan.js';

/** A connection is closed once it holds this many, which bounds the memory of its backend. */
const MOST_PER_CONNECTION = 250;
const LONGEST_PREPARED = 8000;
const SIGHTINGS_BEFORE_PREPARING = 10;
const READS_SESSION = /current_(?:setting|user|role)|session_user/i;

const sightings = new LRUCache<string, { count: number; name?: string }>({
  max: 2000,
  maxSize: 4_000_000,
  sizeCalculation: (_, sql) => sql.length,
});
const namesByClient = new WeakMap<PoolClient, Set<string>>();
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
function isSameForAll(pool: Pool, { sql, tables, settings }: BoundSql, context?: SessionContext): boolean {
  const known = [...tables.values()].map((table) => statisticsOf(pool, table));
  return (
    !context && !settings && known.every((table) => table?.mayDependOnSession === false) && !READS_SESSION.test(sql)
  );
}

/** Only a statement that keeps coming back is worth a backend's memory. */
function nameOf(pool: Pool, statement: BoundSql, context?: SessionContext): string | undefined {
  const { sql } = statement;
  if (sql.length > LONGEST_PREPARED || poolsBehindPooler.has(pool)) return undefined;
  const seen = sightings.get(sql);
  if (!seen) sightings.set(sql, { count: 1 });
  if (!seen || ++seen.count <= SIGHTINGS_BEFORE_PREPARING) return undefined;
  if (!isSameForAll(pool, statement, context) || !isSteady(pool, statement)) return undefined;
  return (seen.name ??= `querygate_${digest(sql)}`);
}

export function isSpent(client: PoolClient): boolean {
  return spentClients.has(client);
}

/** Returns undefined if the prepared statement had gone stale; the caller then runs it unprepared. */
export async function queryPrepared(
  pool: Pool,
  client: PoolClient,
  statement: BoundSql,
  context?: SessionContext,
): Promise<Row[] | undefined> {
  const name = nameOf(pool, statement, context);
  if (!name) return queryPinned(client, statement, context);

  let names = namesByClient.get(client);
  if (!names) namesByClient.set(client, (names = new Set()));
  if (names.add(name).size >= MOST_PER_CONNECTION) spentClients.add(client);
  try {
    return await queryPinned(client, statement, undefined, name);
  } catch (error) {
    const state = sqlStateOf(error) ?? '';
    const isPooled = state === '26000' || state === '42P05';
    // After a schema change, the types of a prepared statement's results or parameters may no longer fit.
    if (!isPooled && !/^(?:0A|22|42)/.test(state)) throw error;
    if (isPooled) poolsBehindPooler.add(pool);
    spentClients.add(client);
    return undefined;
  }
}
