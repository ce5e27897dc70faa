import { expect, test } from '@jest/globals';
import { database, serve } from './helpers.js';

test('a role with single columns and no USAGE on a collation reads what it is granted', async () => {
  const created = await database(`
    create schema ext; create collation ext.ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
    create table doc(id int primary key, code text collate ext.ci, secret text); create table memo() inherits (doc);
    create table remark(id int primary key, doc_id int references doc, code text);
    insert into doc values (1, 'a'); insert into memo values (2, 'b'); insert into remark values (1, 1, 'A');
    create materialized view copy as select * from doc; create unique index on copy(id)`);
  const url = new URL(created.url);
  const role = `narrow_${url.pathname.slice(1)}`;
  Object.assign(url, { username: role, password: 'x' });
  await created.query(`create role ${role} login password 'x';
    grant select (id, code) on doc, copy to ${role}; grant select on remark to ${role}`);
  const config = `version: 1
types:
  Doc: { table: doc, fields: [id], relations: { remarks: { type: Remark, foreignColumn: code, references: code } } }
  Remark: { table: remark, fields: [id], relations: { doc: { type: Doc, column: doc_id } } }
  Copy: { table: copy, fields: [id] }
lists: { docs: { type: Doc }, copies: { type: Copy } }`;
  const warnedAfterReading = async () => {
    const served = await serve(config, { DATABASE_URL: url.href });
    expect(await served.records('docs', 'remarks { doc { id } }')).toEqual([
      { remarks: [{ doc: { id: 1 } }] },
      { remarks: [] },
    ]);
    expect(await served.records('copies', 'id')).toEqual([{ id: 1 }, { id: 2 }]);
    return served.application.warnings?.filter(({ kind }) => kind === 'systemColumns').map(({ subject }) => subject);
  };
  expect(await warnedAfterReading()).toEqual(['types.Doc', 'types.Copy']);
  await created.query(`grant select (tableoid, ctid) on doc, copy to ${role}`);
  expect(await warnedAfterReading()).toEqual([]);
});

test('a formula that fails on a later page is not blamed on the cursor', async () => {
  const { url } = await database(`
    create table item(id int primary key, size text); insert into item values (1, '1'), (2, '2'), (3, 'large')`);
  const served = await serve(
    `version: 1
types: { Item: { table: item, fields: { id: , size: { formula: $row.size::int } } } }
lists: { items: { type: Item } }`,
    { DATABASE_URL: url },
  );
  const { endCursor } = await served.page('items', 'endCursor', { size: 1 });
  await expect(served.records('items', 'size', { after: endCursor })).rejects.toThrow(/^INTERNAL_SERVER_ERROR/);
});

test('children are found by their index, also where the link is converted to match its key', async () => {
  const created = await database(`
    create table owner(id int primary key, amount numeric unique, code char(6) unique, word varchar(6) unique);
    create table item(id int primary key, amount int, code varchar(6), word char(6));
    alter table item add foreign key (amount) references owner(amount),
      add foreign key (code) references owner(code), add foreign key (word) references owner(word);
    create index on item(amount); create index on item(code); create index on item(word);
    set session_replication_role = replica;
    insert into owner select n, n, n, n from generate_series(1, 50000) n; insert into item select * from owner;
    analyze owner, item`);
  const served = await serve(
    `version: 1
types:
  Owner:
    table: owner
    fields: [id]
    relations:
      amount: { type: Item, foreignColumn: amount }
      code: { type: Item, foreignColumn: code }
      word: { type: Item, foreignColumn: word }
  Item: { table: item, fields: [id] }
lists: { owners: { type: Owner } }`,
    { DATABASE_URL: created.url },
  );
  const items = [{ id: 1 }];
  expect(await served.records('owners', 'amount { id } code { id } word { id }', { size: 1 })).toEqual([
    { amount: items, code: items, word: items },
  ]);
  // A backend reports its scans when it ends.
  const others = `from pg_stat_activity
    where datname = current_database() and backend_type = 'client backend' and pid <> pg_backend_pid()`;
  await created.query(`select pg_terminate_backend(pid, 30000) ${others}`);
  expect(
    await created.query(
      `select seq_tup_read::int, idx_scan >= 3 as indexed from pg_stat_user_tables where relname = 'item'`,
    ),
  ).toEqual([{ seq_tup_read: 0, indexed: true }]);
});
