import { randomBytes } from 'node:crypto';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { startPgBouncer } from '../production/support/pgbouncer.js';
import { createDatabase, queryOnce } from '../support/database.js';
import { bound, describeWithPooler, HOOKED, kept, ormOn, read, traffic } from './support.js';

const role = `reader_${randomBytes(6).toString('hex')}`;
const ODD = {
  extra_float_digits: '0',
  DateStyle: 'German, DMY',
  IntervalStyle: 'sql_standard',
  bytea_output: 'escape',
  array_nulls: 'off',
  standard_conforming_strings: 'off',
  transform_null_equals: 'on',
  gin_fuzzy_search_limit: '10',
  quote_all_identifiers: 'on',
  enable_seqscan: 'off',
  statement_timeout: '1h',
};
const CASES = [
  ['(1 / 3::float8)::text', '0.3333333333333333'],
  ["date '2026-02-03'::text", '2026-02-03'],
  ["date '01/02/2026'::text", '2026-02-01'],
  ["interval '1 day 2 hours'::text", '1 day 02:00:00'],
  ["'a'::bytea::text", '\\x61'],
  ["('{NULL}'::text[])[1] is null", true],
  ["length('\\n')", 2],
  ['(1 = null) is null', true],
  ["(select count(*)::int from tagged where tags @> '{1}')", 5000],
  ["'tagged'::regclass::text", 'tagged'],
];
const ANSWERS = `select ${CASES.map(([sql], index) => `${sql} as c${index}`).join(', ')}`;
const RIGHT = [CASES.map(([, value]) => value)];
const OWN = `select ${Object.keys(ODD).map((name) => `current_setting('${name}') as "${name}"`)}`;

let odd, usual;
beforeAll(async () => {
  usual = await kept(
    createDatabase(`
      create role ${role};
      create schema ${role} authorization ${role};
      create table note (id int primary key, body text);
      create view ${role}.note as select 7 as id;
      grant select on ${role}.note to ${role};
      create sequence counter;
      grant usage on counter to ${role}`),
  );
  odd = await kept(
    createDatabase(`
      create table tagged as select array[1] as tags from generate_series(1, 5000);
      create index on tagged using gin (tags);
      ${Object.entries(ODD)
        .map(
          ([name, value]) =>
            `do $$ begin execute format('alter database %I set ${name} = %L', current_database(), '${value}'); end $$;`,
        )
        .join('')}`),
  );
});

test('every case comes out otherwise under the odd settings', async () => {
  const [row] = await queryOnce(odd.url, ANSWERS);
  const same = CASES.filter(([, value], index) => row[`c${index}`] === value);
  expect(same).toEqual([]);
});

describe.each([
  ['straight from the pool', {}],
  ['through connection hooks', HOOKED],
])('%s', (_, options) => {
  test('no setting changes an answer, and none is left', async () => {
    const { em } = await ormOn(odd.url, options);
    for (let round = 0; round < 3; round++) expect(await read(em, ANSWERS)).toEqual(RIGHT);
    expect(await em.execute(OWN)).toEqual([ODD]);
  });

  test("a statement's own settings hold for it alone", async () => {
    const { em } = await ormOn(usual.url, options);
    const sql = "select current_setting('work_mem')";
    const before = await read(em, sql);
    expect(await read(em, bound(sql, [], { settings: { work_mem: '77kB' } }))).toEqual([['77kB']]);
    expect(await read(em, sql)).toEqual(before);
  });

  test('under row-level security, names are looked up as the role, and nothing can be written', async () => {
    const orm = await ormOn(usual.url, options);
    const em = orm.em.fork({ session: { role, variables: { 'app.tenant': 7 } } });
    const sql = "select id, current_user::text, current_setting('app.tenant') from note";
    expect(await read(em, sql)).toEqual([[7, role, '7']]);
    expect(await read(orm.em, "select current_user = session_user, current_setting('app.tenant')")).toEqual([
      [true, ''],
    ]);
    await expect(read(em, "select nextval('counter')")).rejects.toMatchObject({ code: '25006' });
  });
});

describe("in the application's transaction", () => {
  test('its settings are put back, and its own statements never see ours', async () => {
    const orm = await ormOn(odd.url);
    await orm.em.transactional(async (em) => {
      await em.execute('set local extra_float_digits = -3');
      const own = async () => [await em.execute(OWN), await em.execute(OWN), await em.execute(OWN)].flat();
      const [first, seen, second] = await Promise.all([read(em, ANSWERS), own(), read(em, ANSWERS)]);
      expect([first, second]).toEqual([RIGHT, RIGHT]);
      expect([...seen, ...(await own())]).toEqual(Array(6).fill({ ...ODD, extra_float_digits: '-3' }));
    });
    expect(await orm.em.execute(OWN)).toEqual([ODD]);
  });

  test('they are put back when the statement is never sent', async () => {
    const orm = await ormOn(odd.url);
    const value = { toPostgres: () => JSON.parse('{') };
    await orm.em.transactional(async (em) => {
      await expect(read(em, bound('select $1::text', [value]))).rejects.toThrow('JSON');
      expect(await em.execute(OWN)).toEqual([ODD]);
    });
  });
});

test('a connection with the usual settings is asked once, and every read is one round trip', async () => {
  const orm = await ormOn(usual.url);
  const during = await traffic(orm);
  const secured = orm.em.fork({ session: { role, variables: { 'app.tenant': 7 } } });
  expect([
    await during(() => read(orm.em, 'select 1')),
    await during(() => read(orm.em, 'select 1')),
    await during(() => read(orm.em, bound('select 1', [], { dependsOnSettings: true }))),
    await during(() => read(secured, 'select 1')),
  ]).toEqual([2, 1, 2, 2].map((statements) => ({ trips: 1, statements })));
});

test('a setting that the application changes later is overridden too', async () => {
  const { em } = await ormOn(usual.url);
  await read(em, 'select 1');
  await em.execute('set extra_float_digits = 0');
  const third = bound('select (1 / 3::float8)::text', [], { dependsOnSettings: true });
  expect(await read(em, third)).toEqual([['0.3333333333333333']]);
  await em.execute('reset extra_float_digits; set datestyle = german');
  expect(await read(em, "select date '2026-02-03'::text")).toEqual([['2026-02-03']]);
});

test('a read during which DateStyle turns out to have changed is run again', async () => {
  const { em } = await ormOn(usual.url);
  await em.execute(`create function pg_temp.change() returns void language plpgsql as $$ begin
    if current_setting('app.changed', true) is null then set datestyle = german; set app.changed = 1; end if; end $$`);
  await read(em, 'select 1');
  expect(await read(em, 'select pg_temp.change(), make_date(2026, 2, 3)::text')).toEqual([['', '2026-02-03']]);
});

describeWithPooler('behind PgBouncer in transaction mode', () => {
  test('no setting changes an answer, and none reaches another client', async () => {
    const pooler = await kept(startPgBouncer(odd.url));
    const { em } = await ormOn(pooler.url, { driverOptions: { max: 4 } });
    const rounds = Array.from({ length: 20 }, () => Promise.all([read(em, ANSWERS), em.execute(OWN)]));
    expect(await Promise.all(rounds)).toEqual(Array(20).fill([RIGHT, [ODD]]));
  });

  test("another client's setting, left on the server's connection, changes nothing", async () => {
    const pooler = await kept(startPgBouncer(usual.url));
    const { em } = await ormOn(pooler.url);
    await read(em, 'select 1');
    await queryOnce(pooler.url, 'set array_nulls = off');
    for (let round = 0; round < 4; round++)
      expect(await read(em, "select ('{NULL}'::text[])[1] is null")).toEqual([[true]]);
  });
});
