import 'reflect-metadata';
import { ApolloGateway, IntrospectAndCompose } from '@apollo/gateway';
import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { printSchemaWithDirectives } from '@graphql-tools/utils';
import { afterAll, expect, test } from '@jest/globals';
import { EntitySchema, MikroORM } from '@mikro-orm/postgresql';
import { parse } from 'graphql';
import { Field, Int, ObjectType, createResolversMap } from 'type-graphql';
import { buildListSchema, defineList, defineType } from '../../src/index.js';
import { resolverFor } from '../support/app.js';
import { post } from '../support/cases.js';
import { createDatabase } from '../support/database.js';

const LINK = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@shareable"])';
const listen = { host: '127.0.0.1', port: 0 };
const stops: (() => Promise<unknown>)[] = [];
afterAll(async () => {
  for (const stop of stops.reverse()) await stop();
});

/** A subgraph with one type, whose open rows can be closed. */
async function subgraph(name: string, clientUrl: string) {
  @ObjectType(name.toUpperCase())
  class Item {
    @Field(() => Int) id!: number;
    @Field(() => Boolean) open!: boolean;
  }
  defineType(Item, { policy: { update: { field: 'open', op: 'EQ', value: true, message: 'It is closed.' } } });
  const list = defineList(Item, { record: name, writes: { actions: { close: { set: { open: { value: false } } } } } });
  const properties = { id: { type: 'integer', primary: true }, open: { type: 'boolean' } } as const;
  const entities = [new EntitySchema({ class: Item, tableName: name, properties })];
  const orm = new MikroORM({ entities, clientUrl, ensureDatabase: false });
  const built = await buildListSchema({ orm, resolvers: [resolverFor({ [`${name}Page`]: list })], subgraph: name });
  const typeDefs = parse(`${LINK} ${printSchemaWithDirectives(built)}`);
  const server = new ApolloServer({
    schema: buildSubgraphSchema([{ typeDefs, resolvers: createResolversMap(built) as never }]),
  });
  stops.push(
    () => orm.close(),
    () => server.stop(),
  );
  const { url } = await startStandaloneServer(server, { listen, context: async () => ({ em: orm.em.fork() }) });
  return { name, url };
}

test('two subgraphs that have can compose, and answer through a gateway', async () => {
  const database = await createDatabase(`
    create table door(id int primary key, open boolean not null); insert into door values (1, true);
    create table gate(id int primary key, open boolean not null); insert into gate values (1, true);`);
  stops.push(() => database.drop());
  const subgraphs = [await subgraph('door', database.url), await subgraph('gate', database.url)];
  // Otherwise the gateway reports its use to Apollo.
  process.env.APOLLO_TELEMETRY_DISABLED = 'true';
  const server = new ApolloServer({
    gateway: new ApolloGateway({ supergraphSdl: new IntrospectAndCompose({ subgraphs }) }),
  });
  const { url } = await startStandaloneServer(server, { listen });
  stops.push(() => server.stop());

  expect(await post(url, 'mutation { closeGate(key: {id: 1}) { open } }')).toMatchObject({
    data: { closeGate: { open: false } },
  });
  const { data } = await post(
    url,
    `{ doorPage { records { can { closeDoor { allowed } } } } gate(key: {id: 1}) { can { closeGate { allowed message } } } }`,
  );
  expect(data).toEqual({
    doorPage: { records: [{ can: { closeDoor: { allowed: true } } }] },
    gate: { can: { closeGate: { allowed: false, message: 'It is closed.' } } },
  });
});
