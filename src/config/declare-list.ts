import type { EntityManager, MikroORM } from '@mikro-orm/postgresql';
import { Ctx } from 'type-graphql';
import { ListQuery, ListWrite, defineList } from '../index.js';
import type { CheckedQuery, CheckedWrite } from '../index.js';
import type { ListOptions } from '../list/list-options.js';
import type { WritesOptions } from '../list/write-options.js';
import type { Caller } from '../model/type-options.js';
import { QueryError } from '../request/query-error.js';
import type { Entity, EntityClass } from './entities/entity.js';
import type { Config } from './file/config-shape.js';
import type { ListConfig } from './file/list-shape.js';
import type { WritesConfig } from './file/writes-shape.js';
import type { TypeModel } from './model/model.js';
import { sessionFor } from './row-security.js';

export interface RequestContext {
  caller: Caller | undefined;
  authError: QueryError | undefined;
  signal: AbortSignal;
  transactionOn?: (em: EntityManager, timeoutMs?: number) => Promise<EntityManager>;
}

export interface Served {
  type: TypeModel;
  entity: Entity;
  orm: MikroORM;
}

type Row = Record<string, unknown>;

function declareMethod(resolver: EntityClass, name: string, value: unknown, decorator: MethodDecorator): void {
  const prototype = resolver.prototype as object;
  const descriptor = { value, writable: true, configurable: true };
  Ctx()(prototype, name, 1);
  decorator(prototype, name, descriptor);
  Object.defineProperty(prototype, name, descriptor);
}

/** A write on a public list needs a token all the same, unless it is public too. */
function writesOf(writes: WritesConfig | undefined, hasAuth: boolean): WritesOptions | undefined {
  const entries = Object.entries(writes ?? {}).map(
    ([action, { public: isPublic, ...write }]) => [action, { ...write, authenticated: hasAuth && !isPublic }] as const,
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Declares the list, its record and its writes as an application's resolver would. */
export function declareList(
  resolver: EntityClass,
  name: string,
  list: ListConfig,
  { entity, orm }: Served,
  config: Config,
): object {
  const { type: _type, database: _database, description, public: isPublic = false, ...whitelist } = list;
  const options: ListOptions = {
    ...whitelist,
    writes: writesOf(list.writes, config.auth !== undefined),
    timeoutMs: list.timeoutMs ?? config.timeoutMs,
    authenticated: config.auth !== undefined && !isPublic,
  };
  const defined = defineList(entity.class, options);

  // A public list has no claims to pass on, and reaches no table that would ask for them.
  const security = config.auth?.rowLevelSecurity;
  const emFor = (caller: Caller | undefined, hasClaims: boolean): EntityManager =>
    security ? orm.em.fork({ session: sessionFor(hasClaims ? security : { role: security.role }, caller) }) : orm.em;

  const read = (query: CheckedQuery<Row>, { caller, signal }: RequestContext): unknown =>
    query.page(emFor(caller, !isPublic), { signal });
  declareMethod(resolver, name, read, ListQuery(defined, { name, description }));

  async function store(write: CheckedWrite<Row>, { caller, signal, transactionOn }: RequestContext): Promise<unknown> {
    const em = emFor(caller, caller !== undefined);
    return write.run((await transactionOn?.(em, options.timeoutMs)) ?? em, { signal });
  }
  if (options.writes) declareMethod(resolver, `__${name}`, store, ListWrite(defined));
  return defined;
}
