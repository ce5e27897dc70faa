import { LRUCache } from 'lru-cache/raw';
import type { Pool, PoolClient } from 'pg';
import { digest } from '../write/sources.js';
import { sqlStateOf } from './faults.js';
import type { BoundSql, Row } from './session.js';

/** A connection is closed once it holds this many, which bounds the memory of its backend. */
const MOST_PER_CONNECTION = 250;
const LONGEST_PREPARED = 8000;
const SIGHTINGS_BEFORE_PREPARING = 2;

const sightings = new LRUCache<string, { count: number; name?: string }>({
  max: 2000,
  maxSize: 4_000_000,
  sizeCalculation: (_, sql) => sql.length,
});
const namesByClient = new WeakMap<PoolClient, Set<string>>();
const spentClients = new WeakSet<PoolClient>();
const poolsBehindPooler = new WeakSet<Pool>();

/** Only a statement that keeps coming back is worth a backend's memory. */
function nameOf(sql: string): string | undefined {
  if (sql.length > LONGEST_PREPARED) return undefined;
  const seen = sightings.get(sql);
  if (!seen) sightings.set(sql, { count: 1 });
  else if (++seen.count > SIGHTINGS_BEFORE_PREPARING) return (seen.name ??= `querygate_${digest(sql)}`);
  return undefined;
}

export async function queryRows(client: PoolClient, { sql, values }: BoundSql, name?: string): Promise<Row[]> {
  return (await client.query({ name, text: sql, values, rowMode: 'array' })).rows;
}

export function isSpent(client: PoolClient): boolean {
  return spentClients.has(client);
}

/** Returns undefined if the prepared statement had gone stale; the caller then runs it unprepared. */
export async function queryPrepared(pool: Pool, client: PoolClient, statement: BoundSql): Promise<Row[] | undefined> {
  const name = poolsBehindPooler.has(pool) ? undefined : nameOf(statement.sql);
  if (!name) return queryRows(client, statement);

  let names = namesByClient.get(client);
  if (!names) {
    // A generic plan is made without the values, so it can be ruinous for a skewed one or a prefix.
    await client.query('set plan_cache_mode = force_custom_plan');
    namesByClient.set(client, (names = new Set()));
  }
  if (names.add(name).size >= MOST_PER_CONNECTION) spentClients.add(client);
  try {
    return await queryRows(client, statement, name);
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
