import { LRUCache } from 'lru-cache/raw';
import type { ClientBase } from 'pg';
import { digest } from '../build/sources.js';
import { backendOf } from './batch.js';
import type { Command } from './session.js';

/** A connection is closed once it holds this many, which bounds the memory of its backend. */
const MOST_PER_CONNECTION = 250;
const LONGEST_PREPARED = 8000;
const SIGHTINGS_BEFORE_PREPARING = 10;

const sightings = new LRUCache<string, { count: number; name?: string }>({
  max: 2000,
  maxSize: 4_000_000,
  sizeCalculation: (_, sql) => sql.length,
});

/** Only a statement that keeps coming back is worth a backend's memory. */
export function nameIfFrequent(sql: string): string | undefined {
  if (sql.length > LONGEST_PREPARED) return undefined;
  const seen = sightings.get(sql);
  if (!seen) sightings.set(sql, { count: 1 });
  if (!seen || ++seen.count <= SIGHTINGS_BEFORE_PREPARING) return undefined;
  return (seen.name ??= `querygate_${digest(sql)}`);
}

/** Names it if that takes no judgement. */
export function preparedIfRoutine(command: Command): Command {
  const name = command.hasOnePlan ? nameIfFrequent(command.sql) : undefined;
  return name === undefined ? command : { sql: command.sql, values: command.values, name };
}

export function isFull(client: ClientBase): boolean {
  return backendOf(client).held.size >= MOST_PER_CONNECTION;
}
