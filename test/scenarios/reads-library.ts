import 'reflect-metadata';
import { Collection, EntitySchema } from '@mikro-orm/core';
import { Ctx, Field, Int, ObjectType, Resolver, Root } from 'type-graphql';
import { ListQuery, defineList, defineType } from '../../src/index.js';
import { startApp } from '../support/app.js';
import type { StartEndpoint } from '../support/scenarios.js';

// The types and lists of reads.yaml, as an application declares them.

const id = { type: 'integer', primary: true } as const;

export const itemsInLibrary: StartEndpoint = (sql) => {
  @ObjectType()
  class Item {
    @Field(() => Int) id!: number;
    @Field(() => String, { nullable: true }) width?: string;
    @Field(() => Boolean, { nullable: true }) isNew?: boolean;
    tags?: string[];
    sizes?: number[];
    attrs?: object;
    open?: string;
    net?: string;
    host?: string;
    opens?: string;
    lasts?: string;
    body?: string;
  }
  const column = (type: string, columnType?: string) => ({ type, ...(columnType && { columnType }), nullable: true });
  const properties = {
    id,
    tags: column('string[]'),
    sizes: column('number[]', 'int[]'),
    attrs: column('json'),
    open: column('string', 'daterange'),
    net: column('string', 'cidr'),
    host: column('string', 'inet'),
    opens: column('time'),
    lasts: column('interval'),
    body: column('text'),
  };
  defineType(Item, {
    fields: {
      width: { path: 'attrs', json: ['size', 'width'], as: 'decimal' },
      isNew: { path: 'attrs', json: ['new'], as: 'boolean' },
    },
  });
  const itemPage = defineList(Item, {
    filters: {
      tags: ['HAS', 'HAS_ANY', 'HAS_ALL'],
      sizes: ['HAS', 'HAS_ALL'],
      attrs: ['HAS', 'CONTAINS'],
      anyAttrs: { path: 'attrs', ops: 'all' },
      open: ['CONTAINS', 'OVERLAPS'],
      net: ['CONTAINS'],
      host: 'all',
      opens: 'all',
      lasts: 'all',
      width: 'all',
      isNew: 'all',
      body: { ops: ['MATCHES'], language: 'english' },
    },
    orders: ['width'],
  });
  return startApp({ sql, entities: [new EntitySchema({ class: Item, properties } as any)], lists: { itemPage } });
};

export function booksModel() {
  @ObjectType()
  class Book {
    @Field(() => Int) id!: number;
    @Field(() => Int) reviewCount!: number;
    @Field(() => Int, { nullable: true }) bestStars?: number;
    reviews = new Collection<Review>(this);
  }

  @ObjectType()
  class Review {
    @Field(() => Int) id!: number;
    @Field(() => Int) stars!: number;
    @Field(() => Date) at!: Date;
    @Field(() => Book) book!: Book;
    deleted!: boolean;
  }

  const entities = [
    new EntitySchema({
      class: Book,
      properties: { id, reviews: { kind: '1:m', entity: () => Review, mappedBy: 'book' } },
    }),
    new EntitySchema({
      class: Review,
      properties: {
        id,
        stars: { type: 'integer' },
        at: { type: 'Date' },
        deleted: { type: 'boolean' },
        book: { kind: 'm:1', entity: () => Book },
      },
    }),
  ];
  defineType(Book, {
    fields: {
      reviewCount: { aggregate: { relation: 'reviews', fn: 'COUNT' } },
      bestStars: { aggregate: { relation: 'reviews', fn: 'MAX', field: 'stars' } },
    },
  });
  defineType(Review, { softDelete: { path: 'deleted', active: false } });
  const lists = {
    bookPage: defineList(Book, { filters: { reviewCount: 'all' }, orders: ['reviewCount', 'bestStars'] }),
    reviewPage: defineList(Review, {
      filters: { stars: 'all', at: 'all' },
      orders: ['stars'],
      facets: ['at'],
      metrics: { stars: ['SUM'] },
    }),
  };

  @Resolver(() => Book)
  class BookFields {
    @ListQuery(lists.reviewPage)
    reviewsPage(query: any, @Root() _book: Book, @Ctx('em') em: any) {
      return query.page(em);
    }
  }
  return { Book, Review, entities, lists, resolvers: [BookFields] as any[] };
}

export const booksInLibrary: StartEndpoint = (sql) =>
  startApp({ sql, ...booksModel(), schema: { timeZone: 'Asia/Shanghai' } });
