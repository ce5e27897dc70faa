import { expect, test } from '@jest/globals';
import { inputAt, failureOf, requestBuilder } from '../../src/client/index.js';

const { where, and, or, not, some, none, every, request } = requestBuilder();
const a = where('a', 'EQ', 1);
const b = where('b', 'LIKE', 'x', { ignoreCase: true });

test('conditions that must all hold go in filters', () => {
  expect(request({ page: 2, keyword: 'k', where: [a, false, and(b, undefined), where('c', 'IS_NULL')] })).toStrictEqual(
    {
      page: 2,
      query: {
        keyword: 'k',
        filters: [
          { field: 'a', op: 'EQ', value: 1 },
          { field: 'b', op: 'LIKE', value: 'x', ignoreCase: true },
          { field: 'c', op: 'IS_NULL' },
        ],
      },
    },
  );
});

test('anything else goes in one group, never beside filters', () => {
  expect(request({ where: [or(a, b)] }).query).toStrictEqual({ group: { logic: 'OR', filters: [a, b] } });
  expect(request({ where: [a, not(b)] }).query).toStrictEqual({
    group: { logic: 'AND', filters: [a], groups: [{ not: true, filters: [b] }] },
  });
});

test('nothing to ask gives the defaults', () => {
  expect(request({ where: [null, or()], keyword: ' ' })).toStrictEqual({});
});

test('not twice is the group itself', () => {
  expect(request({ where: [not(not(a))] })).toStrictEqual(request({ where: [a] }));
});

test('relation tests', () => {
  expect(none('pets')).toMatchObject({ relation: 'pets', quantifier: 'NONE' });
  expect(every('pets', () => [a])).toStrictEqual({ relation: 'pets', quantifier: 'EVERY', logic: 'AND', filters: [a] });
});

test('a relation test whose conditions were all skipped does not become a test for children', () => {
  expect(request({ where: [some('pets', () => [false]), none('pets', (pet) => [pet.or(false)])] })).toStrictEqual({});
});

test('inputAt gives the very object that a path leads through', () => {
  const either = or(a, b);
  const order = { column: 'a' };
  const sent = request({ where: [a, either], orders: [order], keyword: 'k' });
  expect(inputAt(sent, ['query', 'group', 'groups', 0, 'filters', 1, 'value'])?.input).toBe(b);
  expect(inputAt(sent, ['query', 'group', 'groups', 0, 'filters'])).toEqual({ kind: 'group', input: either });
  expect(inputAt(sent, ['orders', 0, 'column'])).toEqual({ kind: 'order', input: order });
  expect(inputAt(sent, ['query', 'keyword'])).toEqual({ kind: 'keyword', input: 'k' });
  expect(inputAt(sent, ['size'])).toBeUndefined();
  expect(inputAt(sent, ['query', 'filters', 3, 'field'])).toBeUndefined();
});

const timeout = { message: 'Too slow.', extensions: { code: 'QUERY_TIMEOUT' } };

test.each([
  [timeout],
  [[{ message: 'Other.' }, timeout]],
  [{ errors: [timeout] }],
  [{ graphQLErrors: [timeout], response: {} }],
])('failureOf finds the error in %j', (thrown) => {
  expect(failureOf(thrown)).toEqual({ code: 'QUERY_TIMEOUT', message: 'Too slow.' });
});

test.each([
  [undefined],
  ['text'],
  [new Error('offline')],
  [{ errors: [null, { extensions: { code: 'BAD_USER_INPUT' } }] }],
])('failureOf leaves %j alone', (thrown) => {
  expect(failureOf(thrown)).toBeUndefined();
});

test('a number that JSON would make null goes as text, so that the condition is refused and not dropped', () => {
  const builder = requestBuilder();
  const sent = (op: 'GT' | 'IN', value: any) =>
    JSON.parse(JSON.stringify(builder.where('age', op as 'GT', value))).value;
  expect([sent('GT', NaN), sent('GT', new Date('x')), sent('IN', [1, Infinity, 2n])]).toEqual([
    'NaN',
    'Invalid Date',
    [1, 'Infinity', '2'],
  ]);
});

test("a bulk write's query keeps what a request drops, so that it is refused and does not match more", () => {
  const { query } = requestBuilder();
  expect(query({ where: [a, false, or()], keyword: ' ' })).toStrictEqual({
    group: { logic: 'AND', filters: [a], groups: [{ logic: 'OR' }] },
    keyword: ' ',
  });
  expect(query({ keyword: 'k' })).toStrictEqual({ keyword: 'k' });
});
