import { writeFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { database, file } from '../config/helpers.js';
import { runCommand } from '../production/support/command.js';

const SQL = `create table note (id int primary key, title text);
  insert into note select n, 'note ' || n from generate_series(1, 12000) n; analyze`;
const CONFIG = `version: 1
types: { Note: { table: note, fields: [id, title] } }
lists: { notes: { type: Note, filters: { title: [LIKE] } } }`;

const advise = (env: object, ...args: string[]) => runCommand(['advise', '--config', file, ...args], { env });

test('it prints a script and exits with 2, then with 0 once that has run', async () => {
  const db = await database(SQL);
  const env = { DATABASE_URL: db.url };
  writeFileSync(file, CONFIG);
  const first = await advise(env);
  expect(first).toEqual({
    code: 2,
    stderr: '',
    stdout: `-- 1 index is missing, most costly first. Run this outside a transaction.

CREATE EXTENSION IF NOT EXISTS pg_trgm;

-- public.note, about 12,000 rows. No index serves:
--   notes: filter title
CREATE INDEX CONCURRENTLY "note_title_trgm_idx" ON "public"."note" USING gin ("title" gin_trgm_ops);
`,
  });
  expect(await advise(env, '--min-rows', '12,001')).toMatchObject({ code: 0 });
  for (const sql of first.stdout.split(';\n')) await db.query(sql);
  const second = await advise(env, '--json');
  expect([second.code, JSON.parse(second.stdout)]).toEqual([0, { indexes: [] }]);
}, 120_000);

test('each database has its own advice', async () => {
  const [main, other] = [await database(SQL), await database(`${SQL}; create extension pg_trgm`)];
  writeFileSync(
    file,
    `version: 1
databases: { other: { urlEnv: OTHER } }
types:
  Note: { table: note, fields: [id, title] }
  Memo: { table: note, database: other, fields: [id, title] }
lists:
  notes: { type: Note, filters: { title: [EQ] } }
  memos: { type: Memo, keyword: [title] }`,
  );
  const { stdout, stderr } = await advise({ DATABASE_URL: main.url, OTHER: other.url });
  expect(stderr).toBe('');
  expect(stdout).toMatch(/database default .*notes: filter title.*database other .*memos: keyword field title/s);
  expect(stdout).not.toContain('EXTENSION');
}, 120_000);

test('a failure exits with 1 and prints no SQL', async () => {
  writeFileSync(file, CONFIG);
  const failure = (text: string) => ({ code: 1, stdout: '', stderr: expect.stringContaining(text) });
  expect(await advise({}, '--min-rows', '1.5')).toEqual(failure('whole number'));
  expect(await advise({ DATABASE_URL: (await database()).url })).toEqual(failure('note'));
}, 120_000);
