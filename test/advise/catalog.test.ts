import { randomBytes, randomInt } from 'node:crypto';
import { beforeAll, expect, test } from '@jest/globals';
import { writeScript } from '../../src/advise/index.js';
import { adviseIndexes } from '../../src/index.js';
import { database, JWT_SECRET, load } from '../config/helpers.js';
import { until } from '../production/support/until.js';
import { queryOnce } from '../support/database.js';
import type { TestDatabase } from '../support/database.js';

let db: TestDatabase;
let count = 0;
beforeAll(async () => {
  db = await database('create schema ext; create extension pg_trgm schema ext; create extension citext');
});

async function adviser(type: object, list: object) {
  const name = `Item${++count}`;
  const config = { version: 1, types: { [name]: type }, lists: { items: { type: name, ...list } } };
  const { schema, databases } = await load(JSON.stringify(config), { DATABASE_URL: db.url });
  const advise = () => adviseIndexes({ schema, orm: databases.map(({ orm }) => orm), minRows: 500 });
  /** Gives the advice, once it has run and left none. */
  return async () => {
    const { indexes } = await advise();
    for (const { statements } of indexes) for (const sql of statements) await db.query(sql);
    expect((await advise()).indexes).toEqual([]);
    return indexes;
  };
}

async function advised(indexes: string[], list: object, type: object = {}) {
  await db.query(`drop table if exists t cascade;
    create table t (id int primary key, n int, serial int not null, c varchar(99) collate "C", icu varchar(99) collate "und-x-icu",
      v varchar(20), fixed char(8), ci citext, gone timestamptz, deleted bool, state varchar(9), flag smallint);
    insert into t (id, n, serial) select n, n % 3, n from generate_series(1, 1000) n;
    ${indexes.map((index) => `create index on t ${index};`).join('')} analyze t`);
  const fields = Object.fromEntries('id n serial c icu v fixed ci deleted'.split(' ').map((name) => [name, null]));
  const apply = await adviser({ table: 't', fields: { ...fields, twice: { formula: '$row.n * 2' } }, ...type }, list);
  return (await apply()).map(({ statements }) => statements[0]?.replace(/.* ON "public"."t" |"/g, ''));
}

const on = (field: string, ...ops: string[]) => ({ filters: { [field]: ops } });
const folded = (field: string, ...ops: string[]) => ({ filters: { [field]: { ops, ignoreCase: true } } });
const newest = { defaultOrder: [{ column: 'n', direction: 'DESC', nulls: 'LAST' }] };
const fixedWhere = { where: { filters: [{ field: 'n', op: 'EQ', value: 1 }] } };

test.each<[string[], object, string[]]>([
  [['(n, v)'], on('n', 'EQ'), []],
  [['(v, n)', '(v) include (n)', '((n + 1))'], on('n', 'EQ'), ['(n)']],
  [['using hash (n)'], on('n', 'EQ'), []],
  [['using hash (n)'], on('n', 'GT'), ['(n)']],
  [['using brin (v, n)'], on('n', 'GT'), []],
  [['(v)'], folded('v', 'EQ'), ['(lower(v))']],
  [['(lower(v))'], folded('v', 'EQ'), []],
  [['(lower(v))'], on('v', 'EQ'), ['(v)']],
  [['(v)'], folded('v', 'LIKE_RIGHT'), ['USING gin (v ext.gin_trgm_ops)']],
  [['using gist (v ext.gist_trgm_ops)'], on('v', 'LIKE', 'LIKE_RIGHT'), []],
  [[], on('c', 'LIKE_RIGHT', 'GT'), ['(c)']],
  [['(icu)'], on('icu', 'LIKE_RIGHT'), ['(icu text_pattern_ops)']],
  [['(icu text_pattern_ops)'], on('icu', 'LIKE_RIGHT', 'EQ'), []],
  [['(icu text_pattern_ops)'], on('icu', 'GT'), ['(icu)']],
  [['(icu collate "C")'], on('icu', 'LIKE_RIGHT'), []],
  [['(icu collate "C")'], on('icu', 'EQ'), ['(icu)']],
  [['(fixed)'], on('fixed', 'EQ', 'LIKE'), ['USING gin ((fixed::text) ext.gin_trgm_ops)']],
  [[], on('ci', 'EQ', 'LIKE'), ['USING hash (ci)']],
  [[], folded('ci', 'EQ'), ['USING spgist (lower(ci))']],
  [[], { filters: { deleted: 'all', twice: 'all', n: ['NE', 'NOT_IN'], serial: ['IS_NULL'] }, orders: ['twice'] }, []],
  [[], { keyword: ['v', 'ci'] }, []],
  [['(n) where n is not null'], on('n', 'EQ'), []],
  [['(n) where n is not null'], on('n', 'IS_NULL'), ['(n)']],
  [['(n) where gone is null'], on('n', 'EQ'), ['(n)']],
  [['(n)'], { orders: ['n'] }, ['(n, id)']],
  [['(serial)'], { orders: ['serial'] }, []],
  [['(n desc, id desc)'], { orders: ['n'] }, []],
  [['(n desc, id)'], { orders: ['n'] }, ['(n, id)']],
  [['(n, id)'], newest, ['(n NULLS FIRST, id)']],
  [['(n desc nulls last, id desc)'], newest, []],
  [[], fixedWhere, ['(n)']],
  [['(n, v, id)'], { ...fixedWhere, orders: ['v'] }, []],
])('with %j, %j needs %j', async (indexes, list, expected) => {
  expect(await advised(indexes, list)).toEqual(expected);
});

test.each<[string, unknown, string, string[]]>([
  ['gone', null, 'gone is null', []],
  ['gone', null, 'gone is null and serial > 5', ['(n)']],
  ['deleted', false, 'not deleted', []],
  ['deleted', false, 'deleted = false and n is not null', []],
  ['deleted', false, 'deleted', ['(n)']],
  ['flag', 0, 'flag = 0', []],
  ['flag', 0, 'flag = 1', ['(n)']],
  ['state', "it's on", "state = 'it''s on'", []],
])('where %s is %j in live rows, an index where %s leaves %j', async (column, active, predicate, expected) => {
  expect(await advised([`(n) where ${predicate}`], on('n', 'EQ'), { softDelete: { column, active } })).toEqual(
    expected,
  );
});

test('no advised index refuses a long value, and what would is told', async () => {
  await db.query(`create table long (id text primary key, body text collate "und-x-icu", wide varchar(700), ci citext,
      amount numeric, price numeric(10, 2), checked text check (char_length(checked) <= 100), tenant text, at date);
    insert into long (id, body, ci, tenant) select n, md5(n::text), n, n % 3 from generate_series(1, 5000) n; analyze long`);
  const fields = ['id', 'body', 'wide', 'ci', 'amount', 'price', 'checked', 'at'];
  const config = {
    version: 1,
    auth: { jwt: { secretEnv: 'JWT_SECRET' } },
    types: { Long: { table: 'long', fields, scope: [{ column: 'tenant', claim: 'tenant' }] } },
    lists: {
      items: {
        type: 'Long',
        orders: fields,
        filters: { ...Object.fromEntries(fields.map((name) => [name, 'all'])), body: ['EQ', 'LIKE_RIGHT'] },
      },
    },
  };
  const { schema, databases } = await load(JSON.stringify(config), { DATABASE_URL: db.url, JWT_SECRET });
  const advise = () => adviseIndexes({ schema, orm: databases[0]!.orm, minRows: 500 });
  const advice = await advise();
  const statements = advice.indexes.flatMap((index) => index.statements);
  for (const sql of statements) await db.query(sql);
  expect(
    statements
      .map((sql) => sql.replace(/.* ON "public"."long" |"/g, ''))
      .filter((sql) => !/gin/.test(sql))
      .sort(),
  ).toEqual([
    '(at)',
    '(checked)',
    '(price)',
    'USING hash (amount)',
    'USING hash (ci)',
    'USING spgist (body)',
    'USING spgist (tenant)',
    'USING spgist (wide)',
  ]);
  expect(advice.withheld?.map(({ column }) => column).sort()).toEqual(['amount', 'body', 'ci', 'wide']);
  expect(writeScript(advice, ['main'])).toMatch(/-- public\.long\.body may be too long.*\n.*\n-- {3}items: order body/);
  expect((await advise()).indexes).toEqual([]);

  // None of these compresses.
  const noise = randomBytes(100_000).toString('base64');
  const wide = Array.from({ length: 700 }, () => String.fromCodePoint(0x20000 + randomInt(40_000))).join('');
  const digits = Array.from({ length: 20_000 }, () => randomInt(10)).join('');
  await db.query(`insert into long values ($1, $2::text, $3, $2::text, $4, 1, $5, $2::text, now())`, [
    noise.slice(0, 2690),
    noise,
    wide,
    digits,
    [...wide].slice(0, 100).join(''),
  ]);
  for (const condition of [`body = 'abc'`, `body like 'abc%'`]) {
    expect(JSON.stringify(await db.query(`explain select from long where ${condition}`))).toContain(
      'long_body_spgist_idx',
    );
  }
});

test('an invalid index is told and not proposed again; it is rebuilt only if that can refuse no row', async () => {
  await db.query(`create table failed as select n as id, 1 as n, n as m, ''::text as body from generate_series(1, 1000) n;
    alter table failed add primary key (id); create index on failed (m); analyze failed;
    update pg_index set indisvalid = false where indexrelid = 'failed_m_idx'::regclass`);
  await db.query('update failed set body = $1 where id = 1', [randomBytes(4000).toString('base64')]);
  await expect(db.query('create unique index concurrently on failed (n)')).rejects.toThrow('could not create');
  await expect(db.query('create index concurrently on failed (body)')).rejects.toThrow('exceeds');
  const filters = { n: ['EQ'], m: ['EQ'], body: ['EQ'] };
  const types = { Failed: { table: 'failed', fields: ['id', 'n', 'm', 'body'] } };
  const config = { version: 1, types, lists: { items: { type: 'Failed', filters } } };
  const { schema, databases } = await load(JSON.stringify(config), { DATABASE_URL: db.url });
  const advise = () => adviseIndexes({ schema, orm: databases[0]!.orm, minRows: 500 });
  const advice = await advise();
  const rebuild = 'REINDEX INDEX CONCURRENTLY "public"."failed_m_idx"';
  expect(advice).toMatchObject({
    indexes: [{ kind: 'spgist', uses: [{ name: 'body' }] }],
    invalid: [
      { name: 'failed_body_idx', uses: [], statements: [], remedy: expect.stringContaining('too long') },
      { name: 'failed_m_idx', uses: [{ name: 'm' }], statements: [rebuild] },
      { name: 'failed_n_idx', uses: [{ name: 'n' }], statements: [], remedy: expect.stringContaining('duplicates') },
    ],
  });
  expect(writeScript(advice, ['main'])).toContain(`--   items: filter m\n${rebuild};`);
  await db.query(rebuild);
  expect((await advise()).invalid?.map(({ name }) => name)).toEqual(['failed_body_idx', 'failed_n_idx']);
});

test('an index that is still being built is neither proposed again nor rebuilt', async () => {
  await db.query(
    'create table busy as select n as id, n from generate_series(1, 1000) n; alter table busy add primary key (id)',
  );
  const types = { Busy: { table: 'busy', fields: ['id', 'n'] } };
  const config = { version: 1, types, lists: { items: { type: 'Busy', ...on('n', 'EQ') } } };
  const { schema, databases } = await load(JSON.stringify(config), { DATABASE_URL: db.url });
  // The build waits for this writer.
  await db.query('begin; update busy set n = 0 where id = 1');
  const building = queryOnce(db.url, 'create index concurrently on busy (n)');
  await until(async () => (await db.query(`select from pg_class where relname = 'busy_n_idx'`)).length);
  const advice = await adviseIndexes({ schema, orm: databases[0]!.orm, minRows: 0 });
  await db.query('commit');
  await building;
  expect(advice).toMatchObject({
    indexes: [],
    invalid: [{ statements: [], remedy: expect.stringContaining('being') }],
  });
});

test('partitions are summed, indexed one by one and then attached', async () => {
  await db.query(`create table p (id int primary key, n int, m int) partition by range (id);
    create table p1 partition of p for values from (0) to (300);
    create table p2 partition of p default partition by hash (id);
    create table ext.p3 partition of p2 for values with (modulus 1, remainder 0);
    insert into p select n, n, n from generate_series(1, 600) n; create index on p1 (m); analyze p`);
  const apply = await adviser({ table: 'p', fields: ['id', 'n', 'm'] }, { filters: { n: ['EQ'], m: ['EQ'] } });
  expect(await apply()).toMatchObject([
    {
      rows: 600,
      statements: [
        'CREATE INDEX CONCURRENTLY "p3_n_idx" ON "ext"."p3" ("n")',
        'CREATE INDEX CONCURRENTLY "p1_n_idx" ON "public"."p1" ("n")',
        'CREATE INDEX "p_n_idx" ON "public"."p" ("n")',
      ],
    },
  ]);
  const tree = await db.query(`select relid::text from pg_partition_tree('p_n_idx') where isleaf order by 1`);
  expect(tree).toEqual([{ relid: 'ext.p3_n_idx' }, { relid: 'p1_n_idx' }]);
});

test('a materialised view that was never analysed gets advice, and a view none', async () => {
  await db.query(`create materialized view mv with (autovacuum_enabled = off)
      as select n as id, n from generate_series(1, 2000) n;
    create view plain as select * from mv`);
  const view = { key: ['id'], fields: ['id', 'n'] };
  expect(await (await adviser({ ...view, table: 'plain' }, on('n', 'EQ')))()).toEqual([]);
  const indexes = await (await adviser({ ...view, table: 'mv' }, on('n', 'EQ')))();
  expect(indexes).toMatchObject([
    { analyzed: false, uses: [{ kind: 'defaultOrder' }] },
    { analyzed: false, uses: [{ kind: 'filter' }] },
  ]);
  // The guess comes from the file's size, which a bulk load rounds up.
  expect(indexes[0]?.rows).toBeGreaterThan(1000);
  expect(indexes[0]?.rows).toBeLessThan(5000);
});

test('awkward names are quoted, cut between characters, kept apart and kept inside comments', async () => {
  const table = `a?"\n${'表'.repeat(19)}`;
  await db.query(`create schema "Odd"; create table "Odd"."${table.replace('"', '""')}" as
    select n as id, n as "order", 'x'::varchar(9) as "B ""b" from generate_series(1, 1000) n; analyze`);
  const fields = { id: null, a: { column: 'order' }, b: { column: 'B "b' } };
  const filters = { a: ['EQ'], b: { ops: ['EQ'], ignoreCase: true } };
  const indexes = await (await adviser({ table: `Odd.${table}`, key: ['id'], fields }, { filters }))();
  const made = await db.query(`select indexname from pg_indexes where schemaname = 'Odd' order by 1`);
  const stem = `a?"\n${'表'.repeat(18)}`;
  expect(made.map(({ indexname }) => indexname)).toEqual([`${stem}_idx`, `${stem}_idx2`, `${stem}_idx3`]);
  expect(writeScript({ indexes }, ['main'])).toContain(`-- Odd.${table.replace('\n', ' ')}, about 1,000 rows.`);
});
