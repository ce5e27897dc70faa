// A rule is tested under the row's lock, so a write that had to wait sees what the other one did.
import { beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { database, JWT_SECRET, serve } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';
import type { TestDatabase } from '../support/database.js';
import { behind, holding, outcomeOf, untilWaiting } from '../writes/support.js';

const SCHEMA = `
  create table folder(id int primary key);
  create table doc(id serial primary key, folder_id int references folder, owner text not null default 'ann', title text,
    status text not null default 'draft', gone boolean not null default false);
  create table hold(doc_id int primary key references doc)`;
const DATA = `
  truncate folder, doc, hold;
  insert into folder values (1); insert into doc(id, folder_id) values (1, 1), (2, 1);
  insert into doc(id, gone) values (3, true)`;

const configWith = (rule: string) => `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Folder: { table: folder, fields: [id], relations: { docs: { type: Doc, foreignColumn: folder_id, onDelete: cascade } } }
  Hold: { table: hold, fields: [docId] }
  Doc:
    table: doc
    softDelete: { column: gone, active: false }
    named: { open: ${rule} }
    # With no rule after an update, only the test before it can refuse.
    policy: { read: { field: owner, op: EQ, claim: sub }, write: open, afterUpdate: true }
    fields: [id, title, status]
    relations: { holds: { type: Hold, foreignColumn: doc_id, private: true } }
lists:
  folderPage: { type: Folder, record: folder, writes: { update: { fields: [], children: { docs: { fields: [title] } } }, delete: {} } }
  docPage:
    type: Doc
    record: doc
    filters: { id: all }
    writes:
      update: { fields: [title, status] }
      upsert: { on: [id], fields: [id, title] }
      delete: {}
      restore: {}
      purge: {}
      where: { atMost: 9 }
      actions: { submit: { allow: open, set: { status: { value: submitted } } } }
`;

const BOTH = 'query: { filters: [{ field: "id", op: IN, value: [1, 2] }] }, atMost: 2';
/** Each write, and what it gives if the row has gone out of the caller's sight. */
const WRITES = [
  ['updateDoc(key: { id: 2 }, values: { title: "x" }) { id }', 'NOT_FOUND'],
  ['deleteDoc(key: { id: 2 }) { id }', 'NOT_FOUND'],
  ['restoreDoc(key: { id: 3 }) { id }', 'NOT_FOUND'],
  ['purgeDoc(key: { id: 3 }) { id }', 'NOT_FOUND'],
  ['submitDoc(key: { id: 2 }) { id }', 'NOT_FOUND'],
  ['submitDocMany(keys: [{ id: 1 }, { id: 2 }]) { id }', 'NOT_FOUND'],
  [
    'updateDocMany(changes: [{ key: { id: 1 }, values: { title: "x" } }, { key: { id: 2 }, values: { title: "x" } }]) { id }',
    'NOT_FOUND',
  ],
  [`updateDocWhere(${BOTH}, values: { title: "x" }) { count }`, 'OK'],
  [`deleteDocWhere(${BOTH}) { count }`, 'OK'],
  ['upsertDocMany(values: [{ id: 2, title: "x" }]) { id }', 'unique.conflict'],
  ['updateFolder(key: { id: 1 }, values: { docs: [{ id: 1 }, { id: 2, title: "x" }] }) { id }', 'reference.unknown'],
  ['updateFolder(key: { id: 1 }, values: { docs: [{ id: 1 }] }) { id }', 'NOT_FOUND'],
  ['deleteFolder(key: { id: 1 }) { id }', 'reference.used'],
];

let stored: TestDatabase;
beforeAll(async () => {
  stored = await database(SCHEMA);
});
beforeEach(() => stored.query(DATA));

const contested = () => stored.query('select id, title, gone from doc where id > 1 order by id');

describe.each([
  {
    on: 'the row',
    rule: '{ field: status, op: EQ, value: draft }',
    close: "update doc set status = 'paid' where id > 1",
    open: "update doc set status = 'draft'",
  },
  {
    // PostgreSQL tests a row again after a wait, but its subqueries keep the old snapshot.
    on: 'related rows',
    rule: '{ all: [{ none: holds }, { field: status, op: NE, value: submitted }] }',
    close: 'select from doc where id > 1 for update; insert into hold values (2), (3)',
    open: 'select from doc where id > 1 for update; delete from hold',
  },
])('a rule on $on', ({ rule, close, open }) => {
  let server: Served;
  beforeAll(async () => {
    server = await serve(configWith(rule), { DATABASE_URL: stored.url, JWT_SECRET });
  });
  const write = async (field: string) =>
    outcomeOf(await server.ask(`mutation { ${field} }`, { claims: { sub: 'ann' } }));

  test.each(WRITES)('behind a write that breaks it, refuses %s', async (field) => {
    const before = await contested();
    expect(await behind(stored, close, () => write(field))).toBe('policy.denied');
    expect(await contested()).toEqual(before);
  });

  test.each(WRITES)('behind a write that mends it, allows %s', async (field) => {
    await stored.query(close);
    expect(await behind(stored, open, () => write(field))).toBe('OK');
  });

  test.each(WRITES)('behind a write that hides the row, %s leaves it alone', async (field, outcome) => {
    const before = await contested();
    expect(await behind(stored, "update doc set owner = 'bob' where id > 1", () => write(field))).toBe(outcome);
    expect(await contested()).toEqual(before);
  });

  test.each([
    'submitDoc(key: { id: 2 }) { id }',
    'updateDoc(key: { id: 2 }, values: { status: "submitted" }) { id }',
    `updateDocWhere(${BOTH}, values: { status: "submitted" }) { count }`,
  ])('lets only one of three racing %s through', async (field) => {
    const outcomes = await holding(stored, 'select from doc for update', async (commit) => {
      const racing = [write(field), write(field), write(field)];
      await untilWaiting(stored, 3);
      await commit();
      return Promise.all(racing);
    });
    expect(outcomes.toSorted()).toEqual(['OK', 'policy.denied', 'policy.denied']);
  });
});
