import 'reflect-metadata';
import { Collection, EntitySchema } from '@mikro-orm/core';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { Ctx, Field, Int, ObjectType, Resolver, Root } from 'type-graphql';
import { ListQuery, adviseIndexes, defineList, defineType } from '../../src/index.js';
import type { IndexAdvice } from '../../src/index.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';

const SQL = `
create schema ext; create extension hstore schema ext;
create domain word as text check (value <> '');
create table item (id int primary key, tags varchar(9)[], labels word[], attrs jsonb, "Doc" json, prefs ext.hstore, open daterange,
  free int4multirange, net cidr, body varchar(99), words tsvector);
create table note (id int primary key, item_id int not null, stars int not null, at int not null);
create table part (id int primary key, item_id int not null);
insert into item select n, array['t' || n], array['t' || n], jsonb_build_object('k' || n, 1, 'size', jsonb_build_object('w', n), 'it''s\\?', 'c' || n),
  json_build_object('k' || n, n), ext.hstore('k' || n, 'v'), daterange('2000-01-01'::date + n, '2000-01-02'::date + n),
  int4multirange(int4range(n, n + 1)), ('10.0.0.0'::inet + n)::cidr, 'word' || n, to_tsvector('simple', 'word' || n)
  from generate_series(1, 5000) n;
insert into note select n, 1 + n % 20, n % 5, n from generate_series(1, 10000) n;
insert into part select n, n from generate_series(1, 5000) n;
analyze`;

@ObjectType()
class Item {
  @Field(() => Int) id!: number;
  @Field(() => Int) partCount!: number;
  notes = new Collection<Note>(this);
  parts = new Collection<Part>(this);
}

@ObjectType()
class Note {
  @Field(() => Int) id!: number;
}

class Part {}

const id = { type: 'integer', primary: true };
const column = (columnType: string, fieldName?: string) => ({
  type: 'string',
  columnType,
  nullable: true,
  ...(fieldName && { fieldName }),
});
const item = { kind: 'm:1', entity: () => Item };
const entities = [
  new EntitySchema({
    class: Item,
    properties: {
      id,
      tags: { type: 'string[]', nullable: true },
      labels: { type: 'string[]', nullable: true },
      attrs: { type: 'json', nullable: true },
      doc: { type: 'json', columnType: 'json', fieldName: 'Doc', nullable: true },
      prefs: column('hstore'),
      open: column('daterange'),
      free: column('int4multirange'),
      net: column('cidr'),
      body: column('varchar(99)'),
      words: column('tsvector'),
      notes: { kind: '1:m', entity: () => Note, mappedBy: 'item' },
      parts: { kind: '1:m', entity: () => Part, mappedBy: 'item' },
    },
  } as any),
  new EntitySchema({
    class: Note,
    properties: { id, item, stars: { type: 'integer' }, at: { type: 'integer' } },
  } as any),
  new EntitySchema({ class: Part, properties: { id, item } } as any),
];
const code = { path: 'attrs', json: ["it's\\?"], as: 'text' };
defineType(Item, {
  fields: {
    width: { path: 'attrs', json: ['size', 'w'], as: 'decimal' },
    code,
    partCount: { aggregate: { relation: 'parts', fn: 'COUNT' } },
  },
} as any);
const items = defineList(Item, {
  filters: {
    tags: ['HAS', 'HAS_ANY', 'HAS_ALL'],
    labels: ['HAS'],
    attrs: ['HAS', 'CONTAINS'],
    doc: ['HAS_ANY'],
    prefs: ['HAS'],
    open: ['CONTAINS', 'OVERLAPS'],
    free: ['CONTAINS'],
    net: ['CONTAINS'],
    body: { ops: ['MATCHES'], language: 'pg_catalog.English' },
    words: ['MATCHES'],
    width: ['EQ', 'GT'],
    code: ['EQ', 'LIKE'],
    anyCode: { path: 'code', ops: ['EQ'], ignoreCase: true },
  },
  orders: ['width'],
} as any);

@Resolver(() => Item)
class ItemFields {
  @ListQuery(defineList(Note, { defaultOrder: [{ column: 'at', direction: 'DESC' }], orders: ['stars'] } as any))
  notesPage(query: any, @Root() _item: Item, @Ctx('em') em: any) {
    return query.page(em);
  }
}

let app: App;
let advice: IndexAdvice;
const advise = () => adviseIndexes({ schema: app.schema, orm: app.orm, minRows: 1000 });
const namesIn = ({ indexes }: IndexAdvice) =>
  indexes.map(({ statements }) => /CONCURRENTLY "(.*?)"/.exec(statements.join())?.[1]).sort();

beforeAll(async () => {
  app = await startApp({ sql: SQL, entities, lists: { items }, resolvers: [ItemFields] });
  advice = await advise();
  for (const { statements } of advice.indexes) for (const sql of statements) await app.database.query(sql);
  await app.database.query('vacuum analyze');
}, 120_000);
afterAll(() => app?.stop());

const notes = (request: string) => `records { notesPage(request: {size: 2, ${request}}) { records { id } } }`;
const PLANS: [string, object, string?][] = [
  ['item_tags_gin_idx', where('tags', 'HAS', 't7')],
  ['item_tags_gin_idx', where('tags', 'HAS_ANY', ['t7', 't8'])],
  ['item_labels_gin_idx', where('labels', 'HAS', 't7')],
  ['item_attrs_gin_idx', where('attrs', 'HAS', 'k7')],
  ['item_attrs_gin_idx', where('attrs', 'CONTAINS', { k7: 1 })],
  ['item_Doc_gin_idx', where('doc', 'HAS_ANY', ['k7'])],
  ['item_prefs_gin_idx', where('prefs', 'HAS', 'k7')],
  ['item_open_gist_idx', where('open', 'CONTAINS', '2000-02-01')],
  ['item_open_gist_idx', where('open', 'OVERLAPS', ['2000-02-01', '2000-02-03'])],
  ['item_free_gist_idx', where('free', 'CONTAINS', 7)],
  ['item_net_gist_idx', where('net', 'CONTAINS', '10.0.0.7')],
  ['item_body_pg_catalog.English_gin_idx', where('body', 'MATCHES', 'word7')],
  ['item_words_gin_idx', where('words', 'MATCHES', 'word7')],
  ['item_attrs_size_w_id_idx', where('width', 'GT', 4995)],
  ['item_attrs_size_w_id_idx', { orders: [{ column: 'width' }] }, 'records { id }'],
  ["item_attrs_it's\\?_spgist_idx", where('code', 'EQ', 'c7')],
  ["item_attrs_it's\\?_trgm_idx", where('code', 'LIKE', '4321')],
  ["item_lower_attrs_it's\\?_spgist_idx", where('anyCode', 'EQ', 'C7')],
  ['part_item_id_idx', {}, 'records { partCount }'],
  ['note_item_id_at_id_idx', {}, notes('')],
  ['note_item_id_stars_id_idx', {}, notes('orders: [{column: "stars", direction: DESC}]')],
];

async function planOf(request: object, selection = 'total') {
  await app.page('items', request, selection);
  const { text, values } = app.sent.at(-1)!;
  return (await app.database.query(`explain ${text}`, values)).map((row) => row['QUERY PLAN']).join('\n');
}

test.each(PLANS)('%s serves %j', async (...[name, request, selection]) => {
  const plan = await planOf(request, selection);
  expect(plan).toContain(name);
  expect(plan).not.toContain('Sort');
});

test('nothing else is advised, and a second run finds them all', async () => {
  expect(namesIn(advice)).toEqual([...new Set(PLANS.map(([name]) => name))].sort());
  const uses = advice.indexes.flatMap((index) => index.uses);
  expect(uses).toContainEqual({ kind: 'aggregate', owner: 'Item', name: 'partCount' });
  expect(uses).toContainEqual({ kind: 'childPage', owner: 'Item', name: 'notesPage' });
  expect(await advise()).toEqual({ indexes: [] });
});

test('an index that was written by hand counts if PostgreSQL can use it', async () => {
  await app.database.query(`
    drop index item_attrs_gin_idx, item_attrs_size_w_id_idx, "item_body_pg_catalog.English_gin_idx", note_item_id_at_id_idx, note_item_id_stars_id_idx;
    create index on item using gin (attrs jsonb_path_ops);
    create index on item using gin (to_tsvector('simple', body));
    create index by_width on item ((CASE WHEN jsonb_typeof(attrs #> '{size,w}') = 'number' THEN (attrs #>> '{size,w}')::numeric END), id);
    create index by_at on note (item_id, at desc, id desc);
    create index on note (stars, id);
    analyze`);
  const { indexes } = await advise();
  expect(namesIn({ indexes })).toEqual([
    'item_attrs_gin_idx',
    'item_body_pg_catalog.English_gin_idx',
    'note_item_id_stars_id_idx',
  ]);
  expect(await planOf(where('width', 'GT', 4995))).toContain('by_width');
  expect(await planOf({}, notes(''))).toContain('by_at');
});
