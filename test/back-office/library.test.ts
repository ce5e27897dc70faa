import 'reflect-metadata';
import { inspect } from 'node:util';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { EntitySchema } from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/postgresql';
import { graphql } from 'graphql';
import { Field, Int, ObjectType } from 'type-graphql';
import { defineList, defineType, encryptedText } from '../../src/index.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { createDatabase } from '../support/database.js';

@ObjectType()
class Member {
  @Field(() => Int) id!: number;
  @Field(() => Int) level!: number;
  @Field(() => String) card!: string;
  @Field(() => String, { nullable: true }) note?: string;
}

const key = 'a-key-of-enough-characters-0123456789';
const properties = {
  id: { type: 'integer', primary: true },
  level: { type: 'integer' },
  card: { type: encryptedText({ key, lookup: true }) },
  note: { type: encryptedText({ key }), nullable: true },
};
const schemaOfMember = () => new EntitySchema({ class: Member, schema: '*', properties } as any);
defineType(Member, {
  fields: { level: { labels: { table: 'dict', value: 'code', label: 'text', em: (context: any) => context.em } } },
});

let app: App;
beforeAll(async () => {
  const tables = (org: string) => `create schema ${org};
    create table ${org}.member(id int primary key, level int not null, card text not null, note text);
    create table ${org}.dict as select 1 as code, 'first in ${org}' as text;`;
  app = await startApp({
    sql: tables('a') + tables('b'),
    entities: [schemaOfMember()],
    lists: {
      members: defineList(Member, {
        filters: { card: 'all' },
        record: 'member',
        writes: { update: { fields: ['note'] } },
      }),
    },
    fork: (em, claims) => em.fork({ schema: claims.org }),
    schema: { caller: ({ caller }: any) => ({ ...caller, tenant: caller.claims.org }) },
  });
  for (const schema of 'ab') {
    const em = app.orm.em.fork({ schema });
    for (const id of [1, 2]) em.create(Member, { id, level: 1, card: `${schema}${id}`, note: 'n' });
    await em.flush();
  }
});
afterAll(() => app.stop());

test('what MikroORM stores, a list finds and labels, and the other way round', async () => {
  expect(
    await app.page('members', where('card', 'EQ', 'b2'), 'records { id card note levelLabel }', { org: 'b' }),
  ).toEqual({
    records: [{ id: 2, card: 'b2', note: 'n', levelLabel: 'first in b' }],
  });
  await app.ask('mutation { updateMember(key: {id: 1}, values: {note: "changed"}) { id } }', {}, { org: 'a' });
  expect(await app.orm.em.fork({ schema: 'a' }).findOne(Member, { card: 'a1' })).toMatchObject({ note: 'changed' });
  expect(await app.database.query("select from a.member where card not like 'qg1:%' or note not like 'qg1:%'")).toEqual(
    [],
  );
});

test('it takes EQ and IN only', async () => {
  expect(await app.error('members', where('card', 'NE', 'a1'), undefined, { org: 'a' })).toMatchObject({
    reason: 'op.unsupported',
  });
});

test('an entity that was only loaded is not written again', async () => {
  const before = await app.database.query('select note from a.member order by id');
  const em = app.orm.em.fork({ schema: 'a' });
  const [, second] = await em.findAll(Member, { orderBy: { id: 1 } });
  second.note = 'other';
  await em.flush();
  const after = await app.database.query('select note from a.member order by id');
  expect([after[0].note === before[0].note, after[1].note === before[1].note]).toEqual([true, false]);
});

test("a caller's tenant ties its cursors", async () => {
  const { endCursor: after } = await app.page('members', { size: 1 }, 'endCursor', { org: 'a' });
  expect(await app.ids('members', { after }, { org: 'a' })).toEqual([2]);
  expect(await app.error('members', { after }, undefined, { org: 'b' })).toMatchObject({ reason: 'cursor.invalid' });
});

test('another ORM with the same entities serves another database', async () => {
  const other = await createDatabase(
    "create table member(id int, level int, card text, note text); insert into member values (7, 1); create table dict as select 1 as code, 'elsewhere' as text",
  );
  const orm = new MikroORM({ entities: [schemaOfMember()], clientUrl: other.url, ensureDatabase: false });
  const contextValue = { em: orm.em.fork(), caller: { claims: { org: 'c' } } };
  const { data } = await graphql({
    schema: app.schema,
    source: '{ members { records { id levelLabel } } }',
    contextValue,
  });
  await orm.close();
  await other.drop();
  expect(data).toEqual({ members: { records: [{ id: 7, levelLabel: 'elsewhere' }] } });
});

test('printing the metadata prints no key', () => {
  expect(inspect(properties, { depth: 9, showHidden: true, customInspect: false })).not.toMatch(/a-key-of|Buffer/);
});
