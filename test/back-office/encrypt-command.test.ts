import { spawnSync } from 'node:child_process';
import { beforeAll, expect, test } from '@jest/globals';
import { database, file, problems, serve, where } from '../config/helpers.js';

const [OLD, NEW] = ['the-older-key-of-enough-characters-0123', 'the-newer-key-of-enough-characters-0123'];
const config = (more = '') => `version: 1
types:
  Person:
    table: person
    fields:
      id:
      card: { encrypt: { keyEnv: KEY, previousKeysEnv: OLD_KEYS, lookup: true }, rules: { maxLength: 8 } }
      note: { encrypt: { keyEnv: KEY, previousKeysEnv: OLD_KEYS } }
lists:
  people:
    type: Person
    record: person
    filters: { card: all }
    writes: { update: { fields: [card, note] } }
${more}`;

let db: Awaited<ReturnType<typeof database>>;
let env: Record<string, string>;
beforeAll(async () => {
  db =
    await database(`create table person(id int primary key, card text unique, note varchar(80), age int, kind text default 'a');
    insert into person select n, 'c' || n, case when n % 2 = 0 then 'note ' || n end from generate_series(1, 25) n`);
  env = { DATABASE_URL: db.url, KEY: OLD };
});

function encrypt(args: string[], more = {}) {
  const options = { env: { ...env, ...more }, encoding: 'utf8' } as const;
  return spawnSync(process.execPath, ['dist/cli/main.js', 'encrypt', '--config', file, ...args], options);
}
const stored = () => db.query('select card, note from person order by id');

test('plain text is an error until the command has run, and a dry run changes nothing', async () => {
  const server = await serve(config(), env);
  await expect(server.records('people', 'card')).rejects.toThrow('INTERNAL_SERVER_ERROR');
  expect(JSON.stringify(server.logs)).toContain('NOT_ENCRYPTED');
  const before = await stored();
  expect(encrypt(['--dry-run'])).toMatchObject({
    status: 0,
    stdout: 'Person.card: 25 values would be encrypted.\nPerson.note: 12 values would be encrypted.\n',
  });
  expect(await stored()).toEqual(before);
});

test('a run that fails keeps its batches, and the next goes on from there', async () => {
  await db.query(`alter table person add constraint stop check (id <> 23 or card = 'c23')`);
  const failed = encrypt(['Person.card', '--batch-size', '10']);
  expect([failed.status, failed.stderr]).toEqual([1, expect.stringMatching(/10 of 25[^]*"stop".*run it again/)]);
  await db.query('alter table person drop constraint stop');
  expect(encrypt([])).toMatchObject({
    status: 0,
    stdout: 'Person.card: 5 values encrypted.\nPerson.note: 12 values encrypted.\n',
  });
  expect(JSON.stringify(await stored())).not.toMatch(/"c\d|note \d/);
});

test('under a new key, rows of both keys are read and found; then the old one can go', async () => {
  const rotating = { KEY: NEW, OLD_KEYS: ` ${OLD},` };
  const server = await serve(config(), { ...env, ...rotating });
  await server.ask('mutation { updatePerson(key: {id: 1}, values: {card: "fresh"}) { id } }');
  const request = where('card', 'IN', ['fresh', 'c2', 'C3']);
  const expected = [
    { card: 'fresh', note: null },
    { card: 'c2', note: 'note 2' },
  ];
  expect(await server.records('people', 'card note', request)).toEqual(expected);
  expect(await server.records('people', 'id', where('card', 'EQ', 'c2'))).toEqual([{ id: 2 }]);

  const keyless = encrypt(['Person.card'], { KEY: NEW });
  expect([keyless.status, keyless.stderr]).toEqual([1, expect.stringMatching(/24 values left.*which was not given/)]);
  expect(encrypt([], rotating).stdout).toBe('Person.card: 24 values encrypted.\nPerson.note: 12 values encrypted.\n');
  expect(await (await serve(config(), { ...env, KEY: NEW })).records('people', 'card note', request)).toEqual(expected);
});

test('rules see the text, and a stored form that would not fit is refused', async () => {
  const server = await serve(config(), { ...env, KEY: NEW });
  const reason = async (values: string) =>
    (await server.ask(`mutation { updatePerson(key: {id: 1}, values: {${values}}) { id } }`)).errors?.[0].extensions
      .reason;
  expect(await reason('card: "123456789"')).toBe('value.rule');
  expect(await reason(`note: "${'x'.repeat(30)}"`)).toBe('value.length');
  expect(await reason('card: "c2"')).toMatch(/^unique/);
  expect(await reason('card: "", note: null')).toBeUndefined();
});

test.each([
  ['    orders: [card]', 'cannot be sorted or grouped'],
  ['    facets: [card]', 'cannot be sorted or grouped'],
  ['    metrics: { card: [COUNT_DISTINCT] }', 'cannot be sorted or grouped'],
  ['    keyword: [card]', 'cannot be searched'],
  ['  more: { type: Person, filters: { card: [NE] } }', 'which is encrypted. These do: EQ, IN'],
  ['  more: { type: Person, filters: { note: all } }', 'cannot be filtered'],
  ['  more: { type: Person, record: one, writes: { upsert: { fields: [card], on: [card] } } }', 'cannot be matched'],
])('%s is refused at the start', async (more, message) => {
  expect((await problems(config(more), env)).join()).toContain(message);
});

test.each([
  ['Twin: { table: person, fields: [card] }', 'Twin.card has the same column'],
  ['Twin: { table: person, key: [card], fields: [id] }', 'used by a key'],
  ['Twin: { table: person, fields: { age: { encrypt: { keyEnv: KEY } } } }', 'Only text and varchar'],
  ['Twin: { table: person, fields: { kind: { encrypt: { keyEnv: KEY } } } }', 'would be stored unencrypted'],
])('%s is refused at the start', async (type, message) => {
  expect((await problems(config().replace('types:', `types:\n  ${type}`), env)).join()).toContain(message);
});

test('a missing or short key is named, and never shown', async () => {
  for (const keys of [{ KEY: undefined }, { KEY: 'hunter2' }, { OLD_KEYS: 'hunter2' }]) {
    const lines = await problems(config(), { ...env, ...keys });
    expect(lines).toEqual([expect.stringContaining(Object.keys(keys)[0])]);
    expect(lines[0]).not.toContain('hunter2');
  }
});
