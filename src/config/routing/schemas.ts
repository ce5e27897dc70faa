import type { EntityManager } from '@mikro-orm/postgresql';
import { LRUCache } from 'lru-cache/raw';
import type pg from 'pg';
import type { Table } from '../../catalog/catalog.js';
import { DEFAULT_TIMEOUT_MS } from '../../request/limits.js';
import { openSession } from '../../sql/run/open-session.js';
import type { Config } from '../file/config-shape.js';

type Routing = NonNullable<Config['routing']>;

const KNOWN_FOR_MS = 10_000;
const TABLES = `pg_catalog.pg_class c join pg_catalog.pg_namespace n on n.oid = c.relnamespace
  and relkind in ('r', 'p', 'v', 'm', 'f') and nspname !~ '^(pg_|information_schema$)'`;

/** Whether each tenant has a copy of it. The tables of other schemas are shared. */
export function isRouted(table: Table, routing: Routing | undefined): boolean {
  return routing?.template === table.schema;
}

export function schemaFor({ schema = '' }: Routing, tenant: string): string {
  return schema.replace('{}', () => tenant);
}

export function fitsPattern({ schema = '' }: Routing, name: string): boolean {
  const [start = '', end = ''] = schema.split('{}');
  return name.length > start.length + end.length && name.startsWith(start) && name.endsWith(end);
}

/** Every schema that has a copy of the table, the template among them. */
export async function tenantSchemas(client: pg.Client, routing: Routing, table: Table): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    `select nspname::text as name from ${TABLES} where relname = $1 and relkind <> 'm' order by 1`,
    [table.name],
  );
  return rows.map(({ name }) => name).filter((name) => name === routing.template || fitsPattern(routing, name));
}

/** A tenant's schema has at least one of `tables`, so that no claim can name `public` or the like. */
export function createSchemaCheck(em: EntityManager, tables: readonly string[]): (schema: string) => Promise<boolean> {
  // As a name, a long value would be cut to 63 bytes, and might then be someone else's.
  const sql = `select from ${TABLES} where nspname = $1::text::name and nspname::text = $1 and relname = any ($2::name[]) limit 1`;
  const known = new LRUCache<string, true>({ max: 10_000, ttl: KNOWN_FOR_MS });
  return async (schema) => {
    if (known.has(schema)) return true;
    const session = openSession(em, { timeoutMs: DEFAULT_TIMEOUT_MS, prepare: false });
    const rows = await session.query({ sql, values: [schema, tables], uses: [], tables: new Map() });
    if (rows.length > 0) known.set(schema, true);
    return rows.length > 0;
  };
}
