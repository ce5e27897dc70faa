import 'reflect-metadata';
import { afterAll, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { EntitySchema, Type } from '@mikro-orm/core';
import { Authorized, Ctx, Field, Int, ObjectType, Query, Resolver, UseMiddleware } from 'type-graphql';
import { adviseIndexes } from '../../src/advise/index.js';
import { defineList, defineType } from '../../src/index.js';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';

class Reversed extends Type<string, string> {
  override convertToDatabaseValue = (value: string) => value && [...value].reverse().join('');
  override convertToJSValue = this.convertToDatabaseValue;
  override getColumnType = () => 'text';
}

@ObjectType()
class Shelf {
  @Field(() => Int, { name: 'number' }) id!: number;
}

@ObjectType()
class Settings {
  @Field(() => String, { nullable: true }) theme?: string;
}

@ObjectType()
class Memo {
  @Field(() => Int) id!: number;
  @Field(() => String, { name: 'heading', nullable: true }) title?: string;
  @Authorized('hr') @Field(() => Int, { nullable: true }) pay?: number;
  @UseMiddleware(async () => 'withheld') @Field(() => String, { nullable: true }) watched?: string;
  @Field(() => String, { nullable: true }) sealed?: string;
  @Field(() => Settings, { nullable: true }) settings?: Settings;
  @Field(() => Shelf, { nullable: true }) shelf?: Shelf;
  internal?: string;
}

@ObjectType()
class Twin {
  @Field(() => Int) id!: number;
}

const id = { type: 'integer', primary: true } as const;
const text = { type: 'text', nullable: true } as const;
const entities = [
  new EntitySchema({ class: Shelf, properties: { id } }),
  new EntitySchema({ class: Twin, properties: { id } }),
  new EntitySchema({
    class: Memo,
    properties: {
      id,
      title: text,
      pay: { type: 'integer', nullable: true },
      watched: text,
      internal: text,
      sealed: { type: Reversed, nullable: true },
      settings: { type: 'json', nullable: true },
      shelf: { kind: 'm:1', entity: () => Shelf, nullable: true },
    },
  }),
];
defineType(Memo, { audit: 'audit', history: {} });
defineType(Twin, { audit: 'audit', history: {} });

@Resolver()
class Own {
  @Query(() => Memo) ownMemo(@Ctx('em') em: any) {
    return em.findOne(Memo, 1);
  }
}

const lists = {
  memoPage: defineList(Memo, { record: 'memo', writes: { update: { fields: ['title', 'shelf'] } } }),
  twinPage: defineList(Twin, {}),
};
let app: App;
beforeAll(async () => {
  app = await startApp({
    sql: `create table audit(id bigserial primary key, at timestamptz not null, actor text, type text not null, key jsonb not null, action text not null, changes jsonb not null);
      create index by_record on audit(type, key);
      create table shelf(id int primary key); insert into shelf values (4);
      create table twin(id int); insert into twin values (1);
      create table memo(id int primary key, title text, pay int, watched text, internal text, sealed text, settings jsonb, shelf_id int references shelf);`,
    entities,
    lists,
    resolvers: [Own],
    isTransactional: true,
    schema: {
      authChecker: ({ context }: any, roles: string[]) => roles.some((role) => context.caller?.roles?.includes(role)),
    },
  });
});
afterAll(() => app?.stop());
beforeEach(() => app.database.query("truncate audit, memo; insert into memo(id, title) values (1, 'a'), (2, 'b')"));

const CHANGES = 'records { history { records { changes } } }';

test("a mutation in the application's transaction sees its entry, under the names of the schema", async () => {
  const { data, errors } = await app.ask(
    'mutation { updateMemo(key: {id: 1}, values: {heading: "b", shelf: {number: 4}}) { history { records { actor changes } } } }',
    {},
    { sub: 'ann' },
  );
  expect(errors).toBeUndefined();
  expect(data.updateMemo.history.records).toEqual([
    { actor: 'ann', changes: { heading: ['a', 'b'], shelf: [null, { number: 4 }] } },
  ]);
});

test('it shows only what the GraphQL type shows as it is stored, and asks the authChecker', async () => {
  const pair = [null, 'x'];
  const changes = {
    title: pair,
    pay: [1, 2],
    watched: pair,
    internal: pair,
    sealed: pair,
    settings: [null, { token: 'x' }],
  };
  await app.database.query(
    `insert into audit values (default, now(), null, 'Memo', '{"id":1}', 'update', '${JSON.stringify(changes)}')`,
  );
  const shownTo = async (roles: string[]) =>
    (await app.page('memoPage', {}, CHANGES, { roles })).records[0].history.records[0].changes;
  expect(await shownTo([])).toEqual({ heading: pair });
  expect(await shownTo(['hr'])).toEqual({ heading: pair, pay: [1, 2] });
});

test('one statement serves a page, from the index on type and key', async () => {
  await app.database.query(`insert into audit(at, type, key, action, changes)
    select now(), 'Memo', jsonb_build_object('id', n % 5000), 'update', '{}' from generate_series(1, 15000) n; analyze audit`);
  const { records } = await app.page('memoPage', {}, 'records { history { total records { changes } } }');
  expect(records.map(({ history }: any) => history.total)).toEqual([3, 3]);
  const reads = app.sent.filter(({ text }) => text.includes('"audit"'));
  expect(reads).toHaveLength(1);
  const plan = JSON.stringify(await app.database.query(`explain ${reads[0]?.text}`, reads[0]?.values));
  expect(plan).toContain('by_record');
  expect(plan).not.toMatch(/Seq Scan on audit|audit_pkey/);
});

test("an entity from an author's own resolver has none", async () => {
  const { data, errors } = await app.ask('{ ownMemo { history { total } } }');
  expect([data, errors.length]).toEqual([null, 1]);
  expect(app.statements.filter((sql) => sql.includes('"audit"'))).toEqual([]);
});

test('what only the catalog can tell refuses the request, and is logged', async () => {
  expect(await app.error('twinPage', {}, CHANGES)).toMatchObject({ code: 'FORBIDDEN' });
  expect(JSON.stringify(app.logs)).toContain('Two rows of Twin may have the same key');
});

test('index advice passes over it', async () => {
  expect((await adviseIndexes({ schema: app.schema, orm: app.orm })).indexes).toEqual([]);
});
