import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from '@jest/globals';
import { createCipher } from '../../src/values/cipher.js';
import { database, file } from '../config/helpers.js';

const [OLDEST, OLD, NEW] = ['oldest', 'old', 'new'].map((name) => `the-${name}-key-of-enough-characters-0123`);
const under = (key: string, lookup = true) => createCipher({ key, lookup }).encrypt('secret');
const [oldest, old, fresh] = [OLDEST, OLD, NEW].map((key) => under(key));

let db: Awaited<ReturnType<typeof database>>;
beforeAll(async () => {
  db = await database();
  writeFileSync(
    file,
    `version: 1
types:
  Person:
    table: person
    fields: { id, site, card: { encrypt: { keyEnv: KEY, previousKeysEnv: OLD_KEYS, lookup: true } } }
lists: { people: { type: Person } }`,
  );
});

function encrypt(...args: string[]) {
  const env = { DATABASE_URL: db.url, KEY: NEW, OLD_KEYS: `${OLD},${OLDEST}` };
  const command = ['dist/cli/main.js', 'encrypt', '--config', file, '--batch-size', '8', ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { env, encoding: 'utf8' });
  return { status, stdout, stderr: stderr.replace(/^.* \d+ of \d+\n/gm, '') };
}

const COLUMNS = `id int, site text default 'a', card text, team text, live boolean default true, primary key (id, site)`;
const PLAIN = `create table person (${COLUMNS});`;

/** Twenty rows that need encrypting, of which `rows` gives some another card. */
async function fill(tables: string, rows: [id: number, card: string, more?: string][]) {
  await db.query(`drop table if exists person; ${tables};
    insert into person (id, card) select n, 'c' || n from generate_series(1, 20) n;
    ${rows.map(([id, card, more = 'live = true']) => `update person set card = '${card}', ${more} where id = ${id};`).join('')}`);
}

test('a duplicate is left and named, the rest are done, and the next run finishes', async () => {
  await fill(`${PLAIN} create unique index one_card on person (card)`, [
    [3, old],
    [20, fresh],
  ]);
  const stderr = `Person.card: 1 value left. Another row has the same text, which "one_card" forbids. Change or delete one of the two, then run this again.
Person.card: the duplicate is in the row with id = "3", site = "a".\n`;
  expect(encrypt('--dry-run')).toEqual({ status: 1, stdout: 'Person.card: 18 values would be encrypted.\n', stderr });
  expect(encrypt()).toEqual({ status: 1, stdout: 'Person.card: 18 values encrypted.\n', stderr });
  expect(await db.query('select card from person where id = 3')).toEqual([{ card: old }]);
  await db.query('delete from person where id = 20');
  expect(encrypt()).toEqual({ status: 0, stdout: 'Person.card: 1 value encrypted.\n', stderr: '' });
});

// prettier-ignore
test.each<[string, string, Parameters<typeof fill>[1], number[]]>([
  ['earlier keys and plain text, in one batch and in two', `${PLAIN} create unique index on person (card)`,
    [[2, old], [3, oldest], [19, 'secret']], [3, 19]],
  ['values from before "lookup"', `${PLAIN} create unique index on person (card)`,
    [[1, under(NEW, false)], [2, under(OLD, false)], [12, old], [19, under(NEW, false)]], [2, 12, 19]],
  ['a deferred constraint', `${PLAIN} alter table person add unique (card) initially deferred`,
    [[1, fresh], [9, old]], [9]],
  ['an index with an expression', `${PLAIN} create unique index on person (lower(team), card)`,
    [[1, fresh, `team = 'x'`], [2, old, `team = 'X'`], [3, old, `team = 'y'`], [4, old], [5, fresh]], [2]],
  ['an index with a collation', `${PLAIN} create collation anycase (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
    create unique index on person (team collate anycase, card)`,
    [[1, fresh, `team = 'x'`], [2, old, `team = 'X'`]], [2]],
  ['NULLs that are not distinct', `${PLAIN} create unique index on person (team, card) nulls not distinct`,
    [[4, old], [5, fresh]], [4]],
  ['a partial index', `${PLAIN} create unique index on person (card) where live`,
    [[1, fresh, 'live = false'], [2, old], [3, old, 'live = false'], [4, oldest]], [4]],
  ["one partition's index", `create table person (${COLUMNS}) partition by range (id);
    create table low partition of person for values from (0) to (10); create table high partition of person default;
    create unique index on high (card)`,
    [[1, fresh], [2, old], [11, old], [12, oldest]], [12]],
  ['no unique index', PLAIN, [[1, fresh], [2, old]], []],
])('the dry run names the rows that the run leaves, with %s', async (_, tables, rows, left) => {
  await fill(tables, rows);
  const [foreseen, done] = [encrypt('--dry-run'), encrypt()];
  expect({ ...foreseen, stdout: foreseen.stdout.replace('would be ', '') }).toEqual(done);
  expect(done.status).toBe(left.length > 0 ? 1 : 0);
  expect([...done.stderr.matchAll(/id = "(\d+)"/g)].map(([, id]) => Number(id))).toEqual(left);
  expect(done.stderr).not.toMatch(/secret|qg1/);
  const pending = await db.query(`select id from person where card not like '${fresh.slice(0, 15)}%' order by id`);
  expect(pending.map(({ id }) => id)).toEqual(left);
});
