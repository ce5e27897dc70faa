import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { JWT_SECRET, database, file, problems, serve, where } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';

const KEY = 'a-key-of-enough-characters-0123456789';
const LONG = 'x'.repeat(59);

const tablesIn = (schema: string, name: string) => `
  create schema if not exists ${schema}; set search_path = ${schema};
  create type mood as enum ('calm', 'keen');
  create table dict(code int, text text); insert into dict values (1, 'one of ${name}');
  create table note(id int primary key, title text, code int, mood mood, moods mood[], secret text);
  create table tag(note_id int references note, mood mood, primary key (note_id, mood));
  create table log(at timestamptz not null, actor text, type text not null, key jsonb not null, action text not null, changes jsonb not null);
  insert into note select n, '${name}', 1, 'calm' from generate_series(1, 3) n; insert into tag values (1, 'keen');
  reset search_path;`;

const config = (routing: string, schema = '$schema.') => `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
${routing}
types:
  Note:
    table: note
    audit: log
    fields:
      { id: , title: , mood: , moods: , secret: { encrypt: { keyEnv: KEY } },
        code: { labels: { table: dict, value: code, label: text } },
        siblings: { formula: (select count(*)::int from ${schema}note) } }
    relations: { tags: { type: Tag, foreignColumn: note_id, list: tags, onDelete: cascade } }
  Tag: { table: tag, fields: [noteId, mood] }
lists:
  notes:
    type: Note
    record: note
    filters: { mood: all, moods: [HAS], code: all }
    orders: [mood]
    writes: { create: { fields: [id, mood, moods, secret], children: { tags: { fields: [mood] } } }, update: { fields: [mood, moods] }, delete: {} }
  tags: { type: Tag, record: tag, writes: { delete: {} } }
`;

const BY_SCHEMA = "routing: { claim: org, schema: 'org_{}', template: org_a }";
const BY_DATABASE = `routing: { claim: org, databases: { a: first, b: second, c: second } }
databases: { first: { urlEnv: FIRST }, second: { urlEnv: SECOND } }`;

async function bySchema() {
  const db = await database(
    tablesIn('org_a', 'a') +
      tablesIn('org_b', 'b') +
      tablesIn(`org_${LONG}`, 'long') +
      'create schema org_empty; create sequence org_empty.note; create table country(id int primary key); insert into country values (7)',
  );
  const inTenant = (org: string, sql: string) => db.query(`set search_path = org_${org}; ${sql}`);
  return { text: config(BY_SCHEMA), env: { DATABASE_URL: db.url, JWT_SECRET, KEY }, inTenant };
}

async function byDatabase() {
  const [a, b] = [await database(tablesIn('public', 'a')), await database(tablesIn('public', 'b'))];
  const inTenant = (org: string, sql: string) => (org === 'a' ? a : b).query(sql);
  return { text: config(BY_DATABASE), env: { FIRST: a.url, SECOND: b.url, JWT_SECRET, KEY }, inTenant };
}

const setups: Record<string, any> = {};

describe.each([
  ['schema', bySchema],
  ['database', byDatabase],
])('a %s for each tenant', (kind, prepare) => {
  let server: Served;
  let inTenant: (org: string, sql: string) => Promise<any[]>;
  beforeAll(async () => {
    const { text, env } = ({ inTenant } = setups[kind] = await prepare());
    server = await serve(text, env);
  });

  test('statements, labels and choices stay with their tenant, however often they are used', async () => {
    const query =
      '{ notes(request: {size: 1}) { records { title codeLabel } } lists { fields { name choices { label } } } }';
    for (const org of Array.from({ length: 30 }, (_, index) => 'ab'[index % 2])) {
      const { data } = await server.ask(query, { claims: { org } });
      expect(data.notes.records).toEqual([{ title: org, codeLabel: `one of ${org}` }]);
      expect(data.lists[0].fields.at(-1).choices).toEqual([{ label: `one of ${org}` }]);
    }
  });

  test("writes, children, audit rows and a tenant's own enum go to its tables alone", async () => {
    const { data, errors } = await server.ask(
      `mutation {
        createNote(values: {id: 9, mood: keen, moods: ["keen"], secret: "s", tags: [{mood: calm}, {mood: keen}]}) { siblings secret codeLabel }
        updateNote(key: {id: 2}, values: {mood: keen, moods: ["calm", "keen"]}) { codeLabel }
        deleteTag(key: {noteId: 9, mood: calm}) { __typename }
        deleteNote(key: {id: 1}) { __typename }
      }`,
      { claims: { org: 'b' } },
    );
    expect(errors).toBeUndefined();
    expect(data).toMatchObject({ createNote: { siblings: 4, secret: 's' }, updateNote: { codeLabel: 'one of b' } });
    expect(
      await server.records('notes', 'id tagsPage { records { mood } }', where('moods', 'HAS', 'keen'), { org: 'b' }),
    ).toEqual([
      { id: 2, tagsPage: { records: [] } },
      { id: 9, tagsPage: { records: [{ mood: 'keen' }] } },
    ]);
    const state = 'select array(select id from note order by 1) as ids, (select count(*)::int from log) as logged';
    expect([await inTenant('a', state), await inTenant('b', state)]).toEqual([
      [{ ids: [1, 2, 3], logged: 0 }],
      [{ ids: [2, 3, 9], logged: 3 }],
    ]);
  });

  test('a cursor serves its own tenant only', async () => {
    const request = { size: 1, orders: [{ column: 'mood' }] };
    const { endCursor: after } = await server.page('notes', 'endCursor', request, { org: 'b' });
    expect(await server.records('notes', 'id', { ...request, after }, { org: 'b' })).toEqual([{ id: 2 }]);
    await expect(server.page('notes', 'total', { ...request, after }, { org: 'a' })).rejects.toThrow('not a cursor');
  });

  test.each([
    [undefined],
    [''],
    ['B'],
    ['nobody'],
    ['empty'],
    [['b']],
    [{}],
    [true],
    ['b\0'],
    ['b" --'],
    ['constructor'],
    [`${LONG}y`],
  ])('the claim %j reads and writes nothing', async (org) => {
    for (const query of [
      '{ notes { total } }',
      '{ note(key: {id: 2}) { id } }',
      'mutation { deleteNote(key: {id: 2}) { __typename } }',
    ])
      expect((await server.ask(query, { claims: { org } })).errors[0].extensions.code).toBe('FORBIDDEN');
    expect(
      (await server.ask('{ lists { fields { choices { label } } } }', { claims: { org } })).errors,
    ).toBeUndefined();
  });

  test('init --update reads the tables that the types come from', async () => {
    await inTenant('a', 'alter table note add extra text');
    writeFileSync(file, setups[kind].text);
    const { status } = spawnSync(process.execPath, ['dist/cli/main.js', 'init', '--update', '--out', file], {
      env: setups[kind].env,
    });
    expect(status).toBe(0);
    expect(readFileSync(file, 'utf8')).toMatch(/#.*\bextra\b/);
  });

  test('the encrypt command reaches every tenant', async () => {
    for (const org of 'ab') await inTenant(org, "update note set secret = 'plain' where id = 3");
    const { status } = spawnSync(process.execPath, ['dist/cli/main.js', 'encrypt', '--config', file], {
      env: setups[kind].env,
    });
    expect(status).toBe(0);
    for (const org of 'ab')
      expect(await server.records('notes', 'secret', {}, { org })).toContainEqual({ secret: 'plain' });
  });
});

test('a table that is named with another schema is shared, and may be public', async () => {
  const text = config(BY_SCHEMA).replace(
    'lists:',
    '  Country: { table: public.country, fields: [id] }\nlists:\n  countries: { type: Country, public: true }',
  );
  const server = await serve(text, setups.schema.env);
  expect(await server.records('countries', 'id')).toEqual([{ id: 7 }]);
  expect((await problems(text.replace('public.country', 'country'), setups.schema.env)).join()).toContain(
    'Did you mean "public.country"',
  );
});

test.each([
  ['schema', (text: string) => text.replace('$schema.', 'ORG_A .'), 'Every tenant would read "org_a"'],
  [
    'schema',
    (text: string) => text.replace('tags: { type: Tag, record', 'tags: { public: true, type: Tag, record'),
    'cannot be public',
  ],
  [
    'schema',
    (text: string) => text.replace('types:', 'types:\n  All: { table: org_b.note, fields: [id] }'),
    'both shared and',
  ],
  ['schema', (text: string) => `${text}prepare: true`, 'no statement is prepared'],
  ['schema', (text: string) => text.replace("'org_{}'", 'org_a'), 'Put {} where the claim goes'],
  ['schema', (text: string) => text.replace(', template: org_a', ''), 'needs either'],
  ['schema', (text: string) => text.replace(/^auth.*/m, ''), 'needs to know the caller'],
  [
    'database',
    (text: string) => text.replace('tags: { type: Tag, record', 'tags: { public: true, type: Tag, record'),
    'cannot be public',
  ],
  ['database', (text: string) => text.replace('c: second', 'c: third'), 'There is no database "third"'],
  ['database', (text: string) => text.replace('table: tag,', 'table: tag, database: second,'), "is a tenant's"],
])('%s routing %# is refused at the start', async (kind, change, message) => {
  expect((await problems(change(setups[kind].text), setups[kind].env)).join()).toContain(message);
});

test('routed databases must be alike, and one that is down later stops no other', async () => {
  const { text, env, inTenant } = setups.database;
  const server = await serve(text, env);
  await inTenant('b', 'alter table note alter title type int using 0');
  expect(await problems(text, env)).toEqual([
    expect.stringContaining('In the database "second", the field title is not as in "first"'),
  ]);
  await inTenant('b', 'alter table note drop title');
  expect(await problems(text, env)).toEqual([
    expect.stringContaining('In the database "second": "note" has no column "title"'),
  ]);

  const name = new URL(env.SECOND).pathname.slice(1);
  await inTenant('a', `drop database ${name} with (force)`);
  await expect(server.page('notes', 'total', {}, { org: 'b' })).rejects.toThrow('DATABASE_UNAVAILABLE');
  expect(await server.page('notes', 'total', {}, { org: 'a' })).toEqual({ total: 3 });
  expect(await (await fetch(new URL('/readyz', server.url))).json()).toEqual({
    status: 'ok',
    databases: { first: { primary: 'up' }, second: { primary: 'down' } },
  });
});
