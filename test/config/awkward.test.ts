import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { getNamedType, getNullableType, isLeafType, isListType } from 'graphql';
import type { GraphQLObjectType } from 'graphql';
import { parse } from 'yaml';
import { writeInitialConfig } from '../../src/config/index.js';
import { database, folder, serve, where } from './helpers.js';
import type { Served } from './helpers.js';

const user = (n: number) => `00000000-0000-4000-8000-00000000000${n}`;
let env: Record<string, string>;
let server: Served;
let text: string;
let skipped: string[];
let lists: any[];

beforeAll(async () => {
  env = { DATABASE_URL: (await database(readFileSync(new URL('awkward.sql', import.meta.url), 'utf8'))).url };
  const out = join(folder, 'awkward.yaml');
  ({ skipped } = await writeInitialConfig({ out, schemas: ['public', 'Sales Dept'], env }));
  text = readFileSync(out, 'utf8');
  server = await serve(text, env);
  lists = (await server.ask('{ lists { name recordType orders fields { name ops } } }')).data.lists;
});

const fieldsOf = (type: string) =>
  Object.values((server.application.schema.getType(type) as GraphQLObjectType).getFields());
const scalarsOf = (type: string) =>
  fieldsOf(type)
    .filter((field) => isLeafType(getNamedType(field.type)))
    .map(({ name }) => name)
    .join(' ');

describe('what init writes', () => {
  test('names each table, and renames those that would clash', () => {
    const tables = Object.entries<any>(parse(text).types).map(([name, { table }]) => [table, name]);
    expect(Object.fromEntries(tables)).toMatchObject({
      user: 'User',
      'Sales Dept.user': 'SalesDeptUser',
      'Sales Dept.Order Line': 'OrderLine',
      wiki: 'Wiki',
      wiki_page: 'WikiPageRecord',
      query: 'QueryRecord',
      facet: 'FacetRecord',
      客户: 'Table',
      订单: 'Table2',
    });
    expect(text).toContain('# Renamed: WikiPage is taken by the page type of Wiki.\n  WikiPageRecord:');
  });

  test('says what it left out', () => {
    expect(skipped).toEqual([
      'Skipped event_2025, event_2026: read through the partitioned table event',
      'Skipped happy_user: this view has no primary key; to serve it, add a type with "key: [COLUMN]"',
      'Skipped log: this table has no primary key; to serve it, add a type with "key: [COLUMN]"',
      'Skipped session: it looks like a table of credentials or sessions',
      'Skipped unfilled: this materialized view has never been refreshed',
      'Skipped user.password_hash: looks like a secret',
      'Skipped user.apiToken: looks like a secret',
    ]);
    expect(text).toContain('# passwordHash: # looks like a secret');
    expect(scalarsOf('User')).not.toMatch(/password|token/i);
  });

  test('keeps the comments of the database as descriptions', () => {
    expect(server.application.schema.getType('User')?.description).toBe('People who sign in.');
    expect(fieldsOf('User').find(({ name }) => name === 'email')?.description).toBe('Case does not matter.');
  });
});

describe('every list', () => {
  test('answers with every field and relation', async () => {
    expect(lists).toHaveLength(24);
    for (const { name, recordType } of lists) {
      const selection = fieldsOf(recordType).map((field) => {
        const type = getNamedType(field.type);
        return isLeafType(type) ? field.name : `${field.name} { ${scalarsOf(type.name)} }`;
      });
      const { records, total } = await server.page(name, `records { ${selection.join(' ')} } total`);
      expect([name, records.length > 0, total]).toEqual([name, true, records.length]);
      // The data links some row through each relation.
      for (const field of fieldsOf(recordType).filter(({ type }) => !isLeafType(getNamedType(type)))) {
        const isMany = isListType(getNullableType(field.type));
        const linked = records.some((record: any) => (isMany ? record[field.name].length > 0 : record[field.name]));
        expect([name, field.name, linked]).toEqual([name, field.name, true]);
      }
    }
  });

  test('answers with its keyword and each of its facets', async () => {
    const drafted = Object.entries<any>(parse(text).lists);
    expect(drafted.filter(([, { keyword, facets }]) => keyword && facets).length).toBeGreaterThan(0);
    for (const [name, { keyword, facets = [] }] of drafted) {
      if (keyword) expect((await server.page(name, 'total', { query: { keyword: 'nowhere' } })).total).toBe(0);
      for (const each of facets) {
        const { total, facet } = await server.page(name, `total facet(field: "${each.name ?? each}") { count }`);
        expect(facet.reduce((sum: number, { count }: any) => sum + count, 0)).toBe(total);
      }
    }
  });

  test('finds each row by each value that it returned', async () => {
    for (const { name, recordType, fields } of lists) {
      const records = await server.records(name, scalarsOf(recordType));
      for (const field of fields) {
        for (const record of records) {
          const value = record[field.name];
          if (value === null && field.name === 'docb') continue;
          const op = value === null ? 'IS_NULL' : field.ops.includes('EQ') ? 'EQ' : 'IS_NOT_NULL';
          const request = where(field.name, op, op === 'EQ' ? value : undefined);
          const found = await server.records(name, scalarsOf(recordType), request);
          expect({ request, found }).toEqual({ request, found: expect.arrayContaining([record]) });
        }
      }
    }
  }, 60_000);

  test('walks by cursor in each order as it does by offset', async () => {
    for (const { name, recordType, orders } of lists) {
      for (const order of [
        [],
        ...orders.flatMap((column: string) => ['ASC', 'DESC'].map((direction) => [{ column, direction }])),
      ]) {
        const walked = [];
        for (let page, after; page?.hasNext ?? true; after = page.endCursor) {
          const selection = `records { ${scalarsOf(recordType)} } hasNext endCursor`;
          page = await server.page(name, selection, { orders: order, size: 1, after });
          walked.push(...page.records);
          expect(walked.length).toBeLessThan(10);
        }
        expect(walked).toEqual(await server.records(name, scalarsOf(recordType), { orders: order }));
      }
    }
  }, 60_000);
});

describe('values', () => {
  test('of text types, domains and native enums', async () => {
    expect(await server.records('userPage', 'fullName createdAt order mood lastMood')).toEqual([
      { fullName: 'One', createdAt: '2026-01-02T03:04:05.000006Z', order: 1, mood: 'so_so', lastMood: 'U5F00_U5FC3' },
      { fullName: 'Two', createdAt: null, order: 2, mood: '_', lastMood: null },
      { fullName: 'Three', createdAt: '2025-01-01T00:00:00.000000Z', order: null, mood: '_true', lastMood: '_2nd' },
    ]);
    for (const request of [
      where('email', 'EQ', 'ONE@example.COM'),
      where('select', 'EQ', 'ab'),
      where('lastMood', 'EQ', '开心'),
    ]) {
      expect(await server.records('userPage', 'fullName', request)).toEqual([{ fullName: 'One' }]);
    }
  });

  test('of types with no converter', async () => {
    const [first, ...others] = await server.records('kindsPage', scalarsOf('Kinds'));
    expect(others.map(({ docb }) => docb)).toEqual([null, '123']);
    expect(first).toMatchObject({
      atTime: '10:30:00',
      span: '1 day 02:00:00',
      words: ['a', 'b c'],
      numbers: [1, 2],
      amounts: ['12345678901234567.8901'],
      moods: ['happy', 'so-so'],
      doc: { a: [1] },
      docb: { b: true },
      bytes: '\\x00ff',
      search: "'cat' 'fat'",
      during: '[1,5)',
      spot: '(1,2)',
      bothParts: '(1,x)',
      ratio: 0.1,
      exact: '12345678901234567890.0123456789',
    });
  });

  test('of arrays of a domain', async () => {
    expect(await server.records('moodNotePage', 'sizes')).toEqual([{ sizes: [1, 2] }, { sizes: null }]);
  });

  test('of columns with odd names', async () => {
    expect((await server.records('aBPage', 'cD what sayHi column1 newLine backSlash itS'))[0]).toEqual({
      cD: 1,
      what: 'a',
      sayHi: 'b',
      column1: 'c',
      newLine: 'd',
      backSlash: 'e',
      itS: 'f',
    });
    expect(await server.records('wikiPage', 'constructorValue proto toString null aB aB2 then')).toEqual([
      { constructorValue: 'a', proto: 'b', toString: 'c', null: 'd', aB: 1, aB2: 2, then: 'e' },
    ]);
  });
});

describe('relations', () => {
  test('to itself, twice to one table, one to one, and by a column that is not the key', async () => {
    const selection = `manager { id } usersByManager { id } profile { bio } followeds { id } followers { id }
      messagesBySender { id } messagesByRecipient { id recipientUser { id } }`;
    const [one, two] = await server.records('userPage', selection);
    expect(one).toEqual({
      manager: null,
      usersByManager: [{ id: user(2) }, { id: user(3) }],
      profile: null,
      followeds: [{ id: user(2) }, { id: user(3) }],
      followers: [],
      messagesBySender: [{ id: '9007199254740993' }],
      messagesByRecipient: [],
    });
    expect(two).toEqual({
      manager: { id: user(1) },
      usersByManager: [],
      profile: { bio: 'second' },
      followeds: [],
      followers: [{ id: user(1) }],
      messagesBySender: [{ id: '9007199254740992' }],
      messagesByRecipient: [{ id: '9007199254740993', recipientUser: { id: user(2) } }],
    });
  });

  test('by composite keys whose columns come in different orders', async () => {
    expect(await server.records('orderPage', 'note orderLines { line order { note } } labels { name }')).toEqual([
      { note: 'e1', orderLines: [1, 2].map((line) => ({ line, order: { note: 'e1' } })), labels: [{ name: 'gift' }] },
      { note: 'w1', orderLines: [{ line: 1, order: { note: 'w1' } }], labels: [{ name: 'rush' }] },
      { note: null, orderLines: [], labels: [] },
    ]);
  });

  test('to a partitioned table', async () => {
    expect(await server.records('eventNotePage', 'event { day }')).toEqual([{ event: { day: '2026-05-05' } }]);
  });
});

test('a view is served once it has a key, and its columns are nullable', async () => {
  const view = await serve(
    `version: 1
types:
  HappyUser: { table: happy_user, key: [id], fields: { id: , name: { column: Full Name } } }
lists:
  happyPage: { type: HappyUser, orders: [name] }`,
    env,
  );
  expect(await view.records('happyPage', 'name', { orders: [{ column: 'name', direction: 'DESC' }] })).toEqual([
    { name: 'Three' },
    { name: 'One' },
  ]);
  expect(String((view.application.schema.getType('HappyUser') as GraphQLObjectType).getFields().name?.type)).toBe(
    'String',
  );
});
