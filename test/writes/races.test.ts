import { beforeAll, beforeEach, expect, test } from '@jest/globals';
import { database, JWT_SECRET, serve } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';
import type { TestDatabase } from '../support/database.js';
import { behind, holding, outcomeOf, untilWaiting } from './support.js';

const SCHEMA = `
  create table folder(id int primary key, tenant text not null, gone boolean not null default false);
  create table doc(id int primary key, folder_id int references folder, tenant text not null, gone boolean not null default false);
  create table shelf(id int primary key);
  create table book(id int primary key, shelf_id int references shelf not enforced);
  create table book_shelf(book_id int references book, shelf_id int references shelf not enforced, primary key (book_id, shelf_id));
  create table stamp(id int primary key, folder_id int references folder deferrable initially deferred)`;
const DATA = `
  truncate folder, doc, shelf, book, book_shelf, stamp;
  insert into folder values (1, 'n'); insert into doc values (1, 1, 'n', false), (2, 1, 'n', true);
  insert into shelf values (1); insert into book values (1)`;
const CONFIG = `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Folder:
    table: folder
    scope: &own [{ column: tenant, claim: tenant }]
    softDelete: &flag { column: gone, active: false }
    fields: [id]
    relations: { docs: { type: Doc, foreignColumn: folder_id, onDelete: cascade } }
  Doc: { table: doc, scope: *own, softDelete: *flag, fields: [id] }
  Shelf: { table: shelf, fields: [id] }
  Book: { table: book, fields: [id, shelfId], relations: { shelves: { type: Shelf, through: book_shelf } } }
  Stamp: { table: stamp, fields: [id, folderId] }
lists:
  folderPage: { type: Folder, record: folder, writes: { delete: {} } }
  docPage: { type: Doc, record: doc, writes: { restore: {} } }
  bookPage: { type: Book, record: book, writes: { create: { fields: [id, shelfId] }, update: { fields: [shelfId, shelves] } } }
  stampPage: { type: Stamp, record: stamp, writes: { create: { fields: [id, folderId] } } }
`;

let stored: TestDatabase, server: Served;
beforeAll(async () => {
  stored = await database(SCHEMA);
  server = await serve(CONFIG, { DATABASE_URL: stored.url, JWT_SECRET });
});
beforeEach(() => stored.query(DATA));

const write = async (field: string) =>
  outcomeOf(await server.ask(`mutation { ${field} { id } }`, { claims: { tenant: 'n' } }));
const liveDocs = async () => (await stored.query('select id from doc where not gone order by id')).map(({ id }) => id);

test.each([
  'createBook(values: { id: 2, shelfId: 1 })',
  'updateBook(key: { id: 1 }, values: { shelfId: 1 })',
  'updateBook(key: { id: 1 }, values: { shelves: [{ id: 1 }] })',
])('behind the delete of a row that a NOT ENFORCED key points at, %s stores no orphan', async (field) => {
  expect(await behind(stored, 'delete from shelf', () => write(field))).toBe('reference.unknown');
});

test.each(['restoreDoc(key: { id: 2 })', 'createStamp(values: { id: 1, folderId: 1 })'])(
  "behind its parent's soft delete, %s is refused",
  async (field) => {
    const softDelete = 'select from folder for update; update folder set gone = true';
    expect(await behind(stored, softDelete, () => write(field))).toBe('reference.unknown');
  },
);

test('a cascade takes a child that was restored while it waited', async () => {
  const restore = 'update doc set gone = false';
  expect(await behind(stored, restore, () => write('deleteFolder(key: { id: 1 })'))).toBe('OK');
  expect(await liveDocs()).toEqual([]);
});

test('a cascade leaves a child that moved to another tenant while it waited', async () => {
  const move = "update doc set tenant = 's' where id = 1";
  expect(await behind(stored, move, () => write('deleteFolder(key: { id: 1 })'))).toBe('reference.used');
  expect(await liveDocs()).toEqual([1]);
});

test('of a restore and a cascade that race, the restore leaves no live row under a deleted parent', async () => {
  const outcomes = await holding(stored, 'select from doc for update', async (commit) => {
    const racing = [write('restoreDoc(key: { id: 2 })'), write('deleteFolder(key: { id: 1 })')];
    await untilWaiting(stored, 2);
    await commit();
    return Promise.all(racing);
  });
  expect([outcomes, await liveDocs()]).toEqual([['reference.unknown', 'OK'], []]);
});
