import 'reflect-metadata';
import { ApolloServer } from '@apollo/server';
import { MapperKind, mapSchema } from '@graphql-tools/utils';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Collection, EntitySchema } from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/postgresql';
import fc from 'fast-check';
import { graphql } from 'graphql';
import {
  Ctx,
  Directive,
  Field,
  Float,
  Info,
  Int,
  InterfaceType,
  ObjectType,
  Query,
  Resolver,
  UseMiddleware,
} from 'type-graphql';
import { ListQuery, buildListSchema, defineList, defineType, tracePlugin } from '../../src/index.js';
import { resolverFor } from '../support/app.js';
import { createDatabase } from '../support/database.js';
import { documentOf, requests, selections } from './documents.js';
import { SEED } from './world.js';

// An application's own Apollo Server with querygate's plugin, against the same server without it.

// After the imports: jest cannot both import and require the cache that this plugin uses.
const { ApolloServerPluginCacheControl } = await import('@apollo/server/plugin/cacheControl');

@InterfaceType()
abstract class Named {
  @Field(() => String) name!: string;
}

@ObjectType({ implements: Named })
class Team {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
  @Field(() => [Member]) members = new Collection<Member>(this);

  @Field(() => String)
  get strict() {
    if (this.id === 2) throw new Error('Not this team.');
    return this.name;
  }
}

@ObjectType({ implements: Named })
class Member {
  @Field(() => Int) id!: number;
  @Field(() => String) name!: string;
  @Field(() => String, { name: 'telephone', nullable: true }) phone?: string;
  @Field(() => Float, { nullable: true }) ratio?: number;
  @Field(() => String, { nullable: true }) status?: string;
  @Field(() => Date) joined!: Date;
  @Field(() => Team, { nullable: true }) team?: Team;

  @Directive('@cacheControl(scope: PRIVATE)')
  @Field(() => Int, { nullable: true })
  pay?: number;

  @UseMiddleware(async (_, next) => `~${await next()}`)
  @Field(() => String)
  nick!: string;

  @Field(() => String, { nullable: true })
  async greeting() {
    if (this.id === 3) throw new Error('Not this member.');
    return `Hello, ${this.name}`;
  }
}

defineType(Member, {
  fields: {
    phone: { mask: { as: 'phone', exceptRoles: ['admin'] } },
    pay: { roles: ['admin'] },
    status: {
      labels: async (codes) => (codes.includes('bad') ? Promise.reject(new Error('No label.')) : codes.map(String)),
    },
  },
});
const members = defineList(Member, { filters: { id: 'all' }, orders: ['id'] });

@Resolver(() => Team)
class More {
  @ListQuery(members, { relation: 'members' })
  memberPage(query: any, @Ctx('em') em: any) {
    return query.page(em);
  }

  @Query(() => String)
  async delegated(@Ctx() contextValue: any, @Info() { schema }: any) {
    const source = '{ members(request: { size: 1 }) { records { id } } }';
    return JSON.stringify((await graphql({ schema, source, contextValue })).data);
  }
}

const [id, text] = [
  { type: 'integer', primary: true },
  { type: 'text', nullable: true },
] as const;
const entities = [
  new EntitySchema({
    class: Team,
    properties: { id, name: text, members: { kind: '1:m', entity: () => Member, mappedBy: 'team' } } as any,
  }),
  new EntitySchema({
    class: Member,
    properties: {
      id,
      ...{ name: text, phone: text, status: text, nick: text },
      ratio: { type: 'double', nullable: true },
      pay: { type: 'integer', nullable: true },
      joined: { type: 'Date', columnType: 'timestamptz' },
      team: { kind: 'm:1', entity: () => Team, nullable: true },
    },
  }),
];
const SQL = `
  create table team(id int primary key, name text);
  create table member(id int primary key, name text, phone text, status text, nick text, ratio float8, pay int,
    joined timestamptz default '2020-01-02 03:04:05.678901Z', team_id int);
  insert into team values (1, 'One'), (2, 'Two'), (3, null);
  insert into member(id, name, phone, status, nick, ratio, pay, team_id) values
    (1, 'A', '13800138000', 'a', 'a', 0.5, 1, 1), (2, 'B', null, null, 'b', null, null, null), (3, 'C', '3', 'c', 'c', 3, 3, 1),
    (4, 'D', '4', 'a', 'd', 4, 4, 2), (5, 'E', '5', 'a', 'e', 'NaN', 5, 1), (6, 'F', '6', 'bad', 'f', 6, 6, 3), (7, null, '7', 'a', 'g', 7, 7, 2)`;

let database, orm;
const servers: ApolloServer[] = [];
beforeAll(async () => {
  database = await createDatabase(SQL);
  orm = new MikroORM({ entities, clientUrl: database.url, ensureDatabase: false });
});
afterAll(async () => {
  await Promise.all(servers.map((server) => server.stop()));
  await orm.close();
  await database.drop();
});

const resolvers: any = [resolverFor({ members }), More];
const quiet = () => tracePlugin({ maskErrors: 'querygate', logger: { warn() {}, error() {} } });

async function host(plugins: any[], options: object = {}, change = (schema) => schema) {
  const schema = await buildListSchema({ orm, resolvers, caller: (context: any) => context.caller, ...options });
  const server = new ApolloServer({ schema: change(schema), plugins, includeStacktraceInErrorResponses: false });
  servers.push(server);
  const ask = async (query: string, variables?: object, roles: string[] = []) => {
    const contextValue = { em: orm.em.fork(), caller: { roles } };
    const { body, http }: any = await server.executeOperation({ query, variables } as any, { contextValue });
    return { ...body.singleResult, cacheControl: http.headers.get('cache-control') };
  };
  return { schema, ask };
}

const recordsOf = async ({ ask }, fields: string) =>
  (await ask(`{ members(request: { size: 2 }) { records { ${fields} } } }`, {}, ['admin'])).data.members.records;
/** graphql-js makes its objects with no prototype. */
const isCompiled = (record: object) => Object.getPrototypeOf(record) !== null;

/** As text, so that the order of keys counts. That of errors depends on timing. */
const outcomeOf = ({ data, errors = [] }: any) => [
  JSON.stringify(data),
  errors.map((each) => JSON.stringify(each)).sort(),
];

test('replies, errors and the cache header are those of graphql-js', async () => {
  const caching = () => ApolloServerPluginCacheControl({ defaultMaxAge: 60 });
  const [compiled, plain] = [await host([quiet(), caching()]), await host([caching()])];
  const spreads = {
    Member: ['... on Named { name ... on Team { other: id } }'],
    Team: ['... on Named { ... on Member { other: id } }'],
  };
  const fields = selections(plain.schema.getType('MemberPage') as any, 2, spreads);
  const values = fc.record({ request: requests, flag: fc.boolean() });
  const asks = fc.array(fc.tuple(values, fc.subarray(['admin'])), { minLength: 3, maxLength: 3 });
  const seen = { compiled: 0, compiledWithErrors: 0 };
  await fc.assert(
    fc.asyncProperty(fields, asks, async (text, each) => {
      const source = documentOf('query', `members(request: $request) { ${text} }`, {
        request: 'BasePageRequest',
        flag: 'Boolean!',
      });
      for (const [variables, roles] of each) {
        const { cacheControl, ...got } = await compiled.ask(source, variables, roles);
        const { cacheControl: usual, ...wanted } = await plain.ask(source, variables, roles);
        expect(outcomeOf(got)).toEqual(outcomeOf(wanted));
        // A hint counts even under a relation that is null in every record.
        expect([usual, usual.replace('public', 'private')]).toContain(cacheControl);
        const [first] = got.data?.members.records ?? [];
        if (first && isCompiled(first)) seen[got.errors ? 'compiledWithErrors' : 'compiled']++;
      }
    }),
    { seed: SEED, numRuns: 200 },
  );
  expect(seen.compiled).toBeGreaterThan(50);
  expect(seen.compiledWithErrors).toBeGreaterThan(0);
  const headerOf = async (field) =>
    (await compiled.ask(`{ members { records { ${field} } } }`, {}, ['admin'])).cacheControl;
  expect([await headerOf('id'), await headerOf('pay')]).toEqual(['max-age=60, public', 'max-age=60, private']);
});

test("with Apollo's default plugins, records are compiled around an author's resolver", async () => {
  const records = await recordsOf(await host([quiet()]), 'id greeting telephone nick statusLabel');
  expect(records).toEqual([
    { id: 1, greeting: 'Hello, A', telephone: '13800138000', nick: '~a', statusLabel: 'a' },
    { id: 2, greeting: 'Hello, B', telephone: null, nick: '~b', statusLabel: null },
  ]);
  expect(records.every(isCompiled)).toBe(true);
});

test("a plugin that listens to fields hears of each record's, once", async () => {
  const heard: string[] = [];
  const willResolveField = ({ info }) => void heard.push(info.fieldName);
  const listening = { requestDidStart: async () => ({ executionDidStart: async () => ({ willResolveField }) }) };
  expect(await recordsOf(await host([quiet(), listening]), 'id')).toEqual([{ id: 1 }, { id: 2 }]);
  expect(heard).toEqual(['members', 'records', 'id', 'id']);
});

test.each(['before', 'after'])(
  'a plugin listed %s the trace plugin has the records when execution ends',
  async (at) => {
    const redact = ({ body }) => body.singleResult.data.members.records.forEach((each) => (each.name &&= '*'));
    const executionDidStart = async ({ response }) => ({ executionDidEnd: async () => redact(response) });
    const plugins = [{ requestDidStart: async () => ({ executionDidStart }) }, quiet()];
    const app = await host(at === 'before' ? plugins : plugins.reverse());
    for (const fields of ['name', 'name nick']) {
      const records = await recordsOf(app, fields);
      expect(records).toMatchObject([{ name: '*' }, { name: '*' }]);
      expect(records.every(isCompiled)).toBe(true);
    }
  },
);

test('global middleware, and a directive that wraps a field, still run', async () => {
  const shout = async ({ info }, next) => (info.fieldName === 'name' ? `${await next()}!` : next());
  const wrap = (schema) =>
    mapSchema(schema, {
      [MapperKind.OBJECT_FIELD]: (field, name) =>
        name === 'name' ? { ...field, resolve: (root) => `${root.name}!` } : field,
    });
  for (const app of [await host([quiet()], { globalMiddlewares: [shout] }), await host([quiet()], {}, wrap)]) {
    expect(await recordsOf(app, 'id name')).toEqual([
      { id: 1, name: 'A!' },
      { id: 2, name: 'B!' },
    ]);
  }
});

test('a document that a resolver executes itself gets its records', async () => {
  const { data } = await (await host([quiet()])).ask('{ delegated }');
  expect(JSON.parse(data.delegated)).toEqual({ members: { records: [{ id: 1 }] } });
});
