import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import { MikroORM } from '@mikro-orm/postgresql';
import { jwtVerify } from 'jose';
import { Ctx, Resolver } from 'type-graphql';
import { ListQuery, ListWrite, buildListSchema, tracePlugin } from '../../src/index.js';
import { CASES_SECRET, pageQuery, post } from './cases.js';
import { createDatabase } from './database.js';

/** A resolver class with one plain list query for each entry, and a method for its writes. */
export function resolverFor(lists: Record<string, any>) {
  class Lists {}
  for (const [name, list] of Object.entries(lists)) {
    const method = { value: (query: any, { em }: any) => query.page(em) };
    Object.defineProperty(Lists.prototype, name, method);
    Ctx()(Lists.prototype, name, 1);
    ListQuery(list)(Lists.prototype, name, method);
    if (!list.options.writes) continue;
    const write = { value: (checked: any, { em }: any) => checked.run(em) };
    Object.defineProperty(Lists.prototype, `${name}Write`, write);
    Ctx()(Lists.prototype, `${name}Write`, 1);
    ListWrite(list)(Lists.prototype, `${name}Write`, write);
  }
  Resolver()(Lists);
  return Lists;
}

async function callerOf(authorization?: string) {
  const verified = await jwtVerify(authorization?.slice('Bearer '.length) ?? '', Buffer.from(CASES_SECRET)).catch(
    () => {},
  );
  return verified && { claims: verified.payload, roles: verified.payload.roles };
}

interface AppOptions {
  sql: string;
  entities: any[];
  lists?: Record<string, any>;
  resolvers?: any[];
  schema?: object;
  orm?: object;
  plugins?: any[];
  /** Sets up each request's EntityManager. */
  fork?: (em: any, claims: any) => any;
  /** Gives each mutation one transaction, as an application may. */
  isTransactional?: boolean;
}

const transactionPerMutation = {
  requestDidStart: async () => ({
    async executionDidStart(request: any) {
      if (request.operation.operation !== 'mutation') return;
      const { em } = request.contextValue;
      await em.begin();
      return { executionDidEnd: () => (request.errors ? em.rollback() : em.commit()) };
    },
  }),
};

/** A host application as a user would write it: its own ORM, resolvers and Apollo Server, over HTTP. */
export async function startApp(options: AppOptions) {
  const database = await createDatabase(options.sql);
  const statements: string[] = [];
  const logs: object[] = [];
  const orm = new MikroORM({
    entities: options.entities,
    clientUrl: database.url,
    ensureDatabase: false,
    ...options.orm,
  });
  // Taken from the driver, so that nothing can run without being seen.
  const pool = await orm.em.getConnection().getNativeClient();
  const sent: { text: string; values?: unknown[]; name?: string }[] = [];
  pool.on('connect', (client: any) => {
    const query = client.query.bind(client);
    client.query = (config: any, ...rest: any[]) => {
      const given = typeof config === 'string' ? { text: config, values: rest[0] } : config;
      if (!given.text.startsWith('/* querygate ')) {
        statements.push(given.text);
        sent.push({ text: given.text, values: given.values, name: given.last?.name });
      }
      return query(config, ...rest);
    };
  });

  const schema = await buildListSchema({
    orm,
    resolvers: [resolverFor(options.lists ?? {}), ...(options.resolvers ?? [])],
    caller: (context: any) => context.caller,
    ...options.schema,
  });
  const log = (entry: object) => void logs.push(entry);
  const server = new ApolloServer({
    schema,
    plugins: [
      tracePlugin({ logger: { warn: log, error: log } }),
      ...(options.isTransactional ? [transactionPerMutation] : []),
      ...(options.plugins ?? []),
    ],
  });
  const { url } = await startStandaloneServer(server, {
    listen: { host: '127.0.0.1', port: 0 },
    async context({ req }) {
      const caller = await callerOf(req.headers.authorization);
      return { caller, em: options.fork ? options.fork(orm.em, caller?.claims) : orm.em.fork() };
    },
  });

  /** `statements` then holds what this request ran. */
  function ask(query: string, variables?: object, claims?: object) {
    statements.length = sent.length = 0;
    return post(url, query, variables, claims);
  }
  const reply = (list: string, request?: object, selection = 'records { id }', claims?: object) =>
    ask(pageQuery(list, selection), { request }, claims);
  async function page(...args: Parameters<typeof reply>) {
    const { data, errors } = await reply(...args);
    if (errors) throw new Error(JSON.stringify([errors, logs.at(-1), statements.at(-1)], null, 1));
    return data.page;
  }

  return {
    url,
    orm,
    schema,
    database,
    statements,
    sent,
    logs,
    ask,
    reply,
    page,
    ids: async (list: string, request?: object, claims?: object) =>
      (await page(list, { size: 100, ...request }, 'records { id }', claims)).records.map((record: any) => record.id),
    async error(...args: Parameters<typeof reply>) {
      const [error] = (await reply(...args)).errors ?? [];
      return error && { message: error.message, ...error.extensions };
    },
    async stop() {
      await server.stop();
      await orm.close();
      await database.drop();
    },
  };
}

export type App = Awaited<ReturnType<typeof startApp>>;

export function where(field: string, op: string, value?: unknown, more?: object) {
  return { query: { filters: [{ field, op, value, ...more }] } };
}
