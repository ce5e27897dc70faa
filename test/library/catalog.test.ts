import 'reflect-metadata';
import { EntitySchema } from '@mikro-orm/core';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { GraphQLJSON } from 'graphql-scalars';
import { Field, Int, ObjectType } from 'type-graphql';
import { defineList } from '../../src/index.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { pageQuery, postForText, walkBothWays } from '../support/cases.js';

@ObjectType()
class Size {
  @Field(() => Int) width!: number;
}

@ObjectType()
class Doc {
  @Field(() => Int) id!: number;
  @Field(() => String) title!: string;
  @Field(() => GraphQLJSON, { nullable: true }) payload?: object;
  @Field(() => Size, { nullable: true }) size?: Size;
  @Field(() => [String], { nullable: true }) amounts?: string[];
  rank!: number;
  mood!: string;
}

let app: App;
beforeAll(async () => {
  const properties = {
    id: { type: 'integer', primary: true },
    title: { type: 'text' },
    rank: { type: 'integer' },
    mood: { enum: true, items: ['low', 'high'], columnType: 'feeling' },
    payload: { type: 'json', nullable: true },
    size: { type: 'json', nullable: true },
    amounts: { type: 'string[]', columnType: 'numeric[]', nullable: true },
  } as const;
  app = await startApp({
    sql: `
      create collation ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
      create type mood as enum ('low', 'high'); create domain feeling as mood;
      create table doc(id int primary key, title text collate ci, rank int, mood feeling, payload jsonb, size jsonb, amounts numeric[]);
      create table memo() inherits (doc);
      insert into doc values (1, 'Plan', 2, 'low', '{"n": 912345678901234567}', '{"width": 3}', '{0.12345678901234567891}'), (2, 'Budget', null, 'high', null, null, null);
      insert into memo values (1, 'Lunch', 2, 'low')`,
    entities: [
      new EntitySchema({
        class: Doc,
        properties,
        filters: { all: { cond: { id: { $gt: 0 } }, default: true } },
      } as any),
    ],
    lists: { docs: defineList(Doc, { filters: { mood: ['EQ'] }, orders: ['rank'], keyword: ['title'] }) },
  });
});
afterAll(() => app.stop());

test('the very first request goes by the catalog, whatever the entity declares', async () => {
  const request = { size: 1, orders: [{ column: 'rank', nulls: 'FIRST' }] };
  const titles = ['Budget', 'Plan', 'Lunch'];
  const walked = await walkBothWays(
    (cursor, selection) => app.page('docs', { ...request, ...cursor }, selection),
    'title',
  );
  expect(walked).toEqual({ forward: titles, backward: titles });
});

test('a nondeterministic collation can be searched, and a domain over an enum filtered', async () => {
  expect(await app.ids('docs', { query: { keyword: 'BUD' } })).toEqual([2]);
  expect(await app.ids('docs', where('mood', 'EQ', 'high'))).toEqual([2]);
});

test('numbers keep their digits in JSON and in arrays', async () => {
  const text = await postForText(app.url, pageQuery('docs', 'records { payload size { width } amounts }'));
  expect(text).toContain(
    '{"payload":{"n":912345678901234567},"size":{"width":3},"amounts":["0.12345678901234567891"]}',
  );
});
