import { afterAll, afterEach, beforeAll, describe, expect, jest, test } from '@jest/globals';
import { MikroORM, QueryBuilder } from '@mikro-orm/postgresql';
import { graphql } from 'graphql';
import { ListQuery, buildListSchema, defineList, rulesFor } from '../../src/index.js';
import { resolverFor, startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { Author, Book, entities, lists, sql } from './shop.js';

let app: App;
let onQuery = (text: string, _values: unknown[]) => text;
beforeAll(async () => {
  app = await startApp({
    sql,
    entities,
    lists,
    orm: { onQuery: (text: string, values: unknown[]) => onQuery(text, values) },
  });
});
afterEach(() => {
  onQuery = (text) => text;
  jest.restoreAllMocks();
});
afterAll(() => app.stop());

const ask = (source: string, em = app.orm.em.fork()): Promise<any> =>
  graphql({ schema: app.schema, source, contextValue: { em } });

describe('@Needs', () => {
  const NEEDY = '{ authors { records { titles } } books { records { related } } }';
  const data = { authors: { records: [{ titles: 'A: 1 Ours' }] }, books: { records: [{ related: 'Ours; none' }] } };

  test('gives only what the caller may see, whatever the application has populated', async () => {
    const em = app.orm.em.fork();
    const author = await em.findOneOrFail(Author, 1, { populate: ['books.sequel'] });
    expect(await ask(NEEDY, em)).toEqual({ data });
    expect(author.books).toHaveLength(3);
    expect((await em.findOneOrFail(Book, 1)).sequel?.title).toBe('Theirs');
  });

  test('counts only what the caller may see', async () => {
    expect(await ask('{ authors { records { bookCount } } }')).toEqual({
      data: { authors: { records: [{ bookCount: 1 }] } },
    });
  });

  test('gives a root that the EntityManager can populate further', async () => {
    expect(await ask('{ books { records { byline } } }')).toEqual({
      data: { books: { records: [{ byline: 'A; none' }] } },
    });
  });

  test("leaves the application's collections whole, and nothing to flush", async () => {
    const em = app.orm.em.fork();
    expect(await ask(NEEDY, em)).toEqual({ data });
    expect((await em.findOneOrFail(Author, 1, { populate: ['books'] })).books).toHaveLength(3);
    em.getUnitOfWork().computeChangeSets();
    expect(em.getUnitOfWork().getChangeSets()).toEqual([]);
  });
});

test('rulesFor finds only what the caller may see, outside any resolver', async () => {
  const rules = rulesFor(app.schema, {});
  const found = await Promise.all([1, 2, 3].map((id) => rules.find(app.orm.em.fork(), Book, { id })));
  expect(found.map((book) => book?.title)).toEqual(['Ours', undefined, undefined]);
});

test('a virtual entity may name a column as its property or as its field', async () => {
  const request = { ...where('bookCount', 'GT', 2), orders: [{ column: 'bookCount' }] };
  const page = () => app.page('tallies', request, 'records { authorId bookCount lastTitle twice }');
  expect(await page()).toEqual({ records: [{ authorId: 1, bookCount: 3, lastTitle: 'Theirs', twice: 6 }] });
  await page();
  expect(app.statements).toHaveLength(1);
});

describe('onQuery', () => {
  test('sees and may change the statements of lists and writes, but not their values', async () => {
    const seen: unknown[] = [];
    onQuery = (text, values) => (seen.push(...values.splice(0)), `/* shop */ ${text} -- end`);
    expect(await app.ids('authors', where('name', 'EQ', 'A'))).toEqual([1]);
    expect(app.statements).toEqual([expect.stringMatching(/^\/\* shop \*\/ select .*\$1.* -- end$/s)]);
    expect(seen).toContain('A');
    expect(
      (await app.ask('mutation { updateAuthor(key: { id: 1 }, values: { name: "A" }) { id } }')).errors,
    ).toBeUndefined();
    expect(app.statements).toContainEqual(expect.stringMatching(/^\/\* shop \*\/ .*update "/s));
  });

  test('a text that differs each time is never prepared', async () => {
    let count = 0;
    onQuery = (text) => `${text} /* ${count++} */`;
    for (let turn = 0; turn < 15; turn++) await app.ids('authors');
    expect(app.sent).toMatchObject([{ text: expect.stringContaining('/* 14 */') }]);
    expect(app.sent[0].name).toBeFalsy();
  });
});

describe('a missing column', () => {
  const logged = { list: 'readers', property: 'Reader.nickName', error: { code: '42703' } };

  test('is logged with its list and property', async () => {
    await app.reply('readers', {}, 'records { nickName }');
    expect(app.logs.at(-1)).toMatchObject(logged);
  });

  test('goes to stderr where there is no plugin, and a refusal does not', async () => {
    const write = jest.spyOn(process.stderr, 'write').mockReturnValue(true);
    await ask('{ readers(request: { size: 0 }) { total } }');
    expect((await ask('{ readers { records { nickName } } }')).errors[0].message).toBe('The list could not be read.');
    expect(write.mock.calls.map(([line]) => JSON.parse(line as string))).toMatchObject([
      { ...logged, msg: 'list request failed' },
    ]);
  });
});

describe('at start-up', () => {
  const build = (options: object, timeZone?: string) =>
    buildListSchema({
      orm: new MikroORM({ entities, dbName: 'none', ...options }),
      resolvers: [resolverFor({ books: lists.books })],
      timeZone,
    });

  test.each([
    [{ forceUtcTimezone: false }, undefined, ['timeZone: "America/St_Johns"']],
    [{ forceUtcTimezone: false }, 'America/St_Johns', []],
    [{ forceUtcTimezone: false, timezone: '+08:00' }, undefined, ['timeZone: "+08:00"']],
    [{ forceUtcTimezone: false, timezone: '+08:00' }, 'Asia/Shanghai', []],
    [{}, 'Asia/Shanghai', []],
  ])('%j with timeZone %s warns %j', async (options, timeZone, expected) => {
    const warn = jest.spyOn(process, 'emitWarning').mockReturnValue();
    await build(options, timeZone);
    expect(warn.mock.calls.map(([message]) => message)).toEqual(expected.map((text) => expect.stringContaining(text)));
  });

  test('a MikroORM that lacks an internal is named, with what it lacks', async () => {
    jest.spyOn(QueryBuilder.prototype, 'state', 'get').mockReturnValue({} as never);
    await expect(build({})).rejects.toThrow(
      /cannot work with MikroORM 7\.\d+\.\d+, which lacks QueryBuilder\.state\.joins/,
    );
  });

  test("a class that is not TypeGraphQL's is told about Nest", () => {
    expect(() => ListQuery(defineList(class Cat {}, {}))).toThrow(
      'code-first Nest is not supported, and its guards do not run on lists',
    );
  });
});
