import 'reflect-metadata';
import { createCipheriv, createDecipheriv } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { Collection, EntitySchema, Type, raw } from '@mikro-orm/core';
import { Arg, Ctx, Field, FieldResolver, Int, ObjectType, Resolver, Root, UseMiddleware } from 'type-graphql';
import { ListQuery, Needs, defineList, defineType } from '../../src/index.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { walkBothWays } from '../support/cases.js';

const KEY = Buffer.alloc(16, 7);

class Encrypted extends Type<string, string> {
  override convertToDatabaseValue(plain: string) {
    const cipher = createCipheriv('aes-128-cbc', KEY, KEY);
    return cipher.update(plain, 'utf8', 'hex') + cipher.final('hex');
  }
  override convertToJSValue(stored: string) {
    const decipher = createDecipheriv('aes-128-cbc', KEY, KEY);
    return decipher.update(stored, 'hex', 'utf8') + decipher.final('utf8');
  }
  override getColumnType = () => 'text';
  override compareAsType = () => 'string';
}

class Reversed extends Type<string, string> {
  override convertToDatabaseValueSQL = (key: string) => `reverse(${key})`;
  override convertToJSValueSQL = (key: string) => `reverse(${key})`;
  override getColumnType = () => 'text';
  override compareAsType = () => 'string';
}

class Cents extends Type<number, number> {
  override convertToDatabaseValue = (amount: number) => Math.round(amount * 100);
  override convertToJSValue = (cents: number) => cents / 100;
  override getColumnType = () => 'int';
  override compareAsType = () => 'number';
}

@ObjectType()
class Address {
  @Field(() => String) city!: string;
}

@ObjectType()
class Author {
  @Field(() => Int) id!: number;
  @Field(() => String, { name: 'firstName' }) first!: string;
  last!: string;
  shop!: string;
  bio!: string;
  @Field(() => Address) address!: Address;
  @Field(() => String) passport!: string;
  @Field(() => String) nick!: string;
  @Field(() => Int) bookCount!: number;
  @Field(() => [Book]) books = new Collection<Book>(this);
  @Field(() => [Book]) bargains = new Collection<Book>(this);

  @Field(() => String)
  get fullName() {
    return `${this.first} ${this.last}`;
  }

  @Field(() => String)
  @Needs('books', 'bio')
  get blurb() {
    return `${this.bio}: ${this.books.map((book) => book.title).join()}`;
  }
}

@ObjectType()
class Book {
  @Field(() => Int) id!: number;
  @Field(() => String) title!: string;
  @Field(() => Number) price!: number;
  @Field(() => Author, { nullable: true }) author!: Author;

  @UseMiddleware(async ({ root }, next) => (root.price > 10 ? next() : 'free'))
  @Field(() => String)
  isbn!: string;
}

@ObjectType()
class Shelf {
  @Field(() => String) shop!: string;
  @Field(() => Int) authors!: number;

  @Field(() => String)
  get sign() {
    return `${this.shop} (${this.authors})`;
  }
}

@ObjectType()
class Title {
  @Field(() => Int) id!: number;
  @Field(() => String) shout!: string;
}

defineType(Shelf, { key: ['shop'] });

const id = { type: 'integer', primary: true } as const;
const text = { type: 'text' } as const;
const entities = [
  new EntitySchema({ class: Address, embeddable: true, properties: { city: text } }),
  new EntitySchema({
    class: Author,
    filters: {
      shop: { name: 'shop', cond: ({ shop }: any) => (shop ? { shop } : {}), default: true },
      selling: {
        name: 'selling',
        cond: ({ above }: any) => (above ? { books: { price: { $gt: above } } } : {}),
        default: true,
      },
    },
    properties: {
      id,
      first: text,
      last: text,
      shop: text,
      bio: { type: 'text', lazy: true },
      address: { kind: 'embedded', entity: () => Address },
      passport: { type: Encrypted },
      nick: { type: Reversed },
      bookCount: {
        type: 'integer',
        formula: (_: any, table: any) =>
          `(select count(*) from book where author_id = ${table}.id and not '{}'::jsonb \\? 'a')`,
      },
      books: { kind: '1:m', entity: () => Book, mappedBy: 'author' },
      bargains: {
        kind: '1:m',
        entity: () => Book,
        mappedBy: 'author',
        where: { price: { $lt: 20 } },
        orderBy: { title: 'desc' },
      },
    } as any,
  }),
  new EntitySchema({
    class: Book,
    properties: {
      id,
      title: text,
      isbn: text,
      price: { type: Cents },
      author: { kind: 'm:1', entity: () => Author, nullable: true },
    } as any,
  }),
  new EntitySchema({
    class: Shelf,
    expression: 'select shop, count(*) as authors from author group by shop',
    properties: { shop: text, authors: { type: 'integer' } },
  }),
  new EntitySchema({ class: Title, view: true, expression: 'select 1', properties: { id, shout: text } }),
];

const authors = defineList(Author, {
  filters: {
    first: 'all',
    passport: 'all',
    nick: 'all',
    bookCount: 'all',
    city: { path: 'address.city', ops: ['EQ'] },
    title: { path: 'books.title', ops: ['EQ'] },
  },
  orders: ['bookCount', 'nick'],
  facets: ['passport', 'nick', 'bookCount'],
});
const books = defineList(Book, {
  filters: { price: 'all', first: { path: 'author.first', ops: 'all' } },
  limits: { size: 100 },
});
const shelves = defineList(Shelf, { filters: { authors: 'all' }, orders: ['authors'] });
const titles = defineList(Title, { filters: { shout: 'all' } });

@Resolver(() => Book)
class Custom {
  @FieldResolver(() => String)
  async byline(@Root() book: Book, @Ctx() { em }: any) {
    await em.populate(book, ['author']);
    return `${book.title} by ${book.author.fullName}`;
  }

  @ListQuery(authors)
  authorsOf(query: any, @Arg('word', () => String) word: string, @Ctx() { em }: any) {
    return query.page(
      em
        .createQueryBuilder(Author, 'a')
        .join('a.books', 'b')
        .where({ [raw('lower(b.title)')]: { $like: `%${word}%` } }),
    );
  }

  @ListQuery(books)
  async booksWithDraft(query: any, @Ctx() { em }: any) {
    await em.begin();
    try {
      em.create(Book, { id: 9, title: 'Draft', isbn: '9', price: 1, author: 1 });
      return await query.page(em);
    } finally {
      await em.rollback();
    }
  }

  @ListQuery(books)
  wrongBuilder(query: any, @Ctx() { em }: any) {
    return query.page(em.createQueryBuilder(Author));
  }
}

const secret = (plain: string) => new Encrypted().convertToDatabaseValue(plain);
const sql = `
  create table author (id int primary key, first text, last text, shop text, bio text, address_city text, passport text, nick text);
  create table book (id int primary key, title text, isbn text, price int, author_id int);
  create view title as select id, upper(title) as shout from book;
  insert into author values
    (1, 'A', 'One', 'east', 'Writes', 'Oslo', '${secret('P1')}', 'cba'),
    (2, 'B', 'Two', 'west', 'Edits', 'Lima', '${secret('P2')}', 'zyx'),
    (3, 'C', 'Three', 'east', 'Rests', 'Oslo', '${secret('P3')}', 'onm');
  insert into book values (1, 'Red sky?', '1', 1250, 1), (2, 'Red sea', '2', 999, 1), (3, 'Blue', '3', 5000, 1), (4, 'Red $1', '4', 2000, 2);
  create schema other;
  create table other.book as select * from book where id = 4`;

let app: App;
beforeAll(async () => {
  app = await startApp({
    sql,
    entities,
    lists: { authors, books, shelves, titles },
    resolvers: [Custom],
    fork(em, claims = {}) {
      const fork = em.fork({ schema: claims.schema });
      fork.setFilterParams('shop', { shop: claims.shop });
      fork.setFilterParams('selling', { above: claims.above });
      return fork;
    },
  });
});
afterAll(() => app.stop());

describe("an entity's MikroORM filters", () => {
  test("never carry one caller's arguments to another, however often the statement runs", async () => {
    for (let round = 0; round < 5; round++) {
      expect(await app.ids('authors', {}, { shop: 'east' })).toEqual([1, 3]);
      expect(await app.ids('authors', {}, { shop: 'west' })).toEqual([2]);
      expect(await app.ids('authors', {}, { shop: "' or ''='" })).toEqual([]);
      expect(await app.ids('authors')).toEqual([1, 2, 3]);
    }
  });

  test('hold in joins, totals and facets', async () => {
    const page = await app.page('books', where('first', 'IS_NULL'), 'records { id author { id } } total', {
      shop: 'east',
    });
    expect(page).toEqual({ records: [{ id: 4, author: null }], total: 1 });
    expect(await app.page('authors', {}, 'facet(field: "nick") { value }', { shop: 'west' })).toEqual({
      facet: [{ value: 'xyz' }],
    });
  });

  test('do not repeat rows when they cross a to-many relation', async () => {
    expect(await app.page('authors', {}, 'records { id } total', { above: 5 })).toEqual({
      records: [{ id: 1 }, { id: 2 }],
      total: 2,
    });
  });
});

test("the EntityManager's schema is each request's own", async () => {
  for (let round = 0; round < 4; round++) {
    expect(await app.ids('books', {}, { schema: 'other' })).toEqual([4]);
    expect(await app.ids('books')).toEqual([1, 2, 3, 4]);
  }
});

test('an open transaction is used, with its unflushed changes', async () => {
  const page = await app.page(
    'booksWithDraft',
    where('price', 'LT', 10),
    'records { id price author { firstName } } total',
  );
  expect(page).toEqual({
    records: [
      { id: 2, price: 9.99, author: { firstName: 'A' } },
      { id: 9, price: 1, author: { firstName: 'A' } },
    ],
    total: 2,
  });
  expect(await app.ids('books')).toEqual([1, 2, 3, 4]);
});

describe('custom types', () => {
  test('an encrypted column is read, and filtered by EQ and IN alone', async () => {
    expect(await app.page('authors', where('passport', 'EQ', 'P2'), 'records { passport }')).toEqual({
      records: [{ passport: 'P2' }],
    });
    expect(app.sent[0].values).toContain(secret('P2'));
    expect(await app.ids('authors', where('passport', 'IN', ['P1', 'P3', 'P9']))).toEqual([1, 3]);
    expect(await app.error('authors', where('passport', 'LIKE', 'P'))).toMatchObject({ reason: 'op.unsupported' });
  });

  test('a type that converts in SQL does so both ways', async () => {
    expect(await app.page('authors', where('nick', 'EQ', 'abc'), 'records { nick }')).toEqual({
      records: [{ nick: 'abc' }],
    });
    expect(await app.ids('authors', where('nick', 'NOT_IN', ['abc', 'mno']))).toEqual([2]);
  });

  test('a number in other units keeps its order', async () => {
    expect(await app.ids('books', where('price', 'BETWEEN', [9.99, '12.5']))).toEqual([1, 2]);
    expect(await app.error('books', where('price', 'GT', 1e300))).toMatchObject({ reason: 'value.convert' });
  });
});

describe("an author's own code", () => {
  test('a getter sees properties that the request did not select', async () => {
    const page = await app.page('authors', { size: 1 }, 'records { fullName address { city } }');
    expect(page).toEqual({ records: [{ fullName: 'A One', address: { city: 'Oslo' } }] });
    expect(app.statements).toEqual([expect.not.stringContaining('bio')]);
  });

  test('@Needs loads relations and lazy properties', async () => {
    const { records } = await app.page('authors', {}, 'records { blurb }');
    expect(records.map(({ blurb }: any) => blurb)).toEqual([
      'Writes: Red sky?,Red sea,Blue',
      'Edits: Red $1',
      'Rests: ',
    ]);
    expect(app.statements).toHaveLength(1);
  });

  test('a field resolver gets an entity that its EntityManager can populate', async () => {
    const { records } = await app.page('authors', where('first', 'EQ', 'B'), 'records { books { byline } }');
    expect(records).toEqual([{ books: [{ byline: 'Red $1 by B Two' }] }]);
  });

  test("a field's middleware sees the rest of the record", async () => {
    expect(await app.page('books', { size: 2 }, 'records { isbn }')).toEqual({
      records: [{ isbn: '1' }, { isbn: 'free' }],
    });
  });
});

test('formulas and embeddables filter, order, page and count', async () => {
  const request = { ...where('bookCount', 'GE', 1), orders: [{ column: 'bookCount' }] };
  expect(await app.page('authors', request, 'records { id bookCount } facet(field: "bookCount") { value }')).toEqual({
    records: [
      { id: 2, bookCount: 1 },
      { id: 1, bookCount: 3 },
    ],
    facet: [{ value: 0 }, { value: 1 }, { value: 3 }],
  });
  const walked = await walkBothWays((cursor, selection) =>
    app.page('authors', { size: 1, orders: request.orders, ...cursor }, selection),
  );
  expect(walked).toEqual({ forward: [3, 2, 1], backward: [3, 2, 1] });
  expect(await app.ids('authors', where('city', 'EQ', 'Oslo'))).toEqual([1, 3]);
});

test("a collection's own where and orderBy hold", async () => {
  const { records } = await app.page('authors', { size: 2 }, 'records { bargains { title } }');
  expect(records).toEqual([{ bargains: [{ title: 'Red sky?' }, { title: 'Red sea' }] }, { bargains: [] }]);
});

describe('hand-written queries', () => {
  const authorsOf = (word: string, request = '{}') =>
    `{ page: authorsOf(word: "${word}", request: ${request}) { records { id } total hasNext } }`;

  test('a QueryBuilder chooses the rows, each once, and the whitelist and paging apply', async () => {
    expect((await app.ask(authorsOf('red', '{ size: 1 }'))).data.page).toEqual({
      records: [{ id: 1 }],
      total: 2,
      hasNext: true,
    });
    expect((await app.ask(authorsOf('?'))).data.page.records).toEqual([{ id: 1 }]);
    expect((await app.ask(authorsOf('$1'))).data.page.records).toEqual([{ id: 2 }]);
    expect((await app.ask(authorsOf('red'), {}, { shop: 'west' })).data.page.total).toBe(1);
    const refused = await app.ask(authorsOf('red', '{ query: { filters: { field: "last", op: EQ } } }'));
    expect([refused.errors[0].extensions.reason, app.statements]).toEqual(['field.unknown', []]);
  });

  test('a QueryBuilder on another entity is an error', async () => {
    expect(await app.error('wrongBuilder')).toMatchObject({ code: 'INTERNAL_SERVER_ERROR' });
    expect(app.statements).toEqual([]);
  });

  test('a virtual entity', async () => {
    const request = { ...where('authors', 'GE', 1), orders: [{ column: 'authors' }] };
    const page = await app.page('shelves', request, 'records { shop authors sign } total');
    expect(page).toEqual({
      records: [
        { shop: 'west', authors: 1, sign: 'west (1)' },
        { shop: 'east', authors: 2, sign: 'east (2)' },
      ],
      total: 2,
    });
  });

  test('a view', async () => {
    expect(await app.ids('titles', where('shout', 'LIKE_RIGHT', 'RED S'))).toEqual([1, 2]);
  });
});
