import type { EntityManager, MikroORM } from '@mikro-orm/postgresql';
import type { Caller } from '../../model/type-options.js';
import { claimOf, denial } from '../../plan/access.js';
import type { QueryError } from '../../request/query-error.js';
import { createSlot } from '../../request/slot.js';
import type { Config } from '../file/config-shape.js';
import type { Database } from '../model/model.js';
import { sessionFor } from '../row-security.js';
import { routedTablesOf } from './check-routing.js';
import { createSchemaCheck, schemaFor } from './schemas.js';

export interface RequestContext {
  caller: Caller | undefined;
  authError: QueryError | undefined;
  signal: AbortSignal;
}

interface Use {
  /** It reaches nothing that is routed. */
  readonly isPublic: boolean;
  /** Whether row-level security gets the caller's claims. What is public reads no table that would ask for them. */
  readonly hasClaims?: boolean;
}

/** A request's EntityManager, with the caller's schema, database and row-level security. */
export type ManagerOf = (context: RequestContext, use: Use) => EntityManager | Promise<EntityManager>;

/** No schema can have this name, so a statement that should not need a tenant cannot find one. */
const NO_TENANT = 'pg_no_tenant';

/** An integer of 2^53 or more was rounded when the token was parsed, and may now be someone else's. */
export function tenantOf(caller: Caller | undefined, { routing }: Config): string | undefined {
  const value = routing && claimOf(caller?.claims, routing.claim);
  if (Number.isSafeInteger(value)) return String(value);
  return typeof value === 'string' && value !== '' && !value.includes('\0') && value.isWellFormed() ? value : undefined;
}

/** `orms` has the database's own and those of its copies, by name. */
export function createManagerOf(config: Config, database: Database, orms: ReadonlyMap<string, MikroORM>): ManagerOf {
  const { routing, auth } = config;
  const security = auth?.rowLevelSecurity;
  const home = orms.get(database.name) as MikroORM;
  const tables = routing?.schema === undefined ? [] : routedTablesOf(database.types, routing);
  const hasSchema = createSchemaCheck(home.em, [...new Set(tables.map(({ name }) => name))]);
  const targets = new Map(database.isRouted ? Object.entries(routing?.databases ?? {}) : []);

  function open(
    { caller }: RequestContext,
    isPublic: boolean,
    hasClaims: boolean,
  ): EntityManager | Promise<EntityManager> {
    const session = security && sessionFor(hasClaims ? security : { role: security.role }, caller);
    const fork = ({ em }: MikroORM, schema?: string): EntityManager =>
      session || schema !== undefined ? em.fork({ session, schema }) : em;
    if (!routing || (tables.length === 0 && targets.size === 0)) return fork(home);

    const tenant = tenantOf(caller, config);
    const schema = tenant === undefined ? NO_TENANT : schemaFor(routing, tenant);
    // A later field of a mutation may join this one's transaction, once the schema has been checked for it.
    if (isPublic && tables.length > 0) return fork(home, schema);
    const refuse = (): never => {
      throw denial(caller, 'This request', `The token's "${routing.claim}" claim names no tenant.`);
    };
    if (tenant === undefined) return refuse();
    if (targets.size > 0) return fork(orms.get(targets.get(tenant) ?? '') ?? refuse());
    return hasSchema(schema).then((exists) => (exists ? fork(home, schema) : refuse()));
  }

  // The pages of many owners are read together only through one EntityManager, so a request keeps its own.
  const slot = createSlot<Map<string, ReturnType<typeof open>>>('entity managers');
  return (context, { isPublic, hasClaims = !isPublic }) => {
    const [opened, use] = [slot.get(context) ?? new Map<string, ReturnType<typeof open>>(), `${isPublic} ${hasClaims}`];
    const em = opened.get(use) ?? open(context, isPublic, hasClaims);
    slot.set(context, opened.set(use, em));
    return em;
  };
}
