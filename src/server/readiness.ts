import pg from 'pg';
import type { NamedPool } from './pools.js';

export interface Readiness {
  ready: boolean;
  databases: Record<string, Record<string, 'up' | 'down'>>;
}

const PROBE_TIMEOUT_MS = 1000;
const TOO_MANY_CONNECTIONS = '53300';

/** Ready means that each database has a server that answers. Callers who ask during a check share its result. */
export function createReadinessCheck(pools: readonly NamedPool[]): () => Promise<Readiness> {
  let running: Promise<Readiness> | undefined;

  async function check(): Promise<Readiness> {
    const answers = await Promise.all(pools.map(({ pool }) => probe(pool)));
    const databases = Object.create(null) as Readiness['databases'];
    pools.forEach(({ database, server }, index) => {
      (databases[database] ??= {})[server] = answers[index] ? 'up' : 'down';
    });
    return { ready: Object.values(databases).every((servers) => Object.values(servers).includes('up')), databases };
  }

  return () => (running ??= check().finally(() => (running = undefined)));
}

/** Connects outside the pool: a busy server is not down, and taking it out would only load the others. */
async function probe(pool: pg.Pool): Promise<boolean> {
  // The pool hides its password from a spread.
  const client = new pg.Client({ ...pool.options, password: pool.options.password });
  client.on('error', () => {});
  const timer = setTimeout(() => client.connection.stream.destroy(), PROBE_TIMEOUT_MS);
  try {
    await client.connect();
    await client.query('select 1');
    return true;
  } catch (error) {
    return (error as pg.DatabaseError).code === TOO_MANY_CONNECTIONS;
  } finally {
    void client.end().finally(() => clearTimeout(timer));
  }
}
