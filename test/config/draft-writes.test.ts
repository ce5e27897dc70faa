import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { parse } from 'yaml';
import { updateConfig, writeInitialConfig } from '../../src/config/index.js';
import type { TestDatabase } from '../support/database.js';
import { database, folder, JWT_SECRET, load, serve } from './helpers.js';

const out = join(folder, 'writes.yaml');
let db: TestDatabase;

async function init(url: string, options: object = { writes: true }) {
  const env = { DATABASE_URL: url, JWT_SECRET };
  const report = await writeInitialConfig({ out, force: true, env, ...options });
  const text = readFileSync(out, 'utf8');
  return { ...report, env, text, ...parse(text) };
}
const actionsOf = (lists: object) =>
  Object.fromEntries(
    Object.entries<any>(lists).map(([name, { writes = {} }]) => [name, Object.keys(writes).join(' ')]),
  );

beforeAll(async () => {
  db = await database(`
    create table note (id uuid primary key, title text not null, lock_version int not null, created_at timestamptz not null,
      updated_at timestamptz not null, created_by text, deleted boolean not null default false,
      size int generated always as (length(title)) stored);
    create table note_key (id serial primary key, name text, version int, unique (name, version));
    create table lists (id int generated always as identity primary key, name text, is_deleted int);
    create table lists_notes (note_id uuid not null references note, list_id int not null references lists);
    create table tag (id int primary key);
    create table note_tag (note_id uuid references note, tag_id int references tag, primary key (note_id, tag_id));
    create table login (id serial primary key, name text, password text not null);
    create table invite (code text primary key, name text);
    create table schema_migrations (version text primary key);
    insert into tag values (1)`);
});

test('every list whose key is served gets a record, under a name that is free, and no writes', async () => {
  const { lists, text, env } = await init(db.url, {});
  expect(Object.values<any>(lists).map(({ record }) => record)).toEqual([
    undefined,
    'listsRecord',
    'login',
    'noteRecord',
    'noteKey',
    'noteTag',
    'schemaMigrations',
    'tag',
  ]);
  expect(text).not.toMatch(/writes:|fill:|version: lock/);
  expect(await (await serve(text, env)).ask('{ tag(key: { id: 1 }) { id } }')).toEqual({ data: { tag: { id: 1 } } });
});

test('--writes drafts what each table can take, with its version and fills', async () => {
  const { lists, types, text, env, decisions } = await init(db.url);
  expect(actionsOf(lists)).toEqual({
    invitePage: '',
    listsPage: 'create update',
    loginPage: 'update delete',
    notePage: 'create update delete',
    noteKeyPage: 'create update delete',
    noteTagPage: 'create delete',
    schemaMigrationsPage: '',
    tagPage: 'create delete',
  });
  expect([types.Note.version, types.NoteKey.version]).toEqual(['lock_version', undefined]);
  expect(decisions).toContainEqual(expect.stringMatching(/"fill" on Note\.$/));

  const server = await serve(text.replace(/# (auth:|created_by:)/g, '$1'), env);
  const ask = (mutation: string) => server.ask(`mutation { done: ${mutation} }`, { claims: { sub: 'ann' } });
  const { data } = await ask(
    'createNoteRecord(values: { title: "ab", tags: [{ id: 1 }] }) { id size createdBy tags { id } }',
  );
  expect(data.done).toMatchObject({ size: 2, createdBy: 'ann', tags: [{ id: 1 }] });
  const key = `key: { id: "${data.done.id}" }`;
  await ask(`updateNoteRecord(${key}, version: 1, values: { title: "c" }) { id }`);
  await ask(`deleteNoteRecord(${key}, version: 2) { id }`);
  expect(await db.query('select title, lock_version, deleted, updated_at > created_at as later from note')).toEqual([
    { title: 'c', lock_version: 3, deleted: true, later: true },
  ]);
});

test('--writes drafts only what the role is granted', async () => {
  const username = `writer_${randomBytes(6).toString('hex')}`;
  await db.query(`create role ${username} login password 'x'; grant select on note, note_key, tag, note_tag to ${username};
    grant insert, update (name) on note_key to ${username}; grant update (title) on note to ${username};
    grant insert on tag to ${username}`);
  const { lists, text, env } = await init(Object.assign(new URL(db.url), { username, password: 'x' }).href);
  expect(actionsOf(lists)).toEqual({ notePage: '', noteKeyPage: 'update', noteTagPage: '', tagPage: 'create' });
  expect((await load(text, env)).warnings).toEqual([]);
});

test.each([
  ['awkward.sql', ['public', 'Sales Dept']],
  ['draft.sql', ['public']],
])('the draft of %s with writes passes the check', async (name, schemas) => {
  const { url } = await database(readFileSync(new URL(name, import.meta.url), 'utf8'));
  const { text, env } = await init(url, { writes: true, schemas });
  expect((await load(text, env)).schema.getMutationType()).toBeDefined();
});

test('so does that of any schema made of telling names, also with its comments taken in', async () => {
  const words = (text: string) => fc.constantFrom(...text.split(/\s+/));
  const tableName =
    words(`user users user_key user_many user_page user_change user_record tenant lists write_count order
    order_line sessions api_keys settings tag user_tag constructor to_string x`);
  const columnName =
    words(`name title Name email tenant_id user_id order_id tag_id parent_id user key value token deleted
    del_flag deleted_at is_deleted version created_at updated_at creator status user_name type create 名 constructor`);
  const type = fc.constantFrom(
    'int',
    'int',
    'bigint',
    'text',
    'char(1)',
    'boolean',
    'timestamptz',
    'date',
    'uuid',
    'jsonb',
    'json',
    'state',
    'numeric',
    'bit(1)',
    'text[]',
  );
  const column = fc.record({
    name: columnName,
    type,
    isRequired: fc.boolean(),
    hasDefault: fc.boolean(),
    target: fc.nat(12),
  });
  const key = fc.constantFrom(
    'id serial primary key',
    'id int primary key',
    'id int primary key',
    'id uuid primary key',
    'id int',
  );
  const table = fc.record({
    name: tableName,
    key,
    columns: fc.uniqueArray(column, { selector: ({ name }) => name, maxLength: 8 }),
  });
  const schemas = fc.uniqueArray(table, { selector: ({ name }) => name, minLength: 8, maxLength: 14 });
  const scratch = await database();

  for (const tables of fc.sample(schemas, { seed: 14, numRuns: Number(process.env.DRAFT_RUNS ?? 8) })) {
    const statements = tables.map(({ name, key, columns }, index) => {
      const definitions = columns.map(({ name, type, isRequired, hasDefault, target }) => {
        const parent =
          type === 'int' && target <= index && /(serial|int) primary/.test(tables[target]!.key) && tables[target]!.name;
        const given = hasDefault && /int|text$|char|bool|numeric|state|bit/.test(type) ? `default '0'` : '';
        return `, "${name}" ${type} ${isRequired ? 'not null' : ''} ${given} ${parent ? `references "${parent}"` : ''}`;
      });
      return `create table "${name}" (${key}${definitions.join('')});`;
    });
    const sql = `drop schema public cascade; create schema public; create type state as enum ('0', 'on'); ${statements.join('\n')}`;
    await scratch.query(sql);
    const { text, env } = await init(scratch.url);
    const explained = (error: Error) => Promise.reject(new Error(`${error.stack}\n${sql}`));
    expect((await load(text, env).catch(explained)).warnings).toEqual([]);
    expect([(await updateConfig({ out, env })).summary, readFileSync(out, 'utf8')]).toEqual([
      expect.stringMatching(/^Nothing/),
      text,
    ]);
    await load(text.replace(/# (auth:|scope:|\{ mask|\w+: \{ type)/g, '$1'), env).catch(explained);
  }
}, 600_000);

test('a flag of one bit is a soft delete, which a delete sets', async () => {
  const own = await database(`create table memo (id int primary key, deleted bit(1) not null default b'0');
    insert into memo values (1, '0'), (2, '1'), (3, '0')`);
  const { text, env } = await init(own.url);
  const server = await serve(text, env);
  expect(await server.ask('mutation { deleteMemo(key: { id: 3 }) { id } }')).toEqual({
    data: { deleteMemo: { id: 3 } },
  });
  expect(await server.records('memoPage', 'id')).toEqual([{ id: 1 }]);
  expect(await own.query('select deleted from memo where id = 3')).toEqual([{ deleted: '1' }]);
});
