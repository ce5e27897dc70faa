// querygate's own stack without querygate: one resolver, as a team would write it.
import 'reflect-metadata';
import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import { MikroORM } from '@mikro-orm/postgresql';
import { Arg, buildSchema, Ctx, Info, Query, Resolver } from 'type-graphql';
import { announce, POOL } from './common.mjs';
import { entities, Invoice, InvoicePage, InvoiceRequest } from './plain-model.mjs';

const TESTS = {
  EQ: (value) => ({ $eq: value }),
  NE: (value) => ({ $ne: value }),
  GT: (value) => ({ $gt: value }),
  GE: (value) => ({ $gte: value }),
  LT: (value) => ({ $lt: value }),
  LE: (value) => ({ $lte: value }),
  IN: (value) => ({ $in: value }),
  NOT_IN: (value) => ({ $nin: value }),
  BETWEEN: ([least, most]) => ({ $gte: least, $lte: most }),
  LIKE: (value) => ({ $like: `%${value}%` }),
  LIKE_RIGHT: (value) => ({ $like: `${value}%` }),
  IS_NULL: () => ({ $eq: null }),
  IS_NOT_NULL: () => ({ $ne: null }),
};

function whereOf({ and, or, lines, field, op, value }) {
  if (and) return { $and: and.map(whereOf) };
  if (or) return { $or: or.map(whereOf) };
  if (lines) return { lines: { $some: Object.assign({}, ...lines.map(whereOf)) } };
  if (field === 'accountId') return { account: value };
  if (field === 'accountName') return { account: { name: value } };
  if (op === 'NOT_LIKE') return { $not: { [field]: TESTS.LIKE(value) } };
  return { [field]: TESTS[op](value) };
}

const selected = (node, name) => node.selectionSet.selections.find((selection) => selection.name.value === name);

class InvoiceResolver {
  async invoices({ size, orders, where, after }, { em }, info) {
    const [page] = info.fieldNodes;
    const record = selected(page, 'records');
    const builder = em
      .createQueryBuilder(Invoice, 'i')
      .select('*')
      .limit(selected(page, 'hasNext') ? size + 1 : size);
    if (selected(record, 'account')) builder.joinAndSelect('i.account', 'a');
    if (where) builder.andWhere(whereOf(where));
    if (after) builder.andWhere('(i.issued_at, i.id) < (?, ?)', JSON.parse(after));
    builder.orderBy(orders.map(({ field, direction }) => ({ [field]: direction })));

    const [rows, total] = selected(page, 'total') ? await builder.getResultAndCount() : [await builder.getResultList()];
    const records = rows.slice(0, size);
    if (selected(record, 'lines')) await em.populate(records, ['lines']);
    const last = records.at(-1);
    const endCursor = last && JSON.stringify([last.issuedAt, last.id]);
    return { records, total, hasNext: rows.length > size, endCursor };
  }
}

const method = [InvoiceResolver.prototype, 'invoices'];
Reflect.defineMetadata('design:paramtypes', [InvoiceRequest, Object, Object], ...method);
Arg('request', () => InvoiceRequest)(...method, 0);
Ctx()(...method, 1);
Info()(...method, 2);
Query(() => InvoicePage)(...method);
Resolver()(InvoiceResolver);

const orm = await MikroORM.init({
  entities,
  clientUrl: process.env.DATABASE_URL,
  driverOptions: { connectionString: process.env.DATABASE_URL, ...POOL },
});
const server = new ApolloServer({ schema: await buildSchema({ resolvers: [InvoiceResolver] }) });
const { url } = await startStandaloneServer(server, {
  listen: { host: '127.0.0.1', port: 0 },
  context: async () => ({ em: orm.em.fork() }),
});
announce(new URL(url).port);
