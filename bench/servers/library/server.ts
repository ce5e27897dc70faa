// The README's server, for the benchmark's tables.
import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import { MikroORM } from '@mikro-orm/postgresql';
import type { EntityManager } from '@mikro-orm/postgresql';
import { buildListSchema, defineList, defineType, limitsPlugin, ListQuery, tracePlugin } from 'querygate';
import type { Caller, CheckedQuery } from 'querygate';
import { Ctx, Resolver } from 'type-graphql';
import { READER_ROLE } from '../../lib/data.mjs';
import { ACCESS, claimsOf } from '../access.ts';
import { announce, POOL } from '../common.mjs';
import { entities, Invoice } from './model.ts';

interface Context {
  em: EntityManager;
  caller?: Caller;
}

if (ACCESS === 'guarded') {
  defineType(Invoice, {
    scope: [{ path: 'account.id', claim: 'account' }],
    fields: { number: { mask: { as: 'bankCard', exceptRoles: ['admin'] } } },
  });
}

const invoices = defineList(Invoice, {
  filters: {
    id: 'all',
    accountId: { path: 'account.id', ops: ['EQ'] },
    accountName: { path: 'account.name', ops: ['EQ'] },
    title: 'all',
    status: 'all',
    priority: 'all',
    amount: 'all',
    paid: ['EQ'],
    issuedAt: 'all',
    dueOn: 'all',
    note: 'all',
  },
  relations: { lines: { filters: { sku: ['EQ'], quantity: ['GE'] } } },
  orders: ['id', 'number', 'title', 'status', 'priority', 'amount', 'issuedAt', 'dueOn'],
});

@Resolver()
class InvoiceResolver {
  @ListQuery(invoices)
  invoicePage(query: CheckedQuery<Invoice>, @Ctx('em') em: EntityManager) {
    return query.page(em);
  }
}

const orm = await MikroORM.init({ clientUrl: process.env.DATABASE_URL, entities, pool: POOL });

async function contextOf(authorization: string | undefined): Promise<Context> {
  if (ACCESS === 'open') return { em: orm.em.fork() };
  const claims = await claimsOf(authorization);
  const session = ACCESS === 'rls' ? { role: READER_ROLE, variables: { 'app.account': claims.account } } : undefined;
  return { em: orm.em.fork({ session }), caller: { claims, roles: claims.roles } };
}

const schema = await buildListSchema<Context>({ orm, resolvers: [InvoiceResolver], caller: ({ caller }) => caller });
const plugins = [tracePlugin({ maskErrors: 'querygate' }), limitsPlugin()];
const { url } = await startStandaloneServer(new ApolloServer<Context>({ schema, plugins }), {
  listen: { host: '127.0.0.1', port: 0 },
  context: ({ req }) => contextOf(req.headers.authorization),
});
announce(new URL(url).port);
