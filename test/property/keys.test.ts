import { EntitySchema } from '@mikro-orm/core';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { Field, Int, ObjectType } from 'type-graphql';
import { defineList } from '../../src/index.js';
import { serve } from '../config/helpers.js';
import { startApp } from '../support/app.js';
import type { App } from '../support/app.js';
import { pageQuery, post, walkBothWays } from '../support/cases.js';
import { SEED, oneOf } from './world.js';

// Parents and children under drawn key types, collations and session settings. PostgreSQL's own casts are the oracle.

const PRELUDE = `
  create schema ext; create extension citext schema ext;
  create collation ci (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
  create type mood as enum ('low', 'mid', 'high'); create domain feeling as mood;
  create type pair as (a int, b float8);`;
const WORDS = ['red', 'RED', 'Réd', 'sky', 'Sky', 'zed', 'a"b,c', 'NULL'];
const COLLATIONS = ['', '', ' collate "C"', ' collate "und-x-icu"', ' collate ci'];

/** Any two types of one family can be joined. A child takes the values that its own type holds exactly. */
const FAMILIES = [
  { types: ['int2', 'int4', 'int8', 'numeric', 'numeric(14,2)'], values: ['1', '2', '40000', '3000000000', '-7'] },
  {
    types: ['numeric', 'numeric(30,20)'],
    values: ['1.5', '1.50', '0.12345678901234567891', '0.12345678901234567892', 'NaN'],
  },
  { types: ['float8'], values: ['0.3333333333333333', '0.33333333333333326', '0', '-0', 'Infinity', 'NaN', '1e-300'] },
  { types: ['float4'], values: ['1234567', '1234568', '0.1', '-Infinity'] },
  { types: ['text', 'varchar(9)'], values: WORDS, collations: COLLATIONS },
  { types: ['text'], values: WORDS, collations: COLLATIONS },
  { types: ['char(6)', 'char(8)'], values: WORDS, collations: COLLATIONS },
  { types: ['ext.citext'], values: WORDS },
  {
    types: ['timestamptz'],
    values: ['2026-11-01 08:30:00.000001Z', '2026-11-01 09:30:00.000001Z', '0001-01-01Z', 'infinity'],
  },
  { types: ['date'], values: ['2026-02-03', '2026-03-02', '0044-03-15 BC'] },
  { types: ['interval'], values: ['1 day', '24 hours', '-1 day +2 hours', '-1 day -2 hours', '1 month'] },
  { types: ['bytea'], values: ['\\x00', '\\x5c', '\\xff41'] },
  { types: ['mood', 'feeling'], values: ['low', 'mid', 'high'] },
  { types: ['pair'], values: ['(1,0.3333333333333333)', '(1,0.33333333333333326)', '(2,)', '(,)'] },
  { types: ['numeric[]'], values: ['{1.0,2}', '{1,2}', '{10}', '{9}', '{}'] },
];

const SETTINGS = fc.record({
  extra_float_digits: oneOf(['-15', '0', '3']),
  timezone: oneOf(['America/Los_Angeles', 'Asia/Kathmandu']),
  datestyle: oneOf(['ISO,DMY', 'German', 'SQL,MDY', 'Postgres,DMY']),
  intervalstyle: oneOf(['sql_standard', 'iso_8601', 'postgres_verbose']),
  bytea_output: oneOf(['hex', 'escape']),
  array_nulls: oneOf(['on', 'off']),
});

function drawPairs(seed: number) {
  return FAMILIES.map(({ types, values, collations = [''] }, index) => {
    const side = fc.record({ type: oneOf(types), collation: oneOf(collations) });
    const children = fc.array(oneOf(values), { minLength: 8, maxLength: 8 });
    const [drawn] = fc.sample(fc.record({ key: side, link: side, children }), {
      seed: seed + index,
      numRuns: 1,
      unbiased: true,
    });
    return { ...drawn, values, index };
  });
}

type Pair = ReturnType<typeof drawPairs>[number];

function tablesOf({ index, key, link, values, children }: Pair) {
  const insert = (table: string, items: string[]) =>
    items.map(
      (value, id) => `do $$ begin insert into ${table} values (${id}, '${value}');
      exception when unique_violation or numeric_value_out_of_range then end $$;`,
    );
  return `
    create table parent${index}(id int not null, k ${key.type}${key.collation} primary key);
    create table child${index}(id int primary key, k ${link.type}${link.collation});
    ${[...insert(`parent${index}`, values), ...insert(`child${index}`, children)].join('\n')}`;
}

function entitiesOf({ index, key, link }: Pair) {
  const [Parent, Child] = [class {}, class {}];
  for (const [name, type, other] of [
    ['Parent', Parent, 'children'],
    ['Child', Child, 'parent'],
  ] as const) {
    Object.defineProperty(type, 'name', { value: name + index });
    Field(() => Int)(type.prototype, 'id');
    Field(() => (other === 'children' ? [Child] : Parent), { nullable: true })(type.prototype, other);
    ObjectType()(type);
  }
  const parent = {
    id: { type: 'integer' },
    k: { type: 'unknown value', columnType: key.type, primary: true },
    children: { kind: '1:m', entity: () => Child, mappedBy: 'parent' },
  };
  const child = {
    id: { type: 'integer', primary: true },
    parent: { kind: 'm:1', entity: () => Parent, fieldName: 'k', columnType: link.type, nullable: true },
  };
  return {
    entities: [
      new EntitySchema<any>({ class: Parent, tableName: `parent${index}`, properties: parent as any }),
      new EntitySchema<any>({ class: Child, tableName: `child${index}`, properties: child as any }),
    ],
    lists: { [`parents${index}`]: defineList(Parent, {}), [`children${index}`]: defineList(Child, {}) },
  };
}

function configOf(pairs: Pair[]) {
  const each = (entries: (index: number) => object) => Object.assign({}, ...pairs.map(({ index }) => entries(index)));
  return JSON.stringify({
    version: 1,
    types: each((n) => ({
      [`Parent${n}`]: {
        table: `parent${n}`,
        fields: ['id'],
        relations: { children: { type: `Child${n}`, foreignColumn: 'k' } },
      },
      [`Child${n}`]: { table: `child${n}`, fields: ['id'], relations: { parent: { type: `Parent${n}`, column: 'k' } } },
    })),
    lists: each((n) => ({ [`parents${n}`]: { type: `Parent${n}` }, [`children${n}`]: { type: `Child${n}` } })),
  });
}

describe.each([0, 100, 200])('draw %i', (offset) => {
  const pairs = drawPairs(SEED + offset);
  const [settings] = fc.sample(SETTINGS, { seed: SEED + offset, numRuns: 1, unbiased: true });
  const urls: Record<string, string> = {};
  let app: App;

  beforeAll(async () => {
    const models = pairs.map(entitiesOf);
    const setUp = Object.entries(settings).map(
      ([name, value]) =>
        `do $$ begin execute format('alter database %I set ${name} = %L', current_database(), '${value}'); end $$;`,
    );
    app = await startApp({
      sql: [PRELUDE, ...pairs.map(tablesOf), ...setUp].join('\n'),
      entities: models.flatMap(({ entities }) => entities),
      lists: Object.assign({}, ...models.map(({ lists }) => lists)),
    });
    await app.database.query('set search_path = public, ext');
    urls.library = app.url;
    urls.file = (await serve(configOf(pairs), { DATABASE_URL: app.database.url })).url;
  });
  afterAll(() => app.stop());

  describe.each(['library', 'file'])('through the %s', (way) => {
    test.each(
      pairs.map((pair) => [pair.key.type + pair.key.collation, pair.link.type + pair.link.collation, pair] as const),
    )('a key of %s and a link of %s', async (_key, _link, { index, key }) => {
      const page = async (list: string, selection: string, request: object = {}) => {
        const { data, errors } = await post(urls[way], pageQuery(list + index, selection), { request });
        expect(errors).toBeUndefined();
        return data.page;
      };
      const base = key.type === 'feeling' || key.type === 'mood' ? '::mood' : '';
      const collation = /text|char/.test(key.type) ? key.collation || ' collate "default"' : '';
      const parents = await app.database.query(`
          select id, (select coalesce(json_agg(json_build_object('id', c.id) order by c.id), '[]')
            from child${index} c where c.k${base} = p.k${base}${collation}) as children
          from parent${index} p order by k`);
      expect(parents.flatMap(({ children }) => children).length).toBeGreaterThan(0);
      expect((await page('parents', 'records { id children { id } }')).records).toEqual(parents);

      for (const { id, parent } of (await page('children', 'records { id parent { id } }')).records) {
        expect(parent?.id).toBe(parents.find(({ children }) => children.some((child: any) => child.id === id))?.id);
      }
      const ids = parents.map(({ id }) => id);
      const walked = await walkBothWays((cursor, selection) => page('parents', selection, { size: 1, ...cursor }));
      expect(walked).toEqual({ forward: ids, backward: ids });
    });
  });
});
