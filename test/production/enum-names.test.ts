import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { contestedEnumNames } from '../../src/config/names.js';
import { createDatabase } from '../support/database.js';
import { runCommand, startCommand } from './support/command.js';

let database, options, server;
const run = (...args: string[]) => runCommand(args, options);
const records = async (fields: string) =>
  (await server.post({ query: `{ donorPage { records { ${fields} } } }` })).data.donorPage.records;

beforeAll(async () => {
  database = await createDatabase(`
    create type blood as enum ('A+', 'A-', 'O');
    create type odd as enum ('', '+', '1', '1.', 'True', 'null', 'a: "b" #');
    create type grade as enum ('B-', 'C');
    create type stage as enum ('in progress', 'done');
    create table donor (id int primary key, blood blood, odd odd, grade grade, stage stage);
    insert into donor values (1, 'A-', '', 'B-', 'in progress')`);
  options = { cwd: await mkdtemp(join(tmpdir(), 'querygate-enums-')), env: { DATABASE_URL: database.url } };
});
afterEach(() => server?.stop());
afterAll(async () => {
  await rm(options.cwd, { recursive: true });
  await database?.drop();
});

test.each([
  [['so-so', 'happy', 'Happy', '开心'], {}],
  [['A+', 'A-', 'B+'], { A: 'A+', A2: 'A-' }],
  [['A-', 'A'], { A2: 'A-', A: 'A' }],
  [['a+', 'A-'], { a: 'a+', A2: 'A-' }],
  [['é', 'è'], { e: 'é', e2: 'è' }],
  [['A+', 'A-', 'A2!'], { A: 'A+', A2: 'A-', A22: 'A2!' }],
])('of the labels %j, these are contested: %j', (labels, names) => {
  expect(Object.fromEntries(contestedEnumNames(labels))).toEqual(names);
});

test('labels that would share a name keep their names, and check and serve warn', async () => {
  await writeFile(
    join(options.cwd, 'bare.yaml'),
    `version: 1
types:
  Donor: { table: donor, fields: [id, blood, grade, stage] }
lists: { donorPage: { type: Donor } }`,
  );
  const { code, stdout, stderr } = await run('check', '--config', 'bare.yaml');
  expect({ code, stdout }).toEqual({ code: 0, stdout: 'bare.yaml is valid: 1 list.\n' });
  expect(stderr).toMatch(/^bare\.yaml:3:39: warning: .*"A\+" is A\b.*"A-" is A2\..*\n$/);

  server = await startCommand(['serve', '--config', 'bare.yaml'], options);
  expect(await records('blood')).toEqual([{ blood: 'A2' }]);
  expect(server.logs()).toMatchObject([
    { level: 'warn', kind: 'enumNames', place: 'bare.yaml:3:39', msg: expect.stringContaining('"A-" is A2') },
  ]);
});

test('init writes such names out, so a new label cannot take one over', async () => {
  await run('init');
  const file = join(options.cwd, 'querygate.yaml');
  const text = await readFile(file, 'utf8');
  expect(text).toContain('      blood: { enum: { A: "A+", A2: "A-", O: O } }\n');
  expect(text).toContain('      stage:\n');
  expect(await run('check')).toMatchObject({ code: 0, stderr: '' });

  await database.query(`alter type grade add value 'B+' before 'B-'`);
  expect(await run('check')).toMatchObject({ code: 0, stderr: expect.stringContaining('"B+" is B2') });
  await writeFile(file, text.replace('B: "B-"', 'B_PLUS: "B+", B: "B-"'));
  server = await startCommand(['serve'], options);
  expect(await records('blood odd grade stage')).toEqual([{ blood: 'A2', odd: '_', grade: 'B', stage: 'in_progress' }]);
  expect(server.logs()).toEqual([]);
});
