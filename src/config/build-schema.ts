import type { MikroORM } from '@mikro-orm/postgresql';
import { assertValidSchema } from 'graphql';
import type { GraphQLSchema } from 'graphql';
import { Ctx, Resolver } from 'type-graphql';
import { ListQuery, buildListSchema, defineList, defineType } from '../index.js';
import type { CheckedQuery } from '../index.js';
import type { ListOptions } from '../list/list-options.js';
import { DefinitionError } from '../model/definition-error.js';
import type { Caller } from '../model/type-options.js';
import { giveCatalog } from '../plan/bind-lists.js';
import type { QueryError } from '../request/query-error.js';
import { createOrm } from './entities/create-orm.js';
import { buildEntities, namedClass, schemaOf, withColumnNames } from './entities/entity.js';
import type { Entity, EntityClass } from './entities/entity.js';
import { declareObjectTypes } from './entities/object-types.js';
import type { Config } from './file/config-shape.js';
import type { ListConfig } from './file/list-shape.js';
import type { At, Problems } from './file/problems.js';
import { PathChecker } from './model/check-paths.js';
import type { TypeModel } from './model/model.js';
import type { Database } from './read-databases.js';
import { sessionFor } from './row-security.js';

interface RequestContext {
  caller: Caller | undefined;
  authError: QueryError | undefined;
  signal: AbortSignal;
}

export interface BuiltSchema {
  schema: GraphQLSchema;
  databases: { name: string; orm: MikroORM }[];
}

interface Served {
  type: TypeModel;
  entity: Entity;
  orm: MikroORM;
}

/** Makes the calls that an application would. Throws if the core, or anything before it, found a problem. */
export async function buildSchema(
  config: Config,
  sources: readonly Database[],
  cursorSecret: string | undefined,
  problems: Problems,
): Promise<BuiltSchema> {
  const served = new Map<string, Served>();
  const databases = sources
    .filter(({ types }) => types.length > 0)
    .map((source) => {
      const { byType, pivots } = buildEntities(source.types);
      const orm = createOrm([...byType.values(), ...pivots].map(schemaOf), source, config.pool);
      giveCatalog(orm, source.catalog);
      for (const pivot of pivots) defineType(pivot.class, pivot.options);
      for (const [type, entity] of byType) served.set(type.name, { type, entity, orm });
      return { name: source.name, orm };
    });
  declareObjectTypes(new Map([...served.values()].map(({ type, entity }) => [type, entity])));

  const paths = new PathChecker(problems);
  const places = new Map<object, At>();
  for (const { type, entity } of served.values()) {
    paths.checkType(type);
    defineType(entity.class, entity.options);
    places.set(entity.class, ['types', type.name]);
  }
  const resolver = namedClass('ConfiguredLists');
  for (const [name, list] of Object.entries(config.lists)) {
    const target = served.get(list.type);
    if (!target || problems.has(['lists', name, 'name'])) continue;
    paths.checkList(['lists', name], target.type, list);
    places.set(declareList(resolver, name, list, target, config), ['lists', name]);
  }
  Resolver()(resolver);
  if (places.size === served.size) throw problems.toError();

  try {
    const schema = await buildListSchema({
      resolvers: [resolver],
      orm: databases.map(({ orm }) => orm),
      timeZone: config.timeZone,
      prepare: config.prepare,
      cursorSecret,
      // TypeGraphQL's check runs a whole introspection query, which is slow on hundreds of types.
      skipCheck: true,
      caller: ({ caller, authError }: RequestContext) => {
        if (authError) throw authError;
        return caller;
      },
    });
    if (!problems.any) {
      assertValidSchema(schema);
      await Promise.all(databases.map(({ orm }) => orm.connect()));
      return { schema, databases };
    }
  } catch (error) {
    if (!(error instanceof DefinitionError)) throw error;
    for (const { subject, at, message } of error.problems) {
      // A join table only repeats the rules of a type, whose own problems are reported.
      const base = places.get(subject);
      if (!base && error.problems.some((other) => places.has(other.subject))) continue;
      const place = placeInFile([...(base ?? []), ...at]);
      if (!paths.covers(place)) problems.add(place, withColumnNames(message, served.get(String(place[1]))?.type.table));
    }
  }
  throw problems.toError();
}

function declareList(
  resolver: EntityClass,
  name: string,
  list: ListConfig,
  { entity, orm }: Served,
  config: Config,
): object {
  const { type: _type, database: _database, description, public: isPublic = false, ...whitelist } = list;
  const options: ListOptions = {
    ...whitelist,
    timeoutMs: list.timeoutMs ?? config.timeoutMs,
    authenticated: config.auth !== undefined && !isPublic,
  };
  const defined = defineList(entity.class, options);

  // A public list has no claims to pass on, and reaches no table that would ask for them.
  const security = config.auth?.rowLevelSecurity;
  const rules = security && isPublic ? { role: security.role } : security;
  const value = (query: CheckedQuery<Record<string, unknown>>, { caller, signal }: RequestContext): unknown =>
    query.page(rules ? orm.em.fork({ session: sessionFor(rules, caller) }) : orm.em, { signal });

  const prototype = resolver.prototype as object;
  const descriptor = { value, writable: true, configurable: true };
  Ctx()(prototype, name, 1);
  ListQuery(defined, { name, description })(prototype, name, descriptor);
  Object.defineProperty(prototype, name, descriptor);
  return defined;
}

/** `defineType` says `path` where the file says `column`. */
function placeInFile(at: At): At {
  const isRule = at[0] === 'types' && (at[2] === 'scope' || at[2] === 'softDelete');
  return isRule ? at.map((step, index) => (index > 2 && step === 'path' ? 'column' : step)) : at;
}
