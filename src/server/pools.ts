import type { Pool } from 'pg';
import type { Database } from './application.js';

export interface NamedPool {
  database: string;
  /** `primary`, `replica-1`, `replica-2` and so on. */
  server: string;
  pool: Pool;
}

export async function poolsOf({ name, orm }: Database): Promise<NamedPool[]> {
  const driver = orm.em.getDriver();
  // MikroORM's public API hands out replicas only at random.
  const { replicas } = driver as unknown as { replicas: unknown[] };
  const connections = [driver.getConnection('write'), ...replicas] as { getNativeClient(): Promise<Pool> }[];
  return Promise.all(
    connections.map(async (connection, index) => ({
      database: name,
      server: index === 0 ? 'primary' : `replica-${index}`,
      pool: await connection.getNativeClient(),
    })),
  );
}
