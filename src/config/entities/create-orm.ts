import type { EntitySchema, MetadataStorage } from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/postgresql';
import pg from 'pg';
import type { PoolConfig } from 'pg';
import { cipherOf } from '../../model/encrypted-text.js';
import { declareUnfiltered } from '../../orm/filters.js';
import type { Config } from '../file/config-shape.js';
import type { Server } from '../model/model.js';
import { DEFAULT_POOL_SIZE } from '../pool-share.js';

const DEFAULT_WAIT_MS = 5000;
const KEEP_ALIVE_DELAY_MS = 10_000;
// A new backend starts with no prepared statements and cold caches, so a quiet minute should not cost one.
const IDLE_TIMEOUT_MS = 600_000;

/** Opens no connection: pools connect on first use, so a replica that is down does not hold up the start. */
export function createOrm(entities: EntitySchema[], { url, replicaUrls }: Server, { pool, routing }: Config): MikroORM {
  // `pg` reads the URL itself, and prefers it to MikroORM's options, which know nothing of sslmode or sockets.
  // No session setting is sent at start-up or later: a pooler would refuse it, or pass it on to other clients.
  const driverOptions = (connectionString: string): PoolConfig => ({
    connectionString,
    max: pool?.size ?? DEFAULT_POOL_SIZE,
    connectionTimeoutMillis: pool?.waitMs ?? DEFAULT_WAIT_MS,
    idleTimeoutMillis: IDLE_TIMEOUT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_DELAY_MS,
    fallback_application_name: 'querygate',
  });
  // The default cursor secret is made from these.
  const { database, user, password } = new pg.Client({ connectionString: url });
  // The constructor, unlike `MikroORM.init`, loads no code for folder discovery, which needs Node 22.
  const orm = new MikroORM({
    entities,
    dbName: database ?? 'postgres',
    user,
    password: password ?? '',
    driverOptions: driverOptions(url),
    replicas: replicaUrls.map((replica, index) => ({
      name: `replica${index + 1}`,
      driverOptions: driverOptions(replica),
    })),
    // What `advise` looks at. Requests have a schema of their own.
    schema: routing?.template,
    ensureDatabase: false,
    ensureIndexes: false,
    debug: false,
    // These entities have no MikroORM filters, so no statement need look for them on parents.
    autoJoinRefsForFilters: false,
    discovery: {
      // A routed database shares the entities of the first.
      warnWhenNoEntities: false,
      checkDuplicateTableNames: false,
      checkDuplicateFieldNames: false,
      inferDefaultValues: false,
      // MikroORM looks a relation's type up in a plain object, where a type named Constructor finds a function.
      getMappedType: (type, platform) =>
        platform.getDefaultMappedType(type.toLowerCase() in Object.prototype ? 'unknown' : type),
      afterDiscovered: dropCustomTypes,
    },
  });
  declareUnfiltered(orm);
  return orm;
}

/** For another database with the same tables. The two share their entities, so that a tenant costs only its pools. */
export function createCopy(first: MikroORM, server: Server, config: Config): MikroORM {
  const copy = createOrm([], server, config);
  for (const meta of first.getMetadata().getAll().values()) copy.getMetadata().set(meta.class, meta);
  return copy;
}

/** MikroORM guesses a conversion for some column types, such as tsvector. Values are to come as the driver reads them. */
function dropCustomTypes(metadata: MetadataStorage): void {
  for (const { props } of metadata.getAll().values())
    for (const property of props) if (!cipherOf(property)) delete property.customType;
}
