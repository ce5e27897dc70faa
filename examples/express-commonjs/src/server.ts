import type { AddressInfo } from 'node:net';
import { ApolloServer } from '@apollo/server';
import { expressMiddleware } from '@as-integrations/express5';
import { MikroORM, RequestContext } from '@mikro-orm/postgresql';
import express from 'express';
import { buildListSchema, limitsPlugin, tracePlugin } from 'querygate';
import type { AuthChecker } from 'type-graphql';
import { BookResolver, type Context } from './books';
import { Author, Book } from './entities';

const authChecker: AuthChecker<Context> = ({ context }, roles) => roles.some((role) => context.roles.includes(role));

async function main(): Promise<void> {
  const orm = await MikroORM.init({ entities: [Author, Book], clientUrl: process.env.DATABASE_URL });
  const schema = await buildListSchema({ orm, resolvers: [BookResolver], authChecker });
  const apollo = new ApolloServer<Context>({
    schema,
    plugins: [tracePlugin({ maskErrors: 'querygate' }), limitsPlugin()],
  });
  await apollo.start();

  const app = express();
  app.use(express.json(), (_request, _response, next) => RequestContext.create(orm.em, next));
  // Take the roles from your session or token.
  app.use('/graphql', expressMiddleware(apollo, { context: async () => ({ em: orm.em, roles: [] }) }));
  const server = app.listen(Number(process.env.PORT ?? 4000), '127.0.0.1', () => {
    console.log(`Ready at http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`);
  });
}

void main();
