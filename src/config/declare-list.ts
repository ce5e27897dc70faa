import type { GraphQLSchema } from 'graphql';
import { Ctx, Resolver } from 'type-graphql';
import type { ClassType } from 'type-graphql';
import type { Page } from '../execute/read-page.js';
import { directResolver } from '../graphql/list-middleware.js';
import { ListQuery, ListWrite, defineList } from '../index.js';
import type { CheckedQuery, CheckedWrite } from '../index.js';
import type { List } from '../list/define-list.js';
import type { ListOptions } from '../list/list-options.js';
import type { WritesOptions } from '../list/write-options.js';
import { namedClass } from './entities/properties.js';
import type { Entity, EntityClass } from './entities/properties.js';
import type { actionsOf } from './entities/rules.js';
import type { Config } from './file/config-shape.js';
import type { ListConfig } from './file/list-shape.js';
import type { WritesConfig } from './file/writes-shape.js';
import type { TypeModel } from './model/model.js';
import type { ManagerOf, RequestContext } from './routing/entity-managers.js';

export interface Served {
  type: TypeModel;
  entity: Entity;
  managerOf: ManagerOf;
  /** Those of the type's lists, by the list's name. */
  actions: ReadonlyMap<string, Actions>;
}

type Actions = ReturnType<typeof actionsOf>;

type Row = Record<string, unknown>;

function declareMethod(resolver: EntityClass, name: string, value: unknown, decorator: MethodDecorator): void {
  const prototype = resolver.prototype as object;
  const descriptor = { value, writable: true, configurable: true };
  Ctx()(prototype, name, 1);
  decorator(prototype, name, descriptor);
  Object.defineProperty(prototype, name, descriptor);
}

/** A write on a public list needs a token all the same, unless it is public too. */
function writesOf(writes: WritesConfig = {}, actions: Actions = {}, hasAuth: boolean): WritesOptions | undefined {
  const withAccess = (given: Record<string, { public?: boolean }>): [string, object][] =>
    Object.entries(given).map(([name, { public: isPublic, ...write }]) => [
      name,
      { ...write, authenticated: hasAuth && !isPublic },
    ]);
  const { actions: _actions, ...plain } = writes;
  const entries = withAccess(plain);
  if (Object.keys(actions).length > 0) entries.push(['actions', Object.fromEntries(withAccess(actions))]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function readerOf(
  managerOf: ManagerOf,
  isPublic: boolean,
): (query: CheckedQuery<Row>, context: RequestContext) => Promise<Page> {
  return (query, context) => {
    const { signal } = context;
    const em = managerOf(context, { isPublic });
    return em instanceof Promise ? em.then((own) => query.page(own, { signal })) : query.page(em, { signal });
  };
}

/** A resolver class for the type's `<relation>Page` fields, if it has any. `lists` are those declared, by name. */
export function declareChildPages(
  { type, entity, managerOf }: Served,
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
      readerOf(managerOf, given.public ?? false),
      ListQuery(list, { name, relation, description: given.description }),
    );
  }
  if (paged.length > 0) Resolver(() => entity.class)(resolver);
  return paged.length > 0 ? [resolver] : [];
}

/** Has the built schema call the methods of these lists itself. */
export function resolveDirectly(schema: GraphQLSchema, resolver: EntityClass, names: Iterable<string>): void {
  const methods = resolver.prototype as Record<string, ReturnType<typeof readerOf>>;
  for (const name of names) {
    const [field, read] = [schema.getQueryType()?.getFields()[name], methods[name]];
    if (field && read) field.resolve = directResolver(read);
  }
}

/** Declares the list, its record and its writes as an application's resolver would. */
export function declareList(
  resolver: EntityClass,
  name: string,
  list: ListConfig,
  { entity, managerOf, actions }: Served,
  config: Config,
): List<Row> {
  const { type: _type, database: _database, description, public: isPublic = false, ...whitelist } = list;
  const options: ListOptions = {
    ...whitelist,
    writes: writesOf(list.writes, actions.get(name), config.auth !== undefined),
    timeoutMs: list.timeoutMs ?? config.timeoutMs,
    authenticated: config.auth !== undefined && !isPublic,
  };
  const defined: List<Row> = defineList(entity.class as ClassType<Row>, options);

  declareMethod(resolver, name, readerOf(managerOf, isPublic), ListQuery(defined, { name, description }));

  async function store(write: CheckedWrite<Row>, context: RequestContext): Promise<unknown> {
    const em = await managerOf(context, {
      isPublic,
      hasClaims: context.caller !== undefined,
    });
    return write.run(em, { signal: context.signal });
  }
  if (options.writes) declareMethod(resolver, `__${name}`, store, ListWrite(defined));
  return defined;
}
