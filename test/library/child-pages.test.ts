import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Arg, Ctx, Int, Query, Resolver, Root } from 'type-graphql';
import { inputAt } from '../../src/client/index.js';
import { plugin } from '../../src/codegen/index.js';
import { ListQuery, defineList } from '../../src/index.js';
import { booksModel } from '../scenarios/reads-library.js';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';

const { Book, Review, entities, lists, resolvers } = booksModel();

@Resolver(() => Book)
class MoreFields {
  @Query(() => Book)
  loadedBook(@Arg('id', () => Int) id: number, @Ctx('em') em: any) {
    return em.findOneOrFail(Book, id);
  }

  @ListQuery(lists.reviewPage, { relation: 'reviews' })
  goodPage(query: any, @Ctx('em') em: any) {
    return query.page(em.createQueryBuilder(Review).where({ stars: { $gte: 4 } }));
  }

  @ListQuery(defineList(Book, {}))
  earlierPage(query: any, @Root() book: any, @Ctx('em') em: any) {
    return query.page(em.createQueryBuilder(Book).where({ id: { $lt: book.id } }));
  }

  @ListQuery(lists.bookPage)
  rootlessPage(query: any, @Ctx('em') em: any) {
    return query.page(em);
  }
}

let app: App;
beforeAll(async () => {
  app = await startApp({
    sql: `
      create table book(id int primary key);
      create unlogged table review(id int not null, book_id int not null, stars int not null, at timestamptz not null default now(), deleted boolean not null default false);
      insert into book select generate_series(1, 60);
      insert into review select n, 1 + n % 50, 1 + n % 7 from generate_series(1, 300) n;
      insert into review select n, 60, 1 + n % 5 from generate_series(1001, 1001000) n;
      create index on review(book_id, id); analyze`,
    entities,
    lists,
    resolvers: [...resolvers, MoreFields],
  });
});
afterAll(() => app.stop());

test('a list with a root is a field of its type, and one without stays on Query', () => {
  const fieldsOf = (name: string) => Object.keys((app.schema.getType(name) as any).getFields());
  expect(fieldsOf('Book')).toEqual(expect.arrayContaining(['reviewsPage', 'goodPage', 'earlierPage']));
  expect(fieldsOf('Query').sort()).toEqual(['bookPage', 'lists', 'loadedBook', 'reviewPage', 'rootlessPage']);
});

test('the number of statements does not depend on the number of parents', async () => {
  const selection = `records {
    reviewsPage(request: {size: 2, page: 2}) {
      total estimatedTotal endCursor facet(field: "at.DAY") { count } summary { count }
      records { book { goodPage { records { id } } } }
    }
  }`;
  await app.page('bookPage', { size: 1 }, selection);
  const forOne = app.statements.length;
  const { records } = await app.page('bookPage', { size: 50 }, selection);
  expect([forOne, app.statements.length]).toEqual([6, 6]);
  expect(records.map((book: any) => book.reviewsPage.summary[0].count)).toEqual(Array(50).fill(6));
});

test('a parent with a million children costs its page only', async () => {
  const selection = 'records { id reviewsPage(request: {size: 3}) { hasNext records { id } } }';
  const { records } = await app.page('bookPage', { size: 100 }, selection);
  expect(records.at(-1).reviewsPage).toEqual({ hasNext: true, records: [{ id: 1001 }, { id: 1002 }, { id: 1003 }] });
  const { text, values } = app.sent.at(-1)!;
  const [
    {
      'QUERY PLAN': [{ Plan }],
    },
  ] = await app.database.query(`explain (analyze, format json) ${text}`, values);
  const nodes = (node: any): any[] => [node, ...(node.Plans ?? []).flatMap(nodes)];
  const scans = nodes(Plan).filter((node) => node['Relation Name'] === 'review');
  const read = scans.map(
    (scan) => (scan['Actual Rows'] + (scan['Rows Removed by Filter'] ?? 0)) * scan['Actual Loops'],
  );
  expect(scans).toHaveLength(1);
  expect(read[0]).toBeLessThanOrEqual(60 * 4);
});

test('each parent has its own estimate', async () => {
  const { records } = await app.page('bookPage', { size: 100 }, 'records { reviewsPage { estimatedTotal } }');
  expect(records.at(-1).reviewsPage.estimatedTotal).toBeGreaterThan(900_000);
  expect(records[0].reviewsPage.estimatedTotal).toBeLessThan(2000);
});

test("cursors walk one parent's children, which may be an entity from any resolver", async () => {
  const ask = async (request: object) =>
    (
      await app.ask(
        'query($r: BasePageRequest) { loadedBook(id: 2) { reviewsPage(request: $r) { startCursor endCursor records { id } } } }',
        { r: request },
      )
    ).data.loadedBook.reviewsPage;
  const request = { size: 2, orders: [{ column: 'stars', direction: 'DESC' }] };
  const second = await ask({ ...request, after: (await ask(request)).endCursor });
  const expected = await app.database.query('select id from review where book_id = 2 order by stars desc, id desc');
  expect(second.records).toEqual(expected.slice(2, 4));
  expect((await ask({ ...request, before: second.startCursor })).records).toEqual(expected.slice(0, 2));
});

test('a QueryBuilder narrows the children, or with no relation says alone which rows are meant', async () => {
  const { records } = await app.page('bookPage', { size: 3 }, 'records { goodPage { total } earlierPage { total } }');
  const good = await app.database.query(
    'select count(*)::int as total from review where book_id <= 3 and stars >= 4 group by book_id order by book_id',
  );
  expect(records).toEqual(good.map((goodPage, total) => ({ goodPage, earlierPage: { total } })));
});

test('a nested request is refused before any SQL', async () => {
  const selection =
    'records { reviewsPage { records { book { goodPage(request: {query: {filters: [{field: "stars", op: EQ, value: "x"}]}}) { total } } } } }';
  expect(await app.error('bookPage', {}, selection)).toMatchObject({ reason: 'value.convert' });
  expect(app.statements).toEqual([]);
});

test('a refusal says which nested request it is about, whatever its alias', async () => {
  const filter = (value: unknown) => ({ query: { filters: [{ field: 'stars', op: 'EQ' as const, value }] } });
  const [good, bad] = [filter(1), filter('x')];
  const { errors } = await app.ask(
    `query($good: BasePageRequest, $bad: BasePageRequest) { reviewPage(request: $good) { records { book {
      query: reviewsPage(request: $good) { records { book { goodPage(request: $bad) { total } } } }
    } } } }`,
    { good, bad },
  );
  const { inputPath, childPath } = errors[0].extensions;
  expect(childPath).toEqual(['query', 'goodPage']);
  expect(inputAt(bad, inputPath)?.input).toBe(bad.query.filters[0]);
});

test('the code generator types each child page, with its buckets', () => {
  const generated = plugin(app.schema);
  expect(generated).toMatch(/"Book\.reviewsPage": \{(\n {4}.*)*\n {4}buckets: "at";/);
  expect(generated).toContain('"Book.earlierPage": {');
});

test('child pages count toward the size of the reply', async () => {
  const selection =
    'records { reviewsPage(request: {noPage: true}) { records { book { reviewsPage(request: {size: 100}) { records { id } } } } } }';
  expect(await app.error('bookPage', { page: 60, size: 1 }, selection)).toMatchObject({ reason: 'result.size' });
});
