import { beforeAll, expect, test } from '@jest/globals';
import { JWT_SECRET, database, serve } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';
import type { TestDatabase } from '../support/database.js';
import { SEED } from './world.js';
import { MOST_IN_BULK, REFERENCED, apply, owns } from './write-model.js';
import type { Tables, Write } from './write-model.js';
import { createSteps } from './write-steps.js';

const STEPS = 200;

const SQL = `
  create table brand (id int primary key, shop text not null, deleted boolean not null);
  create table tag (like brand including all);
  insert into brand select * from json_populate_recordset(null::brand, '${JSON.stringify(REFERENCED)}');
  insert into tag table brand;
  create table item (
    id serial primary key, shop text not null, sku text not null, name text not null check (name <> 'banned'),
    stock int default 7, brand_id int references brand, version int not null, updated_by text, deleted boolean not null);
  create unique index on item (sku) where not deleted;
  create table part (
    id serial primary key, item_id int not null references item, shop text not null, label text not null,
    deleted boolean not null);
  create table item_tag (
    item_id int references item on delete cascade, tag_id int references tag, primary key (item_id, tag_id))`;

const rules = { scope: [{ column: 'shop', claim: 'shop' }], softDelete: { column: 'deleted', active: false } };
const fields = ['name', 'stock', 'shop', 'brandId', 'tags'];
const children = { parts: { fields: ['label'] } };
const CONFIG = {
  version: 1,
  auth: { jwt: { secretEnv: 'JWT_SECRET' } },
  types: {
    Brand: { table: 'brand', ...rules, fields: ['id'] },
    Tag: { table: 'tag', ...rules, fields: ['id'] },
    Part: { table: 'part', ...rules, fields: ['id', 'label'] },
    Item: {
      table: 'item',
      ...rules,
      version: 'version',
      fill: { updated_by: { on: 'write', claim: 'sub' } },
      fields: { id: {}, shop: {}, sku: {}, name: {}, stock: { rules: { min: 0 } }, brandId: {}, version: {} },
      relations: {
        brand: { type: 'Brand', column: 'brand_id' },
        tags: { type: 'Tag', through: 'item_tag' },
        parts: { type: 'Part', foreignColumn: 'item_id', onDelete: 'cascade' },
      },
    },
  },
  lists: {
    itemPage: {
      type: 'Item',
      record: 'item',
      filters: { id: 'all', name: 'all', stock: 'all' },
      writes: {
        create: { fields: ['sku', ...fields], children },
        upsert: { on: ['sku'], fields: ['sku', ...fields], children },
        update: { fields, add: ['stock'], children },
        delete: {},
        restore: {},
        purge: {},
        where: { atMost: MOST_IN_BULK },
      },
    },
  },
};

let stored: TestDatabase;
let server: Served;
const outcomes = new Set<string>();

beforeAll(async () => {
  stored = await database(SQL);
  server = await serve(JSON.stringify(CONFIG), { DATABASE_URL: stored.url, JWT_SECRET });
});

const sorted = ({ item, part, item_tag }: Tables): Tables => ({
  item: item.toSorted((a, b) => a.id - b.id),
  part: part.toSorted((a, b) => a.id - b.id),
  item_tag: item_tag.toSorted((a, b) => a.item_id - b.item_id || a.tag_id - b.tag_id),
});

async function readTables(): Promise<Tables> {
  const tables = ['item', 'part', 'item_tag'].map(
    (name) => `(select coalesce(json_agg(t), '[]') from ${name} t) ${name}`,
  );
  return sorted((await stored.query(`select ${tables.join()}`))[0]);
}

function fieldOf({ name, args }: Write, index: number): string {
  const given = JSON.stringify(args)
    .replace(/"(\w+)":/g, '$1:')
    .replace(/\bop:"(\w+)"/g, 'op:$1');
  const selection = name.endsWith('Where') ? 'count' : 'id sku name stock version tags { id } parts { id label }';
  return `w${index}: ${name}(${given.slice(1, -1)}) { ${selection} }`;
}

const copy = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value));

test.each([0, 1, 2])(
  'random writes by several tenants do what the model does (run %i)',
  async (run) => {
    await stored.query('truncate item, part, item_tag');
    const next = createSteps(SEED + run * 7919);
    let model = await readTables();
    for (let step = 0; step < STEPS; step++) {
      const { caller, writes } = next(model);
      const document = `mutation { ${writes.map(fieldOf).join(' ')} }`;
      const { data, errors } = await server.ask(document, { claims: caller });
      const tables = await readTables();
      const at = { step, caller, document };

      const foreign = ({ item, part }: Tables) => [item, part].map((rows) => rows.filter((row) => !owns(caller, row)));
      expect({ at, foreign: foreign(tables) }).toEqual({ at, foreign: foreign(model) });

      const changed = copy(model);
      const expected = writes.map((write, index) => apply(changed, caller, write, data?.[`w${index}`]));
      const problems = expected.find((each) => each.problems.length > 0)?.problems;
      const refusal = errors?.[0].extensions.reason ?? errors?.[0].extensions.code;
      if (problems) {
        expect({ at, data, problems }).toEqual({ at, data: null, problems: expect.arrayContaining([refusal]) });
        outcomes.add(refusal);
      } else {
        const results = Object.fromEntries(expected.map(({ result }, index) => [`w${index}`, result]));
        expect({ at, data, errors }).toEqual({ at, data: results });
        model = sorted(changed);
        for (const { name } of writes) outcomes.add(name);
      }
      expect({ at, tables }).toEqual({ at, tables: model });
    }
  },
  120_000,
);

test('the runs stored every kind of write, and met every refusal that the model knows', () => {
  expect([...outcomes].sort().join(' ')).toBe(
    'NOT_FOUND STALE_VERSION atMost.exceeded check.failed createItem createItemMany deleteItem deleteItemWhere ' +
      'purgeItem query.empty reference.unknown reference.used restoreItem scope.outside unique.conflict updateItem ' +
      'updateItemMany updateItemWhere upsertItemMany value.required value.rule',
  );
});
