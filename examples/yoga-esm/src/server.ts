import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { MikroORM, type EntityManager } from '@mikro-orm/postgresql';
import { createYoga } from 'graphql-yoga';
import {
  ListQuery,
  ListWrite,
  buildListSchema,
  defineList,
  limitsPlugin,
  tracePlugin,
  type CheckedQuery,
  type CheckedWrite,
} from 'querygate';
import { Ctx, Resolver } from 'type-graphql';
import { Author, Book, BookType } from './entities.js';

const books = defineList(Book, {
  filters: { title: ['EQ', 'LIKE'], price: 'all', 'author.name': ['EQ'] },
  orders: ['title', 'author.name'],
  record: 'book',
  writes: { update: { fields: ['title'] } },
});

@Resolver()
class BookResolver {
  @ListQuery(books, { type: () => BookType })
  bookPage(query: CheckedQuery, @Ctx('em') em: EntityManager) {
    return query.page(em);
  }

  @ListWrite(books)
  writeBook(write: CheckedWrite, @Ctx('em') em: EntityManager) {
    return write.run(em);
  }
}

const orm = await MikroORM.init({ entities: [Author, Book], clientUrl: process.env.DATABASE_URL });
const yoga = createYoga({
  schema: await buildListSchema({ orm, resolvers: [BookResolver] }),
  plugins: [tracePlugin(), limitsPlugin({ depth: 5 })],
  context: () => ({ em: orm.em.fork() }),
});
const server = createServer(yoga).listen(Number(process.env.PORT ?? 4000), '127.0.0.1', () => {
  console.log(`Ready at http://127.0.0.1:${(server.address() as AddressInfo).port}/graphql`);
});
