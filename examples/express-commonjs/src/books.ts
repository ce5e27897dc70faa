import type { EntityManager } from '@mikro-orm/postgresql';
import { ListQuery, defineList, type CheckedQuery } from 'querygate';
import { Arg, Ctx, Mutation, Resolver } from 'type-graphql';
import { Author, Book } from './entities';

export interface Context {
  em: EntityManager;
  roles: string[];
}

export const books = defineList(Book, {
  filters: { title: ['EQ', 'LIKE'], price: 'all', 'author.name': ['EQ'] },
  orders: ['title'],
});

@Resolver()
export class BookResolver {
  @ListQuery(books)
  bookPage(query: CheckedQuery<Book>, @Ctx() { em }: Context) {
    return query.page(em);
  }

  @Mutation(() => Author)
  async addAuthor(@Arg('name') name: string, @Ctx() { em }: Context): Promise<Author> {
    if (await em.count(Author, { name })) throw new Error('That name is taken.');
    const author = em.create(Author, { name });
    await em.flush();
    return author;
  }
}
