import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { updateConfig, writeInitialConfig } from '../../src/config/index.js';
import { database, folder, JWT_SECRET, serve } from './helpers.js';

const out = join(folder, 'update.yaml');
let env: Record<string, string>;
let drafted: string;

beforeAll(async () => {
  const db = await database(`
    create table team (id int primary key, name text, pin text);
    create table person (id int primary key, email text, org text, team_id int references team, shop_id int)`);
  env = { DATABASE_URL: db.url, JWT_SECRET };
  await writeInitialConfig({ out, env });
  drafted = readFileSync(out, 'utf8');
  expect((await updateConfig({ out, env })).summary).toMatch(/^Nothing is new/);
  await db.query(`
    alter table person add age int, add api_token text; alter table team add city text;
    create table badge (id int primary key, label text, org text, person_id int references person, team_id int references team);
    create table api_keys (id int primary key, key text);
    insert into team values (1, 'Core'); insert into person values (1, null, 'a', 1, null, 30);
    insert into badge values (1, 'gold', 'a', 1, 1), (2, 'tin', 'b', 1, 1)`);
});

/** Also checks that a second run changes nothing. */
async function update(content: string | Buffer, options: object = {}) {
  writeFileSync(out, content);
  const { summary } = await updateConfig({ out, env, ...options });
  const bytes = readFileSync(out);
  expect((await updateConfig({ out, env, ...options })).summary).toMatch(/^Nothing is new/);
  expect(readFileSync(out)).toEqual(bytes);
  return { summary, bytes, text: bytes.toString() };
}

/** The lines that were added. Throws unless all others are as they were. */
function added(before: string, after: string, change = (line: string) => line) {
  const rest = before.split('\n');
  const lines = after.split('\n').map((line) => ({ line, isNew: line !== rest[0] || rest.shift() === undefined }));
  expect(rest).toEqual([]);
  const news = lines.filter(({ isNew }) => isNew).map(({ line }) => line);
  expect(news.filter((line) => !/^ *# /.test(line))).toEqual([]);
  return { news, text: lines.map(({ line, isNew }) => (isNew ? change(line) : line)).join('\n') };
}
const uncomment = (line: string) => (line.includes('# New for') ? line : line.replace('# ', ''));

const WRITTEN = `# Ours.
version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
lists:
    staff: { type: Staff }   # keep
types:
    Staff:
        table: public.person
        scope: [{ column: org, claim: company }]
        fields:
            id:
            mail: { column: email, mask: email }
            # shopId: not for clients
        description: |
            # 员工
    Squad:
        table: team
        fields:
        - id
        - name

# The end.
`;

test('adds new tables, columns and relations to a drafted file, and nothing that it had left out', async () => {
  const { summary, text } = await update(drafted);
  expect(summary).toMatch(/commented out: 1 type, 3 fields, 2 relations\.$/);
  const result = added(drafted, text, uncomment);
  expect(result.news).toEqual(
    expect.arrayContaining([
      '      # age:',
      '      # # apiToken: # looks like a secret',
      '    # New for Team.fields: city',
    ]),
  );
  expect(result.news.join()).not.toMatch(/pin|api_keys/);
  const server = await serve(result.text, env);
  expect(await server.records('badgePage', 'label person { age }', { size: 1 })).toEqual([
    { label: 'gold', person: { age: 30 } },
  ]);
});

test("follows a hand-written file's names, indentation and scope", async () => {
  const result = added(WRITTEN, (await update(WRITTEN)).text, uncomment);
  expect(result.news.join('\n')).not.toMatch(/# (shopId|email|org):/);
  const server = await serve(result.text, env);
  expect(await server.records('staff', 'age team { city } badges { label }', {}, { company: 'a' })).toEqual([
    { age: 30, team: { city: null }, badges: [{ label: 'gold' }] },
  ]);
  expect(server.application.warnings).toEqual([]);
});

test('tells what is new for types on one line, and only for the chosen tables', async () => {
  const inline = 'version: 1\ntypes: { Team: { table: team, fields: [id] } }\nlists: { teams: { type: Team } }\n';
  expect(added(inline, (await update(inline, { tables: ['team'] })).text).news).toEqual([
    expect.stringMatching(/# New for Team.fields: name, city$/),
    expect.stringMatching(/# New for Team.fields, but each looks like a secret: pin$/),
  ]);
  const lines = 'version: 1\ntypes:\n  Team: { table: team, fields: [id] }\nlists:\n  teams: { type: Team }\n';
  const server = await serve(added(lines, (await update(lines)).text, uncomment).text, env);
  expect(await server.records('personPage', 'team { id }')).toEqual([{ team: { id: 1 } }]);
});

test.each<[string, (text: string) => Buffer]>([
  ['a byte-order mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['big-endian UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ['no last line end', (text) => Buffer.from(text.trimEnd())],
])('keeps %s', async (_, encode) => {
  const { text } = await update(WRITTEN);
  expect((await update(encode(WRITTEN))).bytes).toEqual(encode(text));
});

test('leaves a wrong file alone', async () => {
  const content = WRITTEN.replace('table: team', 'tabel: team');
  await expect(update(content)).rejects.toThrow('Unknown key "tabel"');
  expect(readFileSync(out, 'utf8')).toBe(content);
});

test('prints what a JSON file lacks, which serves once it is copied in', async () => {
  const Team = { table: 'team', fields: { id: {}, name: {} } };
  const config: any = { version: 1, types: { Team }, lists: { teams: { type: 'Team' } } };
  writeFileSync(out, JSON.stringify(config));
  const { summary } = await updateConfig({ out, env });
  expect(readFileSync(out, 'utf8')).toBe(JSON.stringify(config));
  expect(summary).not.toMatch(/pin|api_?token|api_?keys/i);

  const { types, lists } = JSON.parse(summary.slice(summary.indexOf('\n')));
  expect(types.Team.fields).toEqual({ city: {} });
  config.types = { ...types, Team: { ...Team, ...types.Team, fields: { ...Team.fields, ...types.Team.fields } } };
  Object.assign(config.lists, lists);
  const server = await serve(JSON.stringify(config), env);
  expect(await server.records('badgePage', 'label team { city }', { size: 1 })).toEqual([
    { label: 'gold', team: { city: null } },
  ]);
  expect((await update(JSON.stringify(config))).summary).toMatch(/^Nothing is new/);
});
