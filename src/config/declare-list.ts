import type { EntityManager, MikroORM } from '@mikro-orm/postgresql';
import { Ctx, Resolver } from 'type-graphql';
import type { ClassType } from 'type-graphql';
import type { Page } from '../execute/read-page.js';
import { ListQuery, ListWrite, defineList } from '../index.js';
import type { CheckedQuery, CheckedWrite } from '../index.js';
import type { List } from '../list/define-list.js';
import type { ListOptions } from '../list/list-options.js';
import type { WritesOptions } from '../list/write-options.js';
import type { Caller } from '../model/type-options.js';
import { QueryError } from '../request/query-error.js';
import { createSlot } from '../request/slot.js';
import { namedClass } from './entities/entity.js';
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

function entityManagerFor(
  orm: MikroORM,
  { auth }: Config,
  caller: Caller | undefined,
  hasClaims: boolean,
): EntityManager {
  const security = auth?.rowLevelSecurity;
  return security
    ? orm.em.fork({ session: sessionFor(hasClaims ? security : { role: security.role }, caller) })
    : orm.em;
}

/** The pages of many owners are read together only through one EntityManager, so a request keeps its own. */
function readerOf(
  orm: MikroORM,
  config: Config,
  isPublic: boolean,
): (query: CheckedQuery<Row>, context: RequestContext) => Promise<Page> {
  const managers = createSlot<EntityManager>('entity manager');
  return (query, context) => {
    const { caller, signal, transactionOn } = context;
    // A public list has no claims to pass on, and reaches no table that would ask for them.
    const em = managers.get(context) ?? entityManagerFor(orm, config, caller, !isPublic);
    managers.set(context, em);
    // Under a mutation it must see what that has not committed yet.
    return transactionOn
      ? transactionOn(em).then((inner) => query.page(inner, { signal }))
      : query.page(em, { signal });
  };
}

/** A resolver class for the type's `<relation>Page` fields, if it has any. `lists` are those declared, by name. */
export function declareChildPages(
  { type, entity, orm }: Served,
  lists: ReadonlyMap<string, List<Row>>,
  config: Config,
): EntityClass[] {
  const resolver = namedClass(`${type.name}Children`);
  const paged = type.relations.flatMap(({ name: relation, config: { list: name = '' } }) => {
    const [list, given] = [lists.get(name), config.lists[name]];
    return list && given ? [{ relation, list, given }] : [];
  });
  for (const { relation, list, given } of paged) {
    const name = `${relation}Page`;
    declareMethod(
      resolver,
      name,
      readerOf(orm, config, given.public ?? false),
      ListQuery(list, { name, relation, description: given.description }),
    );
  }
  if (paged.length > 0) Resolver(() => entity.class)(resolver);
  return paged.length > 0 ? [resolver] : [];
}

/** Declares the list, its record and its writes as an application's resolver would. */
export function declareList(
  resolver: EntityClass,
  name: string,
  list: ListConfig,
  { entity, orm }: Served,
  config: Config,
): List<Row> {
  const { type: _type, database: _database, description, public: isPublic = false, ...whitelist } = list;
  const options: ListOptions = {
    ...whitelist,
    writes: writesOf(list.writes, config.auth !== undefined),
    timeoutMs: list.timeoutMs ?? config.timeoutMs,
    authenticated: config.auth !== undefined && !isPublic,
  };
  const defined: List<Row> = defineList(entity.class as ClassType<Row>, options);

  declareMethod(resolver, name, readerOf(orm, config, isPublic), ListQuery(defined, { name, description }));

  async function store(write: CheckedWrite<Row>, { caller, signal, transactionOn }: RequestContext): Promise<unknown> {
    const em = entityManagerFor(orm, config, caller, caller !== undefined);
    return write.run((await transactionOn?.(em, options.timeoutMs)) ?? em, { signal });
  }
  if (options.writes) declareMethod(resolver, `__${name}`, store, ListWrite(defined));
  return defined;
}
