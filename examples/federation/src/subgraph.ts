import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { printSchemaWithDirectives } from '@graphql-tools/utils';
import type { EntityManager, MikroORM } from '@mikro-orm/postgresql';
import { parse, type GraphQLSchema } from 'graphql';
import { limitsPlugin, tracePlugin } from 'querygate';
import { createResolversMap } from 'type-graphql';

export interface Context {
  em: EntityManager;
}

const LINK = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])';

/** Serves a schema as a subgraph, and returns its URL. */
export async function serveSubgraph(
  built: GraphQLSchema,
  orm: MikroORM,
  references: Record<string, object> = {},
): Promise<string> {
  const resolvers: Record<string, object> = createResolversMap(built);
  for (const [type, own] of Object.entries(references)) resolvers[type] = { ...resolvers[type], ...own };
  const typeDefs = parse(`${LINK} ${printSchemaWithDirectives(built)}`);
  const schema = buildSubgraphSchema([{ typeDefs, resolvers: resolvers as never }]);
  const server = new ApolloServer<Context>({ schema, plugins: [tracePlugin(), limitsPlugin()] });
  const { url } = await startStandaloneServer(server, {
    listen: { host: '127.0.0.1', port: 0 },
    context: async () => ({ em: orm.em.fork() }),
  });
  return url;
}
