import 'reflect-metadata';
import { ApolloServer } from '@apollo/server';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { EntitySchema, QueryFlag } from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/postgresql';
import { GraphQLError } from 'graphql';
import { Arg, Authorized, Ctx, Field, Int, ObjectType, Query, Resolver } from 'type-graphql';
import { buildListSchema, defineList, ListQuery, ListWrite, Rules, tracePlugin } from '../../src/index.js';
import { checkWrite } from '../../src/testing.js';
import { snowflakes } from '../../src/values/snowflake.js';
import { resolverFor, startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { Author, Book, DATA, Dog, entities, heard, Pet, SCHEMA, Slip } from './model.js';
import { behind, outcomeOf } from './support.js';

const fields = ['title', 'code', 'sealed', 'state', 'fee', 'words', 'doc', 'author', 'password'] as const;
const books = defineList(Book, {
  record: 'book',
  filters: { id: 'all' },
  writes: { create: { fields }, update: { fields }, delete: {}, where: { atMost: 9 } },
});
const slips = defineList(Slip, {
  record: 'slip',
  writes: { create: { fields: ['id'] }, update: { fields: ['note'] } },
});
const authors = defineList(Author, { record: 'author', writes: { update: { fields: ['name'] } } });
const dogs = defineList(Dog, {
  record: 'dog',
  writes: { create: { fields: ['name', 'breed'] }, update: { fields: ['name'] } },
});
const pets = defineList(Pet, { record: 'pet', writes: { create: { fields: ['name'] }, delete: {} } });

// Each test puts its own code into the resolvers.
let store: (write: any, em: any, note?: string) => unknown;
let own: (rules: any, em: any) => Promise<unknown>;

@Resolver()
class Writes {
  @ListQuery(books) bookPage(query: any, @Ctx('em') em: any) {
    return query.page(em);
  }
  @ListWrite(books) writeBook(
    write: any,
    @Ctx('em') em: any,
    @Arg('note', () => String, { nullable: true }) note?: string,
  ) {
    return store(write, em, note);
  }
  @ListQuery(slips) slipPage(query: any, @Ctx('em') em: any) {
    return query.page(em);
  }
  @ListWrite(slips) writeSlip(write: any, @Ctx('em') em: any) {
    return store(write, em);
  }
  @ListQuery(authors) authorPage(query: any, @Ctx('em') em: any) {
    return query.page(em);
  }
  @Authorized('editor') @ListWrite(authors) writeAuthor(write: any, @Ctx('em') em: any) {
    return store(write, em);
  }
  @Query(() => String) async own(@Rules() rules: any, @Ctx('em') em: any) {
    return JSON.stringify((await own(rules, em)) ?? null);
  }
}

const authChecker = ({ context }: any, roles: string[]) => roles.some((role) => context.caller?.roles?.includes(role));
const start = () =>
  startApp({
    sql: SCHEMA + DATA,
    entities,
    lists: { dogPage: dogs, petPage: pets },
    resolvers: [Writes],
    schema: { authChecker },
  });

let app: App;
beforeAll(async () => void (app = await start()));
afterAll(() => app?.stop());
beforeEach(async () => {
  store = (write, em) => write.run(em);
  Object.assign(heard, { tickets: 0, events: [] });
  await app.database.query(DATA);
});

const write = (selection: string, roles: string[] = []) =>
  app.ask(`mutation { ${selection} }`, {}, { tenant: 'n', roles });
async function dataOf(asking: Promise<any>) {
  const { data, errors } = await asking;
  expect(errors && [errors[0].message, app.statements.slice(-1), app.logs.at(-1)]).toBeUndefined();
  return Object.values<any>(data).at(-1);
}
const column = async (sql: string) => (await app.database.query(sql)).map((row) => Object.values(row)[0]);
const titles = () => column('select book_title from book order by id');
const RENAME = 'updateBook(key: {id: 1}, values: {heading: "new"}) { id }';
const UNCHANGED = ['one', 'two', 'theirs', 'gone'];

describe('entities', () => {
  test('the first request, before the catalog is read, is held to the real columns', async () => {
    await app.database.query('alter table pet alter name type varchar(3)');
    const reply = await write('createDog(values: {name: "Rex "}) { id }');
    expect(reply.errors?.[0].extensions).toMatchObject({ reason: 'value.length', inputPath: ['values', 'name'] });
  });

  test('renamed fields, custom types, enums, relations and getters', async () => {
    const values =
      '{heading: "a?", code: "c", sealed: "abc", state: PRINTED, words: ["x,y"], doc: {a: 1}, author: {id: 1}}';
    const selection = '{ heading shout code sealed state words doc author { name } }';
    const record = {
      heading: 'a?',
      shout: 'A?',
      code: 'c',
      sealed: 'abc',
      state: 'PRINTED',
      words: ['x,y'],
      doc: { a: 1 },
      author: { name: 'Ann' },
    };
    expect(await dataOf(write(`createBook(values: ${values}) ${selection}`))).toEqual(record);
    const changes = `[{key: {id: 1}, values: ${values}}, {key: {id: 2}, values: {sealed: null}}]`;
    expect((await dataOf(write(`updateBookMany(changes: ${changes}) ${selection}`)))[0]).toEqual(record);
    expect(await dataOf(write(`deleteBook(key: {id: 1}) ${selection}`))).toEqual(record);
    expect(await column("select code || convert_from(sealed, 'utf8') from book where id in (1, 5)")).toEqual([
      'db:ccba',
      'db:ccba',
    ]);
    const refused = await write('updateBook(key: {id: 2}, values: {heading: null}) { id }');
    expect(refused.errors[0].extensions.inputPath).toEqual(['values', 'heading']);
  });

  test.each(['heading', 'code', 'sealed'])('a banned word in %s is refused', async (field) => {
    const { errors } = await write(`updateBook(key: {id: 1}, values: {${field}: "a ＳcAm"}) { id }`);
    expect(errors?.[0].extensions).toMatchObject({ reason: 'value.rule', inputPath: ['values', field] });
  });

  test("the statement log has no value of a client, a claim, a MikroORM filter or an author's QueryBuilder", async () => {
    const lines: any[] = [];
    const log = (fields: object) => void lines.push(fields);
    const plugins = [tracePlugin({ logStatements: true, logger: { warn: log, error: log } })];
    const server = new ApolloServer({ schema: app.schema, plugins });
    const em = app.orm.em.fork();
    em.addFilter({ name: 'other', cond: { title: { $ne: 'zebra filter' } }, entity: Book });
    await app.database.query("update book set tenant = 'zebra claim' where id = 1");
    store = (write, em) => write.run(em.createQueryBuilder(Book).where({ title: { $ne: 'zebra builder' } }));
    await server.executeOperation(
      { query: 'mutation { updateBook(key: {id: 1}, values: {heading: "zebra", sealed: "zebra"}) { id } }' },
      { contextValue: { em, caller: { claims: { tenant: 'zebra claim', sub: 'zebra' } } } },
    );
    await server.stop();
    expect(app.statements.join()).toMatch(/zebra filter.*zebra builder/s);
    expect(lines.map(({ kind }) => kind)).toEqual(['lock', 'update', 'audit', 'records']);
    expect(JSON.stringify(lines)).not.toContain('zebra');
  });

  test('initial values and the hooks of properties are set, and lifecycle hooks do not run', async () => {
    const created = await dataOf(
      write('createBookMany(values: [{heading: "a"}, {heading: "b"}]) { state words ticket touchedAt }'),
    );
    expect(created).toEqual([1, 2].map((ticket) => ({ state: 'DRAFT', words: [], ticket, touchedAt: null })));
    expect(
      await column(
        "select count(distinct token)::int from book where id > 4 and added_at > now() - interval '1 minute'",
      ),
    ).toEqual([2]);
    const updated = await dataOf(write('updateBook(key: {id: 1}, values: {heading: "b"}) { touchedAt shout }'));
    expect([updated.touchedAt, heard.events]).toEqual(['1970-01-01T00:00:00.000000Z', ['onLoad']]);
  });

  test("a reference or a row that a scope or one of MikroORM's filters hides is not there", async () => {
    for (const id of [2, 3]) {
      expect(outcomeOf(await write(`updateBook(key: {id: 1}, values: {author: {id: ${id}}}) { id }`))).toBe(
        'reference.unknown',
      );
      expect(outcomeOf(await write(`updateAuthor(key: {id: ${id}}, values: {name: "x"}) { id }`, ['editor']))).toBe(
        'NOT_FOUND',
      );
    }
  });

  test('single-table inheritance', async () => {
    await dataOf(
      write('createDog(values: {name: "Rex", breed: "pug"}) { id } createPet(values: {name: "Bob"}) { id }'),
    );
    expect(await column('select kind from pet order by id')).toEqual(['pet', 'dog', 'pet']);
    expect(outcomeOf(await write('updateDog(key: {id: 1}, values: {name: "x"}) { id }'))).toBe('NOT_FOUND');
    expect(await dataOf(write('deletePet(key: {id: 2}) { name }'))).toEqual({ name: 'Rex' });
  });

  test('a timestamp version is current as a Date field shows it, and only once', async () => {
    let { stamp } = await dataOf(app.ask('{ slip(key: {id: "a"}) { stamp } }'));
    for (const note of ['x', 'y']) {
      const change = `updateSlip(key: {id: "a"}, version: "${stamp}", values: {note: "${note}"}) { stamp }`;
      ({ stamp } = await dataOf(write(change)));
      expect(outcomeOf(await write(change))).toBe('STALE_VERSION');
    }
  });

  test('@Authorized holds on the method, and on a field that is sent', async () => {
    const rename = 'updateAuthor(key: {id: 1}, values: {name: "x"}) { name }';
    expect(outcomeOf(await write(rename))).not.toBe('OK');
    expect(await dataOf(write(rename, ['editor']))).toEqual({ name: 'x' });
    const charge = 'updateBook(key: {id: 1}, values: {fee: "1"}) { id }';
    expect(outcomeOf(await write(charge))).toBe('FORBIDDEN');
    expect(outcomeOf(await write(charge, ['clerk']))).toBe('OK');
  });

  test('an audit row has references, and no value of a hidden property', async () => {
    await dataOf(write('updateBook(key: {id: 1}, values: {password: "hush", author: {id: 1}, state: PRINTED}) { id }'));
    const [changes] = await column("select changes - 'touchedAt' from log");
    expect(changes).toEqual({ password: [null, null], author: [null, { id: '1' }], state: ['DRAFT', 'PRINTED'] });
  });
});

describe("an author's own steps", () => {
  test('refuse points at the row and the field, and own arguments arrive', async () => {
    store = (checked, _, note) => checked.rows.find(({ values }) => values.title === 'b').refuse('title', note);
    const { errors } = await write('createBookMany(values: [{heading: "a"}, {heading: "b"}], note: "No b.") { id }');
    expect(errors[0]).toMatchObject({
      message: 'No b.',
      extensions: { reason: 'value.rule', inputPath: ['values', 1, 'heading'] },
    });
  });

  test('before sees the old row, and after the new one and is flushed', async () => {
    const seen: unknown[] = [];
    async function look({ em, keys }) {
      seen.push(keys, (await em.findOne(Book, keys[0], { refresh: true })).title);
      em.create(Pet, { name: 'log' });
    }
    store = (checked, em) => checked.run(em, { before: look, after: look });
    await dataOf(write(RENAME));
    expect([seen, await column('select name from pet order by id')]).toEqual([
      [[{ id: 1 }], 'one', [{ id: 1 }], 'new'],
      ['Tom', 'log', 'log'],
    ]);
  });

  test('keys are as the entity has them, so that em.find takes them', async () => {
    let found: any;
    store = (checked, em) =>
      checked.run(em, { after: async (step) => (found = await step.em.findOne(Slip, step.keys[0])) });
    await dataOf(write('createSlip(values: {id: "b"}) { id }'));
    expect(found?.id).toBe('b');
  });

  test.each(['before', 'after'])('nothing is stored if %s throws', async (step) => {
    store = (checked, em) =>
      checked.run(em, {
        [step]: () => Promise.reject(new GraphQLError('Not today.', { extensions: { code: 'CLOSED' } })),
      });
    expect([(await write(RENAME)).errors[0].message, await titles()]).toEqual(['Not today.', UNCHANGED]);
  });

  test('before is not called for a dry run, nor for a row that moved away while the write waited', async () => {
    let calls = 0;
    store = (checked, em) => checked.run(em, { before: () => calls++, after: () => calls++ });
    await dataOf(
      write('deleteBookWhere(query: {filters: [{field: "id", op: GE, value: 1}]}, atMost: 9, dryRun: true) { count }'),
    );
    const reply = await behind(app.database, "update book set tenant = 's'", () => write(RENAME));
    expect([outcomeOf(reply), calls]).toEqual(['NOT_FOUND', 0]);
  });

  test('an open transaction stays usable after a refusal, and can undo a write', async () => {
    store = (checked, outer) =>
      outer.transactional(async (em) => {
        const refusal = await checked.run(em).catch((error) => error);
        await em.insert(Pet, { kind: 'pet', name: refusal.reason.slice(0, 3) });
        return { id: 'kept' };
      });
    await dataOf(write('createSlip(values: {id: "a"}) { __typename }'));
    expect(await column('select name from pet order by id')).toEqual(['Tom', 'uni']);
    store = (checked, outer) =>
      outer.transactional((em) => checked.run(em).then(() => Promise.reject(new Error('Undo.'))));
    expect([outcomeOf(await write(RENAME)) === 'OK', await titles()]).toEqual([false, UNCHANGED]);
  });

  test('a QueryBuilder narrows the rows', async () => {
    store = (checked, em) =>
      checked.run(em.createQueryBuilder(Book).where({ title: { $in: ['two', 'theirs', '?$1'] } }));
    expect(outcomeOf(await write(RENAME))).toBe('NOT_FOUND');
    const bulk =
      'updateBookWhere(query: {filters: [{field: "id", op: GE, value: 1}]}, atMost: 9, values: {heading: "x"}) { count }';
    expect([await dataOf(write(bulk)), await titles()]).toEqual([{ count: 1 }, ['one', 'x', 'theirs', 'gone']]);
  });
});

describe('@Rules', () => {
  async function withRules(work: typeof own, tenant: unknown = 'n') {
    own = work;
    return JSON.parse(await dataOf(app.ask('{ own }', {}, { tenant })));
  }
  const idsOf = async (builder) => (await builder.orderBy({ id: 'asc' }).getResultList()).map(({ id }) => id);

  test("find gives null for a row that is missing, deleted, filtered or someone else's", async () => {
    const found = await withRules(async (rules, em) => [
      ...(await Promise.all([1, 3, 4, 99].map(async (id) => (await rules.find(em, Book, { id }))?.title))),
      ...(await Promise.all([1n, '1', 3].map(async (id) => (await rules.find(em, Author, { id }))?.name))),
      (await rules.find(em, Slip, { id: 'a' }))?.id,
    ]);
    expect(found).toEqual(['one', null, null, null, 'Ann', 'Ann', null, 'a']);
  });

  test('find refuses an empty key, and a caller without the claim', async () => {
    own = (rules, em) => rules.find(em, Book, {});
    expect(outcomeOf(await app.ask('{ own }', {}, { tenant: 'n' }))).toBe('value.convert');
    own = (rules, em) => rules.find(em, Book, { id: 1 });
    expect(outcomeOf(await app.ask('{ own }', {}, { sub: 'x' }))).toBe('FORBIDDEN');
  });

  test('find with a lock gives the row as it is after the wait, though the entity was loaded before', async () => {
    const locked = () =>
      withRules((rules, outer) =>
        outer.transactional(async (em) => {
          await em.findOne(Book, 1);
          return (await rules.find(em, Book, { id: 1 }, { lock: true }))?.title;
        }),
      );
    expect(await behind(app.database, "update book set book_title = 'new'", locked)).toBe('new');
    expect(await behind(app.database, "update book set tenant = 's'", locked)).toBeNull();
  });

  test('the QueryBuilder stays narrowed under where, orWhere, count and limit', async () => {
    const got = await withRules(async (rules, em) => {
      const builder = () => rules.queryBuilder(em, Book, 'b');
      return [
        await idsOf(await builder()),
        await idsOf((await builder()).where({ id: 3 }).orWhere({ id: { $gt: 1 } })),
        await (await builder()).where({ id: { $gt: 0 } }).getCount(),
        await idsOf((await builder()).leftJoinAndSelect('b.author', 'a').limit(5).offset(1)),
        (
          await (await rules.queryBuilder(em, Author, 'a')).leftJoinAndSelect('a.books', 'b').limit(5).getResultList()
        ).map(({ name }) => name),
      ];
    });
    expect(got).toEqual([[1, 2], [2], 2, [2], ['Ann']]);
  });

  test('and in an update or a delete', async () => {
    await withRules(async (rules, em) => {
      await (
        await rules.queryBuilder(em, Book, 'b')
      )
        .update({ title: 'x' })
        .where({ id: 1 })
        .orWhere({ id: { $gt: 2 } })
        .execute();
      await (
        await rules.queryBuilder(em, Book, 'b')
      )
        .delete()
        .where({ id: { $gt: 1 } })
        .execute();
    });
    expect(await titles()).toEqual(['x', 'theirs', 'gone']);
    await withRules(async (rules, em) => void (await (await rules.queryBuilder(em, Book)).delete().execute()));
    expect(await titles()).toEqual(['theirs', 'gone']);
  });

  test('and in a copy, a subquery, and a delete by a relation', async () => {
    const got = await withRules(async (rules, em) => {
      const builder = () => rules.queryBuilder(em, Book, 'b');
      const inner = (await builder()).select('id');
      const found = [
        await idsOf((await builder()).clone().where('b.id = 2 or b.id = 3')),
        await idsOf(
          em
            .createQueryBuilder(Book)
            .where({ id: { $in: inner } })
            .clone(),
        ),
      ];
      await (await builder()).clone().update({ author: 1, code: 'c' }).execute();
      await em.nativeUpdate(Book, 3, { author: 1 });
      await (
        await builder()
      )
        .delete()
        .where({ author: { name: 'Ann' }, id: { $gt: 1 } })
        .execute();
      return [
        ...found,
        await (
          await builder()
        )
          .truncate()
          .execute()
          .catch(({ name }) => name),
      ];
    });
    expect(got).toEqual([[2], [1, 2], 'TypeError']);
    expect(await column('select code from book order by id')).toEqual(['db:c', null, null]);
  });

  test.each(["o'neil", 'why?', '??', 'a\\?b', 'a\\', '"{$1},:x', '[::alias::]'])(
    'a claim may be %s',
    async (tenant) => {
      await app.database.query('update book set tenant = $1 where id = 2', [tenant]);
      for (const claim of [tenant, [tenant, 'w']]) {
        const got = await withRules(async (rules, em) => {
          const builder = () => rules.queryBuilder(em, Book, 'b');
          return [
            await idsOf((await builder()).where({ title: 'two' })),
            await idsOf(em.createQueryBuilder(Book).where({ id: { $in: (await builder()).select('id') } })),
            await idsOf((await builder()).setFlag(QueryFlag.PAGINATE).limit(5)),
            await (await builder()).select('*').getCount(),
            (await (await builder()).update({ code: '?' }).execute()).affectedRows,
            (await rules.find(em, Book, { id: 2 }))?.id,
          ];
        }, claim);
        expect(got).toEqual([[2], [2], [2], 1, 1, 2]);
      }
    },
  );
});

describe('checkWrite', () => {
  const options = () => ({ orm: app.orm, caller: { claims: { tenant: 'n' } } });

  test('gives the columns, runs the steps and stores nothing', async () => {
    const checked = checkWrite(books, 'update', { key: { id: 1 }, values: { heading: 'x', code: 'c' } }, options());
    const steps: unknown[] = [];
    await checked.run(app.orm.em.fork(), { before: ({ keys }) => steps.push(keys), after: () => steps.push('after') });
    expect([checked.columns, checked.hasRun, steps]).toMatchObject([
      [{ book_title: 'x', code: 'db:c' }],
      true,
      [[{ id: 1 }], 'after'],
    ]);
    expect(await titles()).toEqual(UNCHANGED);
  });

  test.each([
    [{ values: {} }, 'value.required'],
    [{ values: { heading: 'x', tenant: 's' } }, 'field.unknown'],
    [{ values: { heading: 'x', state: 9 } }, 'value.convert'],
    [{ values: [] }, 'write.empty'],
  ])('refuses %j', (args, reason) => {
    expect(() => checkWrite(books, 'create', args, options())).toThrow(expect.objectContaining({ reason }));
  });
});

describe('a wrong definition', () => {
  @ObjectType()
  class Tally {
    @Field(() => Int) id!: number;
    @Field(() => String) name!: string;
    slug!: string;
  }
  const slug = { type: 'text', onCreate: (tally: Tally) => tally.name };
  const tally = new EntitySchema<any>({
    class: Tally,
    properties: { id: { type: 'integer', primary: true }, name: { type: 'text' }, slug },
  });

  test.each<[any, any, string]>([
    [Book, { writes: { delete: {} } }, 'needs a "record"'],
    [Book, { record: 'book', writes: { create: { fields: ['titel'] } } }, 'Did you mean "title"'],
    [Book, { record: 'book', writes: { update: { fields: ['gone'] } } }, 'is set by "delete" and "restore"'],
    [Author, { record: 'author', writes: { update: { fields: ['books'] } } }, 'through "children"'],
    [Tally, { record: 'tally', writes: { create: { fields: ['name'] } } }, 'takes the entity'],
  ])('%p %j', async (entity, options, words) => {
    const orm = new MikroORM({ entities: entity === Tally ? [tally] : entities, dbName: 'unused' });
    const building = async () =>
      buildListSchema({
        orm,
        resolvers: [resolverFor({ page: defineList(entity, options) })],
        caller: () => undefined,
        authChecker,
      });
    await expect(building()).rejects.toMatchObject({
      name: 'DefinitionError',
      message: expect.stringContaining(words),
    });
  });
});

test('snowflake ids carry their node, and grow through a full millisecond and a clock that steps back', () => {
  let now = Date.UTC(2020, 0, 1) + 1000;
  const next = snowflakes(() => now);
  const ids = Array.from({ length: 5000 }, () => BigInt(next(5)));
  now -= 500;
  ids.push(BigInt(next(5)));
  expect(ids[0]).toBe((1000n << 22n) | (5n << 12n));
  expect(ids.filter((id, index) => id <= (ids[index - 1] ?? 0n) || ((id >> 12n) & 1023n) !== 5n)).toEqual([]);
});
