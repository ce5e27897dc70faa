import { randomBytes } from 'node:crypto';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { database, JWT_SECRET, problems, serve } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';
import { startPgBouncer } from '../production/support/pgbouncer.js';
import { describeWithPooler, kept } from '../run/support.js';
import type { TestDatabase } from '../support/database.js';
import { behind, outcomeOf } from './support.js';

const role = `writer_${randomBytes(6).toString('hex')}`;
let main: TestDatabase;
let env: Record<string, string>;
beforeAll(async () => {
  main = await database(`
    create role ${role} login password 'writer';
    create table note(id serial primary key, title text not null, n int, gone boolean, at timestamptz, doc jsonb, twice int generated always as (n * 2) stored);
    create table reply(id int primary key, note_id int references note, gone boolean);
    create table scrap(id int primary key, n int);
    create table draft(id int generated always as identity primary key, title text, secret text, other text);
    create view tally as select n, count(*) as total from note group by n;
    create unique index on draft(secret) where other is null;
    create table ruled(id int primary key, title text, loud text);
    create rule no_insert as on insert to ruled where new.id < 0 do instead nothing;
    create rule no_update as on update to ruled do instead nothing;
    create view over_ruled as select * from ruled;
    create view doubled as select id, title, twice as loud from note;
    create table published(id int, title text, loud text); create publication changes for table published;
    create view shouted as select id, title, upper(title) as loud from note;
    create view joined as select n.id, n.title, r.loud from note n left join ruled r using (id);
    create function keep() returns trigger language plpgsql as 'begin return coalesce(new, old); end';
    create trigger keep instead of update or delete on joined for each row execute function keep();
    create extension postgres_fdw; create server nowhere foreign data wrapper postgres_fdw options (updatable 'false');
    create foreign table fixed(id int, title text, loud text) server nowhere;
    create table folder(id int primary key, tenant text);
    create table paper(id int primary key, tenant text not null default current_setting('app.tenant'), title text, folder_id int references folder, is_final boolean default false);
    alter table folder enable row level security;
    alter table paper enable row level security;
    create policy own on folder using (tenant = current_setting('app.tenant'));
    create policy own on paper using (tenant = current_setting('app.tenant'));
    create policy editable on paper as restrictive for update using (not is_final);
    create policy deletable on paper as restrictive for delete using (not is_final);
    insert into scrap values (1), (2);
    insert into folder values (1, 'n'), (2, 's');
    insert into paper values (1, 'n', 'ours', null, false), (2, 's', 'theirs', null, false), (3, 'n', 'final', null, true);
    grant select on note, reply, folder to ${role};
    grant select, delete on scrap to ${role};
    grant select (id, title, secret), insert (title, secret), update (secret) on draft to ${role};
    grant all on paper to ${role};`);
  env = { DATABASE_URL: main.url, JWT_SECRET };
});
const asRole = () => ({ DATABASE_URL: Object.assign(new URL(main.url), { username: role, password: 'writer' }).href });

const noteFile = (type: string, list: string, fields = 'id, title, n, twice') => `version: 1
types:
  Note:
    table: note
    fields: { ${fields} }
    ${type}
  Reply: { table: reply, softDelete: { column: gone, active: false }, fields: [id] }
lists:
  notePage:
    type: Note
    record: note
    ${list}
`;

describe('a wrong file is told at its line', () => {
  test.each([
    ['', 'writes: { create: { fields: [titel] } }', 12, 'Did you mean "title"'],
    ['', 'writes: { create: { fields: [n] } }', 12, 'needs the column "title"'],
    ['', 'writes: { update: { fields: [twice] } }', 12, 'computed by the database'],
    ['', 'writes: { update: { fields: [id] } }', 12, 'part of the key'],
    ['', 'writes: { update: { add: [title] } }', 12, 'not a plain number'],
    ['', 'writes: { update: {} }', 12, 'nothing to write'],
    ['', 'writes: { upsert: { on: [title], fields: [title] } }', 12, 'no unique index'],
    ['', 'writes: { restore: {} }', 12, 'no "softDelete"'],
    ['', 'writes: { where: { atMost: 5 } }', 12, 'extends "update" and "delete"'],
    ['', 'writes: { delete: { roles: [admin] } }', 12, 'auth'],
    ['', 'writes: { remove: {} }', 12, 'remove'],
    ['version: n', 'writes: { update: { fields: [n] } }', 12, 'is the version'],
    ['version: title', '', 6, 'an integer or a timestamp'],
    ['version: nope', '', 6, 'nope'],
    ['fill: { n: { on: create, value: now } }', '', 6, 'cannot hold "now"'],
    ['fill: { n: { on: create, generate: snowflake } }', '', 6, 'cannot hold a snowflake'],
    ['fill: { n: { on: create } }', '', 6, 'exactly one'],
    ['softDelete: { column: n, active: 1 }', 'writes: { delete: {} }', 12, 'Add "deleted"'],
    ['softDelete: { column: n, active: 1, deleted: 1 }', '', 6, 'must differ'],
  ])('%s %s', async (type, list, line, words) => {
    const lines = await problems(noteFile(type, list), env);
    expect(lines.filter((each) => each.startsWith(`${line}:`)).join() || lines).toEqual(expect.stringContaining(words));
  });

  test.each([
    ['title', '', 'must be among its fields'],
    ['id, title: { rules: { min: 1 } }', '', 'is for numbers'],
    ['id, title: { rules: { pattern: "(" } }', '', 'regular expression'],
    ['id, title: { writeOnly: true }', 'filters: { title: all }', 'write-only'],
    ['id, title: { writeOnly: true }', 'keyword: [title]', 'write-only'],
    ['id, title: { writeOnly: true }', 'orders: [title]', 'write-only'],
    ['id, title: { writeOnly: true }', 'facets: [title]', 'write-only'],
  ])('fields: %s %s', async (fields, list, words) => {
    expect((await problems(noteFile('', list, fields), env)).join()).toContain(words);
  });

  test.each([
    'update: { fields: [part] }',
    'update: { fields: [replyCount] }',
    'update: { add: [replyCount] }',
    'create: { fields: [title, part] }',
  ])('a computed field in %s', async (writes) => {
    const fields =
      'id, title, part: { column: doc, json: [a], as: text }, replyCount: { aggregate: { relation: replies, fn: COUNT } }';
    const type = 'relations: { replies: { type: Reply, foreignColumn: note_id } }';
    expect((await problems(noteFile(type, `writes: { ${writes} }`, fields), env)).join()).toMatch(/12:.*computed/);
  });

  test('a view that PostgreSQL cannot change', async () => {
    const file = `version: 1
types: { Tally: { table: tally, key: n, fields: [n, total] } }
lists: { tallyPage: { type: Tally, record: tally, writes: { delete: {} } } }`;
    expect((await problems(file, env)).join()).toMatch(/^3:.*PostgreSQL cannot/);
  });

  test.each([
    ['joined', 'update: { fields: [title] }', /cannot lock the rows of the view "joined".*outer join/],
    ['shouted', 'update: { fields: [loud] }', /cannot set "?loud"? through the view "shouted"/],
    ['shouted', 'create: { fields: [id, loud] }', /cannot set "?loud"? through the view "shouted"/],
    ['ruled', 'create: { fields: [id, title] }', /DO INSTEAD rule on the table "ruled" keeps INSERT/],
    ['ruled', 'update: { fields: [title] }', /DO INSTEAD rule on the table "ruled" keeps UPDATE/],
    ['over_ruled', 'create: { fields: [id, title] }', /rule on the view "over_ruled" or its table keeps INSERT/],
    ['doubled', 'update: { fields: [loud] }', /cannot set "?loud"? through the view "doubled"/],
    ['published', 'delete: {}', /cannot run DELETE on the table "published".*REPLICA IDENTITY FULL/],
    ['fixed', 'delete: {}', /cannot run DELETE on the foreign table "fixed"/],
  ])('%s cannot take %s', async (table, writes, reason) => {
    const file = `version: 1
types: { Row: { table: ${table}, key: id, fields: [id, title, loud] } }
lists: { rowPage: { type: Row, record: row, writes: { ${writes} } } }`;
    expect((await problems(file, env)).join()).toMatch(reason);
  });

  test("an upsert needs SELECT on the columns of its index's condition", async () => {
    const file = `version: 1
types: { Draft: { table: draft, fields: [id, title, secret] } }
lists: { draftPage: { type: Draft, record: draft, writes: { upsert: { on: [secret], fields: [secret] } } } }`;
    expect((await problems(file, asRole())).join()).toMatch(/lacks SELECT on "draft" \("?other"?\)/);
  });

  test('a node that is out of range', async () => {
    process.env.QUERYGATE_NODE_ID = '1024';
    const file = noteFile('fill: { title: { on: create, generate: snowflake } }', '');
    const lines = await problems(file, env).finally(() => delete process.env.QUERYGATE_NODE_ID);
    expect(lines.join()).toContain('QUERYGATE_NODE_ID must be a whole number from 0 to 1023');
  });
});

test('a view that cannot be locked takes a delete', async () => {
  const file = `version: 1
types: { Row: { table: joined, key: id, fields: [id] } }
lists: { rowPage: { type: Row, record: row, writes: { delete: {} } } }`;
  const { ask } = await serve(file, env);
  await main.query("insert into note(id, title) values (-1, 'a')");
  expect(await ask('mutation { deleteRow(key: {id: -1}) { id } }')).toEqual({ data: { deleteRow: { id: -1 } } });
});

test('a rule that is added while serving gives a typed error', async () => {
  await main.query('create table late(id int primary key)');
  const file = `version: 1
types: { Row: { table: late, fields: [id] } }
lists: { rowPage: { type: Row, record: row, writes: { create: { fields: [id] } } } }`;
  const { ask } = await serve(file, env);
  await main.query('create rule late as on insert to late do instead nothing');
  expect(outcomeOf(await ask('mutation { createRow(values: {id: 1}) { id } }'))).toBe('FORBIDDEN');
});

test('running the SQL that check prints is enough for every write to work', async () => {
  const file = noteFile(
    'audit: Note Log\n    softDelete: { column: at, active: null }\n    relations: { replies: { type: Reply, foreignColumn: note_id, onDelete: cascade } }',
    'writes: { create: { fields: [title] }, update: { add: [n] }, delete: {}, purge: {} }',
  );
  const ran: string[] = [];
  for (let round = 0; round < 5; round++) {
    const lines = await problems(file, asRole()).catch(() => []);
    const statements = [...new Set(lines.join('\n').match(/(?:GRANT|CREATE TABLE) .*?;/g))];
    ran.push(...statements);
    await main.query(statements.join('\n'));
  }
  expect(ran.map((sql) => /^\w+ \w+/.exec(sql)![0])).toEqual(
    expect.arrayContaining(['CREATE TABLE', 'GRANT INSERT', 'GRANT USAGE', 'GRANT UPDATE', 'GRANT DELETE']),
  );
  const { ask } = await serve(file, asRole());
  expect(outcomeOf(await ask('mutation { createNote(values: {title: "a"}) { id } }'))).toBe('OK');
  await main.query('insert into reply values (1, 1, false)');
  const rest =
    'updateNote(key: {id: 1}, add: {n: 1}) { id } deleteNote(key: {id: 1}) { id } purgeNote(key: {id: 1}) { id }';
  expect(await ask(`mutation { ${rest} }`)).not.toHaveProperty('errors');
  expect((await main.query('select action from "Note Log" order by id')).map(({ action }) => action)).toEqual([
    'create',
    'update',
    'delete',
    'purge',
  ]);
});

describe('a role with the least grants', () => {
  let server: Served;
  beforeAll(async () => {
    const file = `version: 1
types:
  Scrap: { table: scrap, fields: [id] }
  Draft: { table: draft, fields: { id, title, secret: { writeOnly: true } } }
lists:
  scrapPage: { type: Scrap, record: scrap, writes: { delete: {} } }
  draftPage: { type: Draft, record: draft, writes: { create: { fields: [title, secret] }, update: { fields: [secret] } } }`;
    server = await serve(file, asRole());
  });

  test('deletes without UPDATE, and notices a change that came in between', async () => {
    const remove = () => server.ask('mutation { deleteScrap(key: {id: 1}) { id } }');
    expect(outcomeOf(await behind(main, 'update scrap set n = 1', remove))).toBe('STALE_VERSION');
    expect(await remove()).toEqual({ data: { deleteScrap: { id: 1 } } });
  });

  test('writes with grants on some columns', async () => {
    const create = 'createDraftMany(values: [{secret: "a"}, {title: "b"}]) { id }';
    const update =
      'updateDraftMany(changes: [{key: {id: 1}, values: {secret: "c"}}, {key: {id: 2}, values: {secret: "d"}}]) { id }';
    expect(await server.ask(`mutation { ${create} ${update} }`)).not.toHaveProperty('errors');
    expect(await main.query('select secret from draft order by id')).toEqual([{ secret: 'c' }, { secret: 'd' }]);
  });
});

const SECURED = `version: 1
auth:
  jwt: { secretEnv: JWT_SECRET }
  rowLevelSecurity: { role: ${role}, settings: { app.tenant: tenant } }
types:
  Paper: { table: paper, fields: [id, tenant, title, folderId] }
  Folder: { table: folder, fields: [id] }
lists:
  folderPage: { type: Folder }
  paperPage:
    type: Paper
    record: paper
    writes:
      create: { fields: [id, tenant, title, folderId] }
      upsert: { on: [id], fields: [id, title] }
      update: { fields: [tenant, title] }
      delete: {}
`;

describe('under row-level security', () => {
  let server: Served;
  beforeAll(async () => void (server = await serve(SECURED, env)));

  test.each([
    [
      'createPaper(values: {id: 4, folderId: 1}) { id } updatePaper(key: {id: 4}, values: {title: "x"}) { id } deletePaper(key: {id: 4}) { id }',
      'OK',
    ],
    ['createPaper(values: {id: 5, tenant: "s"}) { id }', 'scope.outside'],
    ['createPaper(values: {id: 5, folderId: 2}) { id }', 'reference.unknown'],
    ['updatePaper(key: {id: 1}, values: {tenant: "s"}) { id }', 'scope.outside'],
    ['updatePaper(key: {id: 2}, values: {title: "x"}) { id }', 'NOT_FOUND'],
    ['deletePaper(key: {id: 2}) { id }', 'NOT_FOUND'],
    ['updatePaper(key: {id: 3}, values: {title: "x"}) { id }', 'NOT_FOUND'],
    ['deletePaper(key: {id: 3}) { id }', 'NOT_FOUND'],
    ['upsertPaperMany(values: [{id: 1, title: "x"}, {id: 6}]) { id }', 'OK'],
    ['upsertPaperMany(values: [{id: 7}, {id: 2, title: "x"}]) { id }', 'unique.conflict'],
  ])('%s is %s', async (fields, outcome) => {
    expect(outcomeOf(await server.ask(`mutation { ${fields} }`, { claims: { tenant: 'n' } }))).toBe(outcome);
  });
});

describeWithPooler('behind PgBouncer', () => {
  test('tenants that share its connections each write their own rows', async () => {
    const pooler: any = await kept(startPgBouncer(main.url));
    const { ask, stop } = await serve(SECURED, { ...env, DATABASE_URL: pooler.url });
    const replies = Array.from({ length: 20 }, async (_, index) => {
      const [id, tenant] = [100 + index, `t${index % 3}`];
      const fields = `createPaper(values: {id: ${id}}) { id } updatePaper(key: {id: ${id}}, values: {title: "x"}) { tenant }`;
      expect(await ask(`mutation { ${fields} }`, { claims: { tenant } })).toEqual({
        data: { createPaper: { id }, updatePaper: { tenant } },
      });
    });
    await Promise.all(replies).finally(stop);
  });
});
