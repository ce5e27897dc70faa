import { expect, test } from '@jest/globals';
import { adviseIndexes } from '../../src/index.js';
import { JWT_SECRET, database, serve } from '../config/helpers.js';
import { watchStatements } from '../support/rule-plans.js';

const CONFIG = `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Note: { table: note, fields: [id, title], audit: audit_log, history: {} }
  Memo: { table: note, fields: [id, title], audit: audit_log, history: {} }
lists: { notes: { type: Note }, memos: { type: Memo } }`;

test.each([
  ['jsonb', '("type", "key")'],
  ['text', '("type", "key")'],
  ['json', '("type", ("key"::jsonb))'],
])('histories with a %s key share one index on their audit table, and are planned on it', async (type, keys) => {
  const db = await database(`create table note (id int primary key, title text);
    create table audit_log (id bigint generated always as identity primary key, at timestamptz not null, actor text,
      type text not null, key ${type} not null, action text not null, changes jsonb not null);
    insert into note values (1, 'One');
    insert into audit_log (at, type, key, action, changes)
      select now(), 'Note', jsonb_build_object('id', n % 4000)::${type}, 'update', '{}' from generate_series(1, 12000) n;
    analyze`);
  const { application, records } = await serve(CONFIG, { DATABASE_URL: db.url, JWT_SECRET });
  const advise = () => adviseIndexes({ schema: application.schema, orm: application.databases.map(({ orm }) => orm) });
  const { indexes } = await advise();
  expect(indexes.map(({ uses, statements }) => [uses, statements[0]])).toEqual([
    [
      ['Note', 'Memo'].map((owner) => ({ kind: 'history', owner })),
      `CREATE INDEX CONCURRENTLY "audit_log_type_key_idx" ON "public"."audit_log" ${keys}`,
    ],
  ]);
  for (const sql of indexes.flatMap(({ statements }) => statements)) await db.query(sql);
  expect(await advise()).toEqual({ indexes: [] });

  const sent = await watchStatements(application);
  expect(await records('notes', 'history { total }', {}, { sub: 'ann' })).toEqual([{ history: { total: 3 } }]);
  const { text, values } = sent.at(-1) ?? {};
  const plan = (await db.query(`explain ${text}`, values)).map((row) => row['QUERY PLAN']).join('\n');
  expect(plan).toContain('audit_log_type_key_idx');
  expect(plan).not.toContain('Seq Scan on audit_log');
});
