import { expect, test } from '@jest/globals';
import { MikroORM } from '@mikro-orm/postgresql';
import { checkRequest } from 'querygate/testing';
import { BookResolver, books } from './books';
import { Author, Book } from './entities';

// The constructor opens no connection.
const orm = new MikroORM({ entities: [Author, Book], dbName: 'unused' });

test('a search by title is bound as a value', async () => {
  const query = checkRequest(books, { query: { filters: [{ field: 'title', op: 'LIKE', value: '50%' }] } }, { orm });
  await new BookResolver().bookPage(query, { em: orm.em.fork(), roles: [] });
  expect(query.statements[0].params).toEqual(['%50\\%%']);
});

test('an order that is not listed is refused', () => {
  expect(() => checkRequest(books, { orders: [{ column: 'price' }] }, { orm })).toThrow('Cannot order by "price"');
});
