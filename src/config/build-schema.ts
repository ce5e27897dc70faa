import type { MikroORM } from '@mikro-orm/postgresql';
import { assertValidSchema } from 'graphql';
import type { GraphQLSchema } from 'graphql';
import { Resolver } from 'type-graphql';
import type { Table } from '../catalog/catalog.js';
import { buildListSchema, defineType } from '../index.js';
import { DefinitionError } from '../model/definition-error.js';
import { giveCatalog } from '../plan/bind-lists.js';
import { publiclyReached } from './audit/reach.js';
import { declareChildPages, declareList, resolveDirectly } from './declare-list.js';
import type { Served } from './declare-list.js';
import { createCopy, createOrm } from './entities/create-orm.js';
import { buildEntities, schemaOf } from './entities/entity.js';
import { namedClass, withColumnNames } from './entities/properties.js';
import { declareObjectTypes } from './entities/object-types.js';
import { actionsOf } from './entities/rules.js';
import { addWriteTargets } from './entities/write-targets.js';
import { hasWrites } from './file/config-shape.js';
import type { Config } from './file/config-shape.js';
import type { At, Problems } from './file/problems.js';
import { checkChildPages } from './model/check-child-pages.js';
import { PathChecker } from './model/check-paths.js';
import type { Database } from './model/model.js';
import { createManagerOf, tenantOf } from './routing/entity-managers.js';
import type { ManagerOf, RequestContext } from './routing/entity-managers.js';

export interface BuiltSchema {
  schema: GraphQLSchema;
  databases: { name: string; orm: MikroORM; isRouted?: boolean }[];
}

type Opened = BuiltSchema['databases'][number];

/** Its ORM, then those of its copies. It adds its types to `served`. */
function openDatabase(source: Database, config: Config, served: Map<string, Served>): [Opened, ...Opened[]] {
  const { name, types, catalog, copies, isRouted } = source;
  const isPublic = publiclyReached(config, types);
  const { byType, pivots } = buildEntities(
    types,
    (type) => (context) => managerOf(context as RequestContext, { isPublic: isPublic.has(type) }),
  );
  const actions = new Map(
    Object.entries(config.lists).flatMap(([listName, list]) => {
      const type = types.find((each) => each.name === list.type);
      return type ? [[listName, actionsOf(listName, type, byType)] as const] : [];
    }),
  );
  const hidden = [...pivots, ...(hasWrites(config) ? addWriteTargets([...byType.values()], catalog) : [])];
  const schemas = [...byType.values(), ...hidden].map((entity) => schemaOf(entity, config.routing?.template));
  const orm = createOrm(schemas, source, config);
  giveCatalog(orm, catalog);
  const opened: [Opened, ...Opened[]] = [
    { name, orm, isRouted },
    ...copies.map((copy) => ({ name: copy.name, orm: createCopy(orm, copy, config), isRouted })),
  ];
  const managerOf: ManagerOf = createManagerOf(config, source, new Map(opened.map((each) => [each.name, each.orm])));
  for (const entity of hidden) defineType(entity.class, entity.options);
  for (const [type, entity] of byType) served.set(type.name, { type, entity, managerOf, actions });
  return opened;
}

/** Makes the calls that an application would. Throws if the core, or anything before it, found a problem. */
export async function buildSchema(
  config: Config,
  sources: readonly Database[],
  cursorSecret: string | undefined,
  problems: Problems,
): Promise<BuiltSchema> {
  const served = new Map<string, Served>();
  const opened = sources.filter(({ types }) => types.length > 0).map((source) => openDatabase(source, config, served));
  const databases = opened.flat();
  declareObjectTypes(new Map([...served.values()].map(({ type, entity }) => [type, entity])));

  const paths = new PathChecker(problems);
  const places = new Map<object, At>();
  for (const { type, entity } of served.values()) {
    paths.checkType(type);
    defineType(entity.class, entity.options);
    places.set(entity.class, ['types', type.name]);
  }
  const resolver = namedClass('ConfiguredLists');
  const lists = new Map<string, ReturnType<typeof declareList>>();
  for (const [name, list] of Object.entries(config.lists)) {
    const target = served.get(list.type);
    if (!target || problems.has(['lists', name, 'name'])) continue;
    paths.checkList(['lists', name], target.type, list);
    const declared = declareList(resolver, name, list, target, config);
    lists.set(name, declared);
    places.set(declared, ['lists', name]);
  }
  Resolver()(resolver);
  if (places.size === served.size) throw problems.toError();
  for (const { type } of served.values()) checkChildPages(type, config, problems);
  const children = problems.any ? [] : [...served.values()].flatMap((each) => declareChildPages(each, lists, config));

  try {
    const schema = await buildListSchema({
      resolvers: [resolver, ...children],
      orm: opened.map(([{ orm }]) => orm),
      timeZone: config.timeZone,
      prepare: config.routing?.schema === undefined ? config.prepare : false,
      cursorSecret,
      // TypeGraphQL's check runs a whole introspection query, which is slow on hundreds of types.
      skipCheck: true,
      caller: ({ caller, authError }: RequestContext) => {
        if (authError) throw authError;
        return caller && config.routing ? { ...caller, tenant: tenantOf(caller, config) } : caller;
      },
    });
    if (!problems.any) {
      assertValidSchema(schema);
      resolveDirectly(schema, resolver, lists.keys());
      await Promise.all(databases.map(({ orm }) => orm.connect()));
      return { schema, databases };
    }
  } catch (error) {
    if (!(error instanceof DefinitionError)) throw error;
    const found = error.problems.flatMap(({ subject, at, message }) => {
      // A join table only repeats the rules of a type, whose own problems are reported.
      const base = places.get(subject);
      if (!base && error.problems.some((other) => places.has(other.subject))) return [];
      const [section, name = ''] = base ?? [];
      const table = served.get(String(section === 'lists' ? config.lists[name]?.type : name))?.type.table;
      const given = [...(base ?? []), ...at];
      const place = placeInFile(given, table);
      // A rule that lost a malformed key now looks incomplete.
      const isEffect = paths.covers(given) || paths.covers(place) || (isInRule(place) && problems.has(place));
      return isEffect ? [] : [{ place, message: withColumnNames(message, table) }];
    });
    for (const { place, message } of found) problems.add(place, message);
  }
  throw problems.toError();
}

function isInRule([section, , key, , option, last]: At): boolean {
  return section === 'types' ? key === 'policy' || key === 'named' || option === 'visible' : last === 'allow';
}

/** `defineType` says `path` where the file says `column`. */
function placeInFile(given: At, table: Table | undefined): At {
  const at = given.map((step) => (typeof step === 'string' ? withColumnNames(step, table) : step));
  const isRule = at[0] === 'types' && (at[2] === 'scope' || at[2] === 'softDelete');
  return isRule ? at.map((step, index) => (index > 2 && step === 'path' ? 'column' : step)) : at;
}
