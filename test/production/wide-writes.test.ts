import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { createDatabase } from '../support/database.js';
import { startCommand } from './support/command.js';

// The command runs under a 256 MB heap. The documents hold 300 MB of text.
const DOCS = 3000;
const TICKS = 100_000;
const OWNER = "'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'";
const OWNERS = Array.from({ length: 60 }, (_, index) => `owner${index}`);
const SCHEMA = `
  create table log(at timestamptz, actor text, type text, key jsonb, action text, changes jsonb);
  create table folder(id int primary key);
  create table doc(id int primary key, folder_id int references folder, n int not null default 0, body text, meta jsonb, gone boolean not null default false);
  create table tick(id int primary key, n int not null default 0, gone boolean not null default false);
  create table owner(id uuid primary key); insert into owner values (${OWNER});
  create unlogged table tagged(id int primary key, n int, ${OWNERS.map((name) => `${name} uuid default ${OWNER}`).join()});
  insert into tagged(id) select generate_series(1, ${TICKS / 2});
  ${OWNERS.map((name) => `alter table tagged add foreign key (${name}) references owner;`).join('')}
  insert into folder values (1);
  insert into doc(id, folder_id, body, meta)
    select id, 1, repeat('x', 90000), to_jsonb(repeat('y', 10000)) from generate_series(1, ${DOCS}) id;
  insert into tick(id) select generate_series(1, ${3 * TICKS}); analyze`;
const CONFIG = `version: 1
types:
  Folder: { table: folder, fields: [id], relations: { docs: { type: Doc, foreignColumn: folder_id, onDelete: cascade } } }
  Doc: { table: doc, audit: log, softDelete: &flag { column: gone, active: false }, fields: [id, n, body, meta] }
  Tick: { table: tick, audit: log, softDelete: *flag, fields: [id, n] }
  Tagged: { table: tagged, fields: [id, n] }
lists:
  taggedPage:
    type: Tagged
    record: tagged
    timeoutMs: 60000
    filters: { id: all }
    writes: { update: { add: [n] }, where: { atMost: ${TICKS} } }
  folderPage: { type: Folder, record: folder, timeoutMs: 60000, writes: { delete: {} } }
  docPage:
    type: Doc
    record: doc
    timeoutMs: 60000
    filters: { id: all }
    writes: { update: { fields: [body], add: [n] }, delete: {}, where: { atMost: ${DOCS} } }
  tickPage:
    type: Tick
    record: tick
    timeoutMs: 60000
    filters: { id: all }
    writes: { update: { add: [n] }, where: { atMost: ${TICKS} } }
`;

const folder = mkdtempSync(join(tmpdir(), 'querygate-wide-'));
let database, server;
beforeAll(async () => {
  database = await createDatabase(SCHEMA);
  writeFileSync(join(folder, 'querygate.yaml'), CONFIG);
  server = await startCommand(['serve'], { cwd: folder, env: { DATABASE_URL: database.url } });
});
beforeEach(() => database.query('truncate log; update doc set gone = false where gone'));
afterAll(async () => {
  await server?.stop();
  await database?.drop();
  rmSync(folder, { recursive: true });
});

const write = async (field: string) => (await server.post({ query: `mutation { done: ${field} }` })).data?.done;
const between = (low: number, high: number) =>
  `query: { filters: [{ field: "id", op: BETWEEN, value: [${low}, ${high}] }] }, atMost: ${high - low + 1}`;
const audited = async (changes: string) =>
  (await database.query(`select count(distinct key)::int from log where ${changes}`))[0].count;

test('an audited bulk update reads no column that it leaves alone', async () => {
  expect(await write(`updateDocWhere(${between(1, DOCS)}, add: { n: 1 }) { count }`)).toEqual({ count: DOCS });
  expect(await audited(`changes = '{"n": [0, 1]}'`)).toBe(DOCS);
});

test('nor does a bulk soft delete', async () => {
  expect(await write(`deleteDocWhere(${between(1, DOCS)}) { count }`)).toEqual({ count: DOCS });
  expect(await audited("action = 'delete'")).toBe(DOCS);
});

test('a bulk update holds no foreign key that it leaves alone', async () => {
  const count = TICKS / 2;
  expect(await write(`updateTaggedWhere(${between(1, count)}, add: { n: 1 }) { count }`)).toEqual({ count });
});

test('three bulk updates of the most rows run at once', async () => {
  const writes = [0, 1, 2].map((part) =>
    write(`updateTickWhere(${between(part * TICKS + 1, (part + 1) * TICKS)}, add: { n: 1 }) { count }`),
  );
  expect(await Promise.all(writes)).toEqual(Array(3).fill({ count: TICKS }));
  expect(await audited(`changes = '{"n": [0, 1]}'`)).toBe(3 * TICKS);
});

test('long values that change, or that a cascade removes, reach the audit whole', async () => {
  const half = DOCS / 2;
  expect(await write(`updateDocWhere(${between(1, half)}, values: { body: "new" }) { count }`)).toEqual({
    count: half,
  });
  expect(await write('deleteFolder(key: { id: 1 }) { id }')).toEqual({ id: 1 });
  expect(await audited("length(changes -> 'body' ->> 0) = 90000")).toBe(DOCS);
});
