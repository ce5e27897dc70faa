import { EntitySchema, MikroORM } from '@mikro-orm/postgresql';
import {
  ListQuery,
  ListWrite,
  Rules,
  buildListSchema,
  defineList,
  defineType,
  rulesFor,
  type CallerRules,
  type CheckedQuery,
  type CheckedWrite,
} from 'querygate';
import { Ctx, Directive, Field, Int, ObjectType, Query, Resolver } from 'type-graphql';
import { serveSubgraph, type Context } from './subgraph.js';

@Directive('@key(fields: "id")')
@ObjectType()
class Book {
  @Field(() => Int) id!: number;
  @Field(() => String) title!: string;
  isDeleted!: boolean;
}

defineType(Book, { softDelete: { path: 'isDeleted', active: false } });

const books = defineList(Book, {
  filters: { title: 'all' },
  record: 'book',
  writes: { update: { fields: ['title'] } },
});

@Resolver()
class BookResolver {
  @ListQuery(books)
  bookPage(query: CheckedQuery<Book>, @Ctx() { em }: Context) {
    return query.page(em);
  }

  @ListWrite(books)
  writeBook(write: CheckedWrite<Book>, @Ctx() { em }: Context) {
    return write.run(em);
  }

  @Query(() => Int)
  async bookCount(@Rules() rules: CallerRules, @Ctx() { em }: Context) {
    return (await rules.queryBuilder(em, Book, 'b')).getCount();
  }
}

const properties = {
  id: { type: 'integer', primary: true },
  title: { type: 'text' },
  isDeleted: { type: 'boolean' },
} as const;
const orm = await MikroORM.init({
  entities: [new EntitySchema({ class: Book, properties })],
  clientUrl: process.env.DATABASE_URL,
});
const schema = await buildListSchema({ orm, resolvers: [BookResolver], subgraph: 'catalog' });

export const url = await serveSubgraph(schema, orm, {
  // `em.findOne` would hand out deleted rows, and other tenants'.
  Book: {
    __resolveReference: ({ id }: Book, context: Context) => rulesFor(schema, context).find(context.em, Book, { id }),
  },
});
