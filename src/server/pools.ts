import type { Pool } from 'pg';
import { poolOf, primaryOf, replicasOf } from '../orm/connections.js';
import type { Database } from './application.js';

export interface NamedPool {
  database: string;
  /** `primary`, `replica-1`, `replica-2` and so on. */
  server: string;
  pool: Pool;
  isRouted?: boolean;
}

export async function poolsOf({ name, orm, isRouted }: Database): Promise<NamedPool[]> {
  const pools = await Promise.all([primaryOf(orm.em), ...replicasOf(orm.em)].map(poolOf));
  return pools.flatMap((pool, index) =>
    pool ? [{ database: name, server: index === 0 ? 'primary' : `replica-${index}`, pool, isRouted }] : [],
  );
}
