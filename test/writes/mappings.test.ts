import 'reflect-metadata';
import { afterAll, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { Collection, DecimalType, EntitySchema, Type } from '@mikro-orm/core';
import { Field, Float, ID, Int, ObjectType, registerEnumType } from 'type-graphql';
import { defineList, defineType } from '../../src/index.js';
import { Prefixed } from '../orm/model.js';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { runStep } from '../support/scenarios.js';
import type { Step } from '../support/scenarios.js';

const SCHEMA = `
  create schema shop;
  create table shop.store(id int primary key, name text);
  create table shop.sale(id serial primary key, store_id int not null references shop.store, code text unique, total numeric(6,2), day date,
    channel text, channels text[], counts int[], csv text, deleted_at timestamptz, version timestamptz(3) not null default now(), must text not null default '');
  create table shop.line(sale_id int references shop.sale, place int, item text not null, primary key (sale_id, place));
  create table shop.slip(sale_id int primary key references shop.sale, note text);
  create table shop.topic(id text primary key);
  create table shop.sale_topics(sale_id int references shop.sale, topic_id text references shop.topic, primary key (sale_id, topic_id));`;
const DATA = `
  truncate shop.store cascade; truncate shop.topic cascade; alter sequence shop.sale_id_seq restart with 10;
  insert into shop.store values (1), (2);
  insert into shop.sale(id, store_id, code, version) values (1, 1, 'db:a', '2026-01-01Z'), (2, 2, 'db:b', '2026-01-01Z');
  insert into shop.line values (1, 1, 'x'), (1, 2, 'y');
  insert into shop.topic values ('db:t'), ('db:u');`;

enum Channel {
  WEB = 'web',
  PHONE = 'phone',
}
registerEnumType(Channel, { name: 'Channel' });

class CommaSeparated extends Type<string[], string> {
  override convertToDatabaseValue = (value: string[]) => value?.join();
  override convertToJSValue = (value: string) => value?.split(',');
  override getColumnType = () => 'text';
}

@ObjectType()
class Store {
  @Field(() => ID) id!: number;
}

@ObjectType()
class Topic {
  @Field(() => String) id!: string;
}

@ObjectType()
class Sale {
  @Field(() => ID) id!: number;
  @Field(() => String, { nullable: true }) code?: string;
  @Field(() => Float, { nullable: true }) total?: number;
  @Field(() => String, { nullable: true }) day?: string;
  @Field(() => Channel, { nullable: true }) channel?: Channel;
  @Field(() => [Channel], { nullable: true }) channels?: Channel[];
  @Field(() => [Int], { nullable: true }) counts?: number[];
  @Field(() => [String], { nullable: true }) csv?: string[];
  @Field(() => Date) version!: Date;
  @Field(() => Store, { nullable: true }) store!: Store;
  @Field(() => [Line]) lines = new Collection<Line>(this);
  @Field(() => [Topic]) topics = new Collection<Topic>(this);
  deletedAt?: Date;
}

@ObjectType()
class Line {
  @Field(() => Int) place!: number;
  @Field(() => String) item!: string;
  sale!: Sale;
}

@ObjectType()
class Slip {
  @Field(() => Int) saleId!: number;
  @Field(() => String, { nullable: true }) note?: string;
  sale!: Sale;
}

const id = { type: 'integer', primary: true } as const;
const optional = (type: unknown, more = {}) => ({ type, nullable: true, ...more });
const schemas: any[] = [
  { class: Store, properties: { id } },
  { class: Topic, properties: { id: { type: Prefixed, primary: true, runtimeType: 'string' } } },
  {
    class: Sale,
    properties: {
      id,
      code: optional(Prefixed, { runtimeType: 'string' }),
      total: optional(new DecimalType('number'), { precision: 6, scale: 2 }),
      day: optional('date'),
      channel: { enum: true, items: () => Channel, nullable: true },
      channels: { enum: true, array: true, items: () => Channel, nullable: true },
      counts: optional('integer[]', { columnType: 'int[]' }),
      csv: optional(CommaSeparated),
      version: { type: 'Date', version: true },
      deletedAt: optional('Date'),
      store: { kind: 'm:1', entity: () => Store },
      lines: { kind: '1:m', entity: () => Line, mappedBy: 'sale' },
      topics: { kind: 'm:n', entity: () => Topic, owner: true },
    },
  },
  {
    class: Line,
    properties: { sale: { kind: 'm:1', entity: () => Sale, primary: true }, place: id, item: { type: 'text' } },
  },
  {
    class: Slip,
    properties: {
      sale: { kind: '1:1', entity: () => Sale, primary: true, owner: true },
      saleId: { type: 'integer', persist: false },
      note: optional('text'),
    },
  },
];

defineType(Sale, {
  scope: [{ path: 'store.id', claim: 'store' }],
  softDelete: { path: 'deletedAt', active: null },
  relations: { lines: { onDelete: 'cascade' } },
});
const row = {
  fields: ['code', 'total', 'day', 'channel', 'channels', 'counts', 'csv', 'topics'],
  children: { lines: { fields: ['place', 'item'] } },
} as const;
const lists = {
  salePage: defineList(Sale, {
    record: 'sale',
    writes: { create: row, update: { ...row, add: ['total'] }, upsert: { ...row, on: ['code'] }, delete: {} },
  }),
  slipPage: defineList(Slip, {
    record: 'slip',
    writes: { create: { fields: ['sale', 'note'] }, update: { fields: ['note'] }, delete: {} },
  }),
};

let app: App;
beforeAll(async () => {
  const entities = schemas.map((schema) => new EntitySchema(schema));
  app = await startApp({ sql: SCHEMA, entities, lists, fork: (em) => em.fork({ schema: 'shop' }) });
});
afterAll(() => app?.stop());
beforeEach(() => app.database.query(DATA));

const VALUES =
  '{total: 1.25, day: "2026-02-03", channel: WEB, channels: [PHONE, WEB], counts: [1, 2], csv: ["a", "b"], topics: [{id: "t"}]}';
const FIELDS = '{ total day channel channels counts csv topics { id } store { id } }';
const RECORD = {
  total: 1.25,
  day: '2026-02-03',
  channel: 'WEB',
  channels: ['PHONE', 'WEB'],
  counts: [1, 2],
  csv: ['a', 'b'],
  topics: [{ id: 't' }],
  store: { id: '1' },
};
const FIRST = 'key: {id: 1}, version: "2026-01-01T00:00:00Z"';

test.each<Step>([
  {
    name: "MikroORM's own types, in the EntityManager's schema",
    ask: `mutation { createSale(values: ${VALUES}) ${FIELDS} updateSale(${FIRST}, values: ${VALUES}) ${FIELDS} }`,
    data: { createSale: RECORD, updateSale: RECORD },
    sql: 'select distinct channel, channels, csv, topic_id from shop.sale join shop.sale_topics on id = sale_id',
    gives: 'web|{phone,web}|a,b|db:t',
  },
  {
    name: 'a decimal that is a number is not rounded',
    ask: 'mutation { createSale(values: {total: 1.255}) { id } }',
    error: { reason: 'value.convert', inputPath: ['values', 'total'] },
  },
  {
    name: 'adding to it',
    ask: 'mutation { updateSale(key: {id: "1"}, add: {total: 0.1}) { total } }',
    data: { updateSale: { total: 0.1 } },
  },
  {
    name: 'an ID that is no number',
    ask: 'mutation { updateSale(key: {id: "x"}, add: {total: 1}) { id } }',
    error: { reason: 'value.convert' },
  },
  {
    name: 'an upsert on a custom type, with children whose key has their owner',
    ask: 'mutation { upsertSaleMany(values: [{code: "a", lines: [{place: 2, item: "z"}, {place: 3, item: "w"}]}, {code: "c", lines: [{place: 1, item: "v"}]}]) { id } }',
    data: { upsertSaleMany: [{ id: '1' }, { id: '10' }] },
    sql: 'select * from shop.line order by 1, 2',
    gives: '1|2|z ; 1|3|w ; 10|1|v',
  },
  {
    name: "an upsert on another store's row",
    ask: 'mutation { upsertSaleMany(values: [{code: "b"}]) { id } }',
    error: { reason: 'unique.conflict' },
  },
  {
    name: 'a cascade',
    ask: `mutation { deleteSale(${FIRST}) { id } }`,
    sql: 'select count(*) from shop.line',
    gives: 0,
  },
  {
    name: 'a key that is a relation',
    ask: 'mutation { createSlip(values: {sale: {id: 1}}) { saleId } updateSlip(key: {saleId: 1}, values: {note: "x"}) { note } }',
    data: { createSlip: { saleId: 1 }, updateSlip: { note: 'x' } },
  },
  {
    name: 'which the caller must be able to read',
    ask: 'mutation { createSlip(values: {sale: {id: 2}}) { saleId } }',
    error: { reason: 'reference.unknown' },
  },
])('$name', (step) => runStep(app, { as: { store: 1 }, ...step }));

test('the log names a column that the database requires and no field sets', async () => {
  await app.database.query('alter table shop.sale alter must drop default');
  await runStep(app, {
    as: { store: 1 },
    ask: 'mutation { createSale(values: {}) { id } }',
    error: { reason: 'value.required' },
  });
  expect(JSON.stringify(app.logs.at(-1))).toContain('must');
});
