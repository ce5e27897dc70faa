import 'reflect-metadata';
import { Collection, EntitySchema } from '@mikro-orm/core';
import type { Ref } from '@mikro-orm/core';
import { Ctx, Field, Int, ObjectType, Root } from 'type-graphql';
import { Needs, defineList, defineType } from '../../src/index.js';

@ObjectType()
export class Author {
  @Field(() => Int) id!: number;
  #name!: string;
  @Field(() => String)
  get name() {
    return this.#name;
  }
  set name(name: string) {
    this.#name = name;
  }
  @Field(() => [Book]) books = new Collection<Book>(this);

  @Field(() => Int)
  @Needs('books')
  bookCount() {
    return this.books.loadCount();
  }

  @Field(() => String)
  @Needs('books')
  get titles() {
    return `${this.name}: ${this.books.getIdentifiers().length} ${this.books.map(({ title }) => title).join()}`;
  }
}

@ObjectType()
export class Book {
  @Field(() => Int) id!: number;
  @Field(() => String) title!: string;
  tenant!: string;
  isDeleted!: boolean;
  author!: Ref<Author>;
  sequel?: Book;

  @Field(() => String)
  @Needs('author.books', 'sequel')
  get related() {
    return `${this.author
      .getEntity()
      .books.map(({ title }) => title)
      .join()}; ${this.sequel?.title ?? 'none'}`;
  }

  @Field(() => String)
  @Needs('sequel')
  async byline(@Root() book: Book, @Ctx() { em }: any) {
    await em.populate(book, ['author']);
    return `${book.author.getEntity().name}; ${book.sequel?.title ?? 'none'}`;
  }
}

/** Its table lacks the column of `nickName`. */
@ObjectType()
export class Reader {
  @Field(() => Int) id!: number;
  @Field(() => String) nickName!: string;
}

@ObjectType()
export class Tally {
  @Field(() => Int) authorId!: number;
  @Field(() => Int) bookCount!: number;
  @Field(() => String) lastTitle!: string;

  @Field(() => Int)
  get twice() {
    return this.bookCount * 2;
  }
}

defineType(Book, {
  softDelete: { path: 'isDeleted', active: false },
  scope: [{ where: () => ({ filters: [{ field: 'tenant', op: 'EQ', value: 'a' }] }) }],
});
defineType(Tally, { key: ['authorId'] });

const id = { type: 'integer', primary: true } as const;
const [text, integer] = [{ type: 'text' }, { type: 'integer' }] as const;
export const entities = [
  new EntitySchema({
    class: Author,
    forceConstructor: true,
    properties: {
      id,
      name: { ...text, accessor: true },
      books: { kind: '1:m', entity: () => Book, mappedBy: 'author' },
    },
  }),
  new EntitySchema({
    class: Book,
    properties: {
      id,
      title: text,
      tenant: text,
      isDeleted: { type: 'boolean' },
      author: { kind: 'm:1', entity: () => Author, ref: true },
      sequel: { kind: 'm:1', entity: () => Book, nullable: true },
    },
  }),
  new EntitySchema({ class: Reader, properties: { id, nickName: text } }),
  new EntitySchema({
    class: Tally,
    expression:
      'select author_id as "authorId", count(*) as "bookCount", max(title) as last_title from book group by 1',
    properties: { authorId: integer, bookCount: integer, lastTitle: text },
  }),
];

export const lists = {
  authors: defineList(Author, { filters: { name: 'all' }, record: 'author', writes: { update: { fields: ['name'] } } }),
  books: defineList(Book, {}),
  readers: defineList(Reader, { record: 'reader', writes: { update: { fields: ['nickName'] } } }),
  tallies: defineList(Tally, { filters: { bookCount: 'all' }, orders: ['bookCount'] }),
};

export const sql = `
  create table author (id int primary key, name text);
  create table book (id int primary key, title text, tenant text, is_deleted boolean, author_id int, sequel_id int);
  create table reader (id int primary key);
  insert into reader values (1);
  insert into author values (1, 'A');
  insert into book values (1, 'Ours', 'a', false, 1, 3), (2, 'Deleted', 'a', true, 1, null), (3, 'Theirs', 'b', false, 1, null)`;
