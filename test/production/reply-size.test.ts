import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { createDatabase } from '../support/database.js';
import { outcomeOf } from '../writes/support.js';
import { serveShop } from './support/shop.js';

const SQL = `
  create table author (id int primary key, name text, bio text, doc jsonb);
  create table book (id int primary key, author_id int references author, note text);
  insert into author values
    (1, 'a', repeat('x', 200000), (select jsonb_agg(jsonb_build_object('k', i, 'v', 'abc' || i)) from generate_series(1, 4400) i)),
    (2, 'b', repeat('€', 1000), null),
    (3, 'c', repeat(chr(1), 1000), null);
  insert into book select id, 1 from generate_series(1, 1000) id;
  create table form (id int primary key, text text default repeat('x', 200000));
  create view report as select book.id, doc, bio || book.id as text, author_id from book join author on author.id = author_id;
  create view dense as select id, (select jsonb_agg('{}'::jsonb) from generate_series(1, 16000)) as doc from book;
  create view huge as select 1 as id, repeat(repeat('x', 1000), 100000) as text`;

const limits = { size: 1000 };
const SETTINGS = {
  auth: undefined,
  types: {
    Author: {
      table: 'author',
      fields: ['id', 'name', 'bio'],
      relations: {
        books: { type: 'Book', foreignColumn: 'author_id' },
        reports: { type: 'Report', foreignColumn: 'author_id', list: 'reportPage' },
      },
    },
    Book: { table: 'book', fields: ['id', 'note'], relations: { author: { type: 'Author', column: 'author_id' } } },
    Report: { table: 'report', key: ['id'], fields: ['id', 'doc', 'text'] },
    Dense: { table: 'dense', key: ['id'], fields: ['id', 'doc'] },
    Form: { table: 'form', fields: ['id', 'text'] },
    Huge: { table: 'huge', key: ['id'], fields: ['id', 'text'] },
  },
  lists: {
    authorPage: { type: 'Author', record: 'author', writes: { update: { fields: ['name'] } } },
    bookPage: { type: 'Book', limits, record: 'book', writes: { update: { fields: ['note'] } } },
    reportPage: {
      type: 'Report',
      limits,
      timeoutMs: 60_000,
      filters: { id: 'all', text: 'all' },
      facets: ['text'],
    },
    densePage: { type: 'Dense', limits, timeoutMs: 60_000 },
    formPage: { type: 'Form', record: 'form', writes: { create: { fields: ['id'] } } },
    hugePage: { type: 'Huge', timeoutMs: 60_000 },
  },
};

let database;
beforeAll(async () => void (database = await createDatabase(SQL)));
afterAll(() => database?.drop());

const books = (size: number, fields: string) => `bookPage(request: {size: ${size}}) { records { ${fields} } }`;
const aliased = (count: number, field: string) =>
  Array.from({ length: count }, (_, at) => `a${at}: ${field}`).join(' ');

function serving(settings: object) {
  let server;
  beforeAll(async () => {
    server = await serveShop(database.url, { settings: { ...SETTINGS, ...settings }, heapMb: 512 });
  });
  afterAll(() => server?.stop());
  return (query: string) => server.post({ query });
}

describe('with the default limit, in a 512 MB heap', () => {
  const ask = serving({});

  test.each([
    ['a parent field that every row reaches', `{ ${books(1000, 'author { bio }')} }`],
    ['rows of JSON', '{ reportPage(request: {size: 1000}) { records { doc } } }'],
    ['JSON that is small only as text', '{ densePage(request: {size: 1000}) { records { doc } } }'],
    ['one value', '{ hugePage { records { text } } }'],
    ['many root fields', `{ ${aliased(20, books(300, 'author { bio }'))} }`],
    ['aliases of a field', `{ ${books(300, `author { ${aliased(40, 'bio')} }`)} }`],
    ['a long alias', `{ ${books(1000, `${'a'.repeat(900_000)}: __typename`)} }`],
    ['children that every row shares', `{ ${books(50, 'author { reports { text } }')} }`],
  ])('%s is refused, and the server goes on', async (_, query) => {
    expect([outcomeOf(await ask(query)), outcomeOf(await ask(`{ ${books(1, 'id')} }`))]).toEqual(['result.size', 'OK']);
  });

  test('a reply just under the limit is given whole', async () => {
    const { data } = await ask(`{ ${books(330, 'author { bio }')} }`);
    expect(data.bookPage.records.map(({ author }) => author.bio.length)).toEqual(Array(330).fill(200_000));
  });
});

describe('with a limit of 500,000 bytes', () => {
  const ask = serving({ limits: { replyBytes: 500_000, aliases: 500 } });
  const FIRST = (count: number) => `request: {query: {filters: [{field: "id", op: LE, value: ${count}}]}}`;

  test.each<[string, (count: number) => string]>([
    ['records, but not the one that looks ahead', (count) => books(count, 'author { bio }')],
    ['aliases', (count) => `author(key: {id: 1}) { ${aliased(count, 'bio')} }`],
    ['aliases of a relation', (count) => books(1, aliased(count, 'author { bio }'))],
    ['root fields', (count) => aliased(count, 'author(key: {id: 1}) { bio }')],
    ['a page of children', (count) => `author(key: {id: 1}) { reportsPage(${FIRST(count)}) { records { text } } }`],
    ['a page that owners share', (count) => books(count, `author { reportsPage(${FIRST(1)}) { records { text } } }`)],
    ['a facet', (count) => `reportPage(${FIRST(count)}) { facet(field: "text") { value } }`],
    [
      'aliases in a facet',
      (count) => `reportPage(${FIRST(1)}) { facet(field: "text") { ${aliased(count, 'value')} } }`,
    ],
    ['a summary', (count) => `reportPage(${FIRST(count)}) { summary(by: ["text"]) { keys } }`],
  ])('%s count: two values of 200 KB fit, and three do not', async (_, fields) => {
    expect([await ask(`{ ${fields(2)} }`), await ask(`{ ${fields(3)} }`)].map(outcomeOf)).toEqual([
      'OK',
      'result.size',
    ]);
  });

  test('a prepared statement is counted too', async () => {
    const outcomes = new Set();
    for (let round = 0; round < 40; round++) outcomes.add(outcomeOf(await ask(`{ ${books(3, 'author { bio }')} }`)));
    expect([...outcomes]).toEqual(['result.size']);
  });

  test.each([
    ['wide characters', 2, 3000],
    ['escapes', 3, 6000],
  ])('%s count as the bytes that they take', async (_, id, bytes) => {
    const fitting = Math.floor(500_000 / bytes / 10);
    const copies = (count: number) =>
      `{ ${aliased(10, `author(key: {id: ${id}}) { ...F }`)} } fragment F on Author { ${aliased(count, 'bio')} }`;
    const replies = [await ask(copies(fitting)), await ask(copies(fitting + 1))];
    expect(replies.map(outcomeOf)).toEqual(['OK', 'result.size']);
  });

  test('a batch gives long values whole, unless they are too many', async () => {
    const create = (...ids: number[]) =>
      ask(`mutation { createFormMany(values: [${ids.map((id) => `{id: ${id}}`)}]) { text } }`);
    expect(outcomeOf(await create(1, 2, 3))).toBe('result.size');
    expect((await create(1, 2)).data.createFormMany.map(({ text }) => text.length)).toEqual([200_000, 200_000]);
  });

  test('a mutation whose records are too large is rolled back, and one that does not show them is stored', async () => {
    const name = (count: number) =>
      `updateAuthor(key: {id: 1}, values: {name: "n${count}"}) { id ${aliased(count, 'bio')} }`;
    const note = 'updateBook(key: {id: 1}, values: {note: "changed"}) { id }';
    const stored = () => database.query('select name, note from author, book where author.id = 1 and book.id = 1');
    expect(outcomeOf(await ask(`mutation { ${note} ${name(3)} }`))).toBe('result.size');
    expect(await stored()).toEqual([{ name: 'a', note: null }]);
    expect((await ask(`mutation { ${note} ${name(2)} }`)).data.updateAuthor.a1).toHaveLength(200_000);
    expect(await stored()).toEqual([{ name: 'n2', note: 'changed' }]);
  });
});
