import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from '@jest/globals';
import { loadApplication } from '../../src/config/index.js';
import { database, folder, problems } from './helpers.js';

const read = (name: string) => readFileSync(new URL(`../cases/${name}`, import.meta.url), 'utf8');
const good = read('querygate.yaml');
let env: Record<string, string>;

beforeAll(async () => {
  const extra = `create view adult as select * from person where age >= 18;
    create table friend (a int references person, b int references person); create sequence counter;`;
  env = { DATABASE_URL: (await database(read('fixture.sql') + extra)).url };
});

/** The line and column of `part` in `text`. */
function place(text: string, part: string): string {
  expect(text).toContain(part);
  const lines = text.slice(0, text.indexOf(part)).split('\n');
  return `${lines.length}:${lines.at(-1)!.length + 1}`;
}

// What to replace, with what, where the message points, and what it says.
const mistakes: [string, string, string, string][] = [
  ['timeZone:', 'timezone:', 'timezone', 'Unknown key "timezone". Did you mean "timeZone"?'],
  ['Asia/Shanghai', 'Shanghai', 'timeZone', 'Give an IANA time zone'],
  ['version: 1', 'version: 2', 'version', '"version" must be at most 1.'],
  ['version: 1\n', '', 'timeZone', '"version" is missing'],
  ['table: person ', 'tabel: person ', 'tabel', 'Unknown key "tabel". Did you mean "table"?'],
  ['table: person ', 'table: persons ', 'table: persons', 'no table or view "persons". Did you mean "person"?'],
  ['table: team,', 'table: Team,', 'table: Team', 'Did you mean "team"?'],
  ['table: team,', '', 'Team: {', '"table" is missing'],
  ['table: person ', 'table: adult ', 'Person:', 'The view "adult" has no primary key. Add "key: [COLUMN]"'],
  ['column: ext_id', 'column: extid', 'column: extid', '"person" has no column "extid". Did you mean "ext_id"?'],
  ['column: ext_id', 'colum: ext_id', 'colum: ext', 'Did you mean "column"?'],
  ['column: ext_id', 'column: [ext_id]', 'column: [ext', '"column" must be text, but is a list.'],
  ['[id, label, weight]', '[id, label, weight, color]', 'color', '"tag" has no column "color".'],
  ['[id, label, weight]', '[id, label, weight, my-name]', 'my-name', 'Use ASCII letters'],
  ['GUEST: 2', 'GUEST: two', 'GUEST', 'the code must be a whole number, not "two"'],
  ['GUEST: 2', 'GUEST: 1', 'GUEST', 'STAFF has the code "1" already.'],
  ['      born:\n', '      born: { enum: { A: 1 } }\n', 'enum: { A', 'this one is date'],
  ['      born:\n', '      born:\n      born: {}\n', 'born: {}', '"born" is also on line 17.'],
  ['      born:\n', '      born:\n      constructor: { column: name }\n', 'constructor', 'is taken by JavaScript'],
  ['      born:\n', '      born: { roles: [admin] }\n', 'roles: [', 'there is no "auth"'],
  ['      born:\n', '      born: { mask: phon }\n', 'mask', 'Did you mean "phone"?'],
  ['      born:\n', '      born: { formula: $row.bron }\n', 'formula', 'the column "$row.born"'],
  ['      born:\n', '      born: { formula: born + 1 }\n', 'formula', 'Write a column of the row as $row.name.'],
  ['      born:\n', '      born: { formula: max($row.born) }\n', 'formula', 'aggregate functions are not allowed'],
  ['      born:\n', `      born: { formula: nextval('counter') }\n`, 'formula', 'volatile function'],
  ['      born:\n', '      born: { formula: 1); drop table tag; select (1 }\n', 'formula', 'PostgreSQL refuses'],
  ['type: Team', 'type: Teem', 'type: Teem', 'There is no type "Teem". Did you mean "Team"?'],
  ['column: team_id', 'column: teamid', 'column: teamid', 'Did you mean "team_id"?'],
  ['column: team_id', 'column: name', 'column: name', '(name text) cannot point at Team (id integer).'],
  ['column: team_id', 'column: name, references: name', 'column: name', 'Several rows of "team" (name) could match.'],
  [', column: team_id', '', 'team: {', 'Give a relation one of "column"'],
  ['foreignColumn: person_id', 'foreignColumn: person_id, one: true', 'foreignColumn', 'Several rows of "tag"'],
  ['foreignColumn: person_id', 'foreignColumn: person_id, order: [{ column: wait }]', 'column: wait', 'Tag has no'],
  ['through: person_skill', 'through: person_skills', 'through', 'Did you mean "person_skill"?'],
  ['type: Skill, through: person_skill', 'type: Person, through: friend', 'through', 'from: COLUMN, to: COLUMN'],
  ['  Skill: {', '  Facet: { table: skill, fields: [id] }\n  Skill: {', 'Facet', 'a built-in type'],
  ['  Skill: {', '  PersonPage: { table: skill, fields: [id] }\n  Skill: {', 'PersonPage', 'the page type of Person'],
  ['table: team,', 'table: team, softDelete: { column: gone, active: 0 },', 'column: gone', 'no column "gone"'],
  ['table: team,', 'table: team, softDelete: { column: deleted },', 'softDelete', '"active" is missing'],
  ['table: team,', 'table: team, softDelete: { column: deleted, active: no },', 'softDelete', 'whole number'],
  ['  strictPage:', '  lists:', 'lists:\n    type', 'The name "lists" is taken.'],
  ['      age: all', '      agee: all', 'agee', 'Person has no field or relation "agee". Did you mean "age"?'],
  ['      age: all', '      tenant: all', 'tenant', 'Person has no field or relation "tenant".'],
  ['      age: all', '      age: [GT, LIKE]', 'LIKE]', 'LIKE does not fit "age"'],
  ['      age: all', '      age: [GTE]', 'GTE', 'Unknown value "GTE" in "age". Did you mean'],
  ['      age: all', '      age: EQ', 'age: EQ', 'Did you mean [EQ]?'],
  ['      age: all', '      age: al', 'age: al\n', 'Did you mean "all"?'],
  ['path: team.name, ops', 'path: team.nmae, ops', 'path: team.nmae', 'Did you mean "name"?'],
  ['path: team.name, ops', 'path: name.first, ops', 'path: name.first', 'goes on after a field'],
  ['path: team.name, ops', 'path: team, ops', 'path: team,', '"team" is a relation.'],
  ['path: team.name, ops', 'path: 5, ops', 'path: 5', 'Put it in quotes.'],
  ['orders: [id,', 'orders: [tags.label,', 'tags.label, age', 'many'],
  ['tags: { filters', 'name: { filters', 'name: { filters', '"name" is a field, not a relation.'],
  ['label: [EQ], weight', 'lable: [EQ], weight', 'lable', 'Tag has no field or relation "lable".'],
  ['keyword: [name,', 'keyword: [age,', 'age, email', 'not plain text'],
  ['balance: [SUM]', 'name: [SUM]', 'name: [SUM', 'SUM does not fit "name"'],
  ['direction: DESC', 'direction: down', 'direction', 'Allowed: ASC, DESC.'],
  ['size: 1000', 'size: 1001', 'size', '"size" must be at most 1000.'],
  ['emptyValues: reject', 'where: { filters: [{ field: age, op: EQ, value: old }] }', 'value: old', 'whole number'],
  ['emptyValues: reject', 'where: { filters: [{ field: age, op: IS, value: 1 }] }', 'op: IS', 'Unknown value "IS"'],
  ['emptyValues: reject', 'database: archive', 'database', 'There is no database "archive"'],
  ['version: 1', 'version: 1\nauth:', 'auth', '"auth" must be a mapping, but is empty.'],
  ['version: 1', 'version: 1\nauth: { jwt: {} }', 'jwt', 'either "secretEnv" or "jwksUrl"'],
  ['version: 1', 'version: 1\ncors: { origins: [example.com] }', 'example.com', 'Give a scheme and host'],
  ['    table: person ', '\ttable: person ', '\t', 'tabs as indentation'],
  ['lists:', '---\nlists:', '---', 'more than one YAML document'],
  ['keyword: [name, email, team.name]', 'keyword: *words', '*words', 'No anchor &words'],
];

test.each(mistakes)('%j written as %j gets one message', async (from, to, pointer, message) => {
  expect(good).toContain(from);
  const text = good.replace(from, () => to);
  const lines = await problems(text, env);
  expect(lines).toEqual([expect.stringContaining(message)]);
  expect(lines[0]!.split(': ')[0]).toBe(place(text, pointer));
});

test('problems of shape, catalog and whitelist come together, in the order of the file', async () => {
  const text = `version: 1
types:
  Person:
    tabel: person
    fields: [id, 7, nmae, age]
    relations:
      team: { type: Team, column: team_id }
  Team: { table: teams, fields: [id] }
lists:
  personPage:
    type: Person
    filters: { age: [equals, like], nmae: all, teamId: { path: team.id, ops: all } }
    orders: [5, id, born]
  teamPage: { type: Team, filters: { id: all } }
`;
  expect((await problems(text, env)).map((line) => line.split(/\. /)[0])).toEqual([
    '4:5: Unknown key "tabel"',
    '5:18: An item of "fields" must be text, but is 7',
    '5:21: "person" has no column "nmae"',
    '8:11: The database has no table or view "teams"',
    '12:22: Unknown value "equals" in "age"',
    '12:30: LIKE does not fit "age", which is INTEGER',
    '13:14: An item of "orders" must be text or a mapping, but is 5',
    '13:21: Person has no field or relation "born"',
  ]);
});

test('problems of shape are shown even when the database is not there', async () => {
  expect(await problems(good.replace('keyword:', 'keywords:'), {})).toEqual([
    expect.stringContaining('Did you mean "keyword"?'),
    expect.stringMatching(/^Set DATABASE_URL/),
  ]);
});

test('a secret pasted in place of its variable is not repeated', async () => {
  const lines = await problems(`auth: { jwt: { secretEnv: "hunter2!" } }\n${good}`, env);
  expect(lines).toEqual([expect.stringContaining('the name of an environment variable')]);
  expect(lines.join()).not.toContain('hunter2');
});

test.each([
  ['an empty file', '', '1:1: The file must be a mapping'],
  ['broken JSON', '{ "version": 1,\n  "types": { "A": 1 "B": 2 } }', 'not valid YAML or JSON'],
  ['a Markdown fence', `\`\`\`yaml\n${good}\`\`\`\n`, '1:1: This line is a Markdown fence.'],
  ['a comment in JSON', '// mine\n{ "version": 1,\n "types": {} }', '1:1: JSON has no comments'],
  ['a non-breaking space', good.replace('version: 1', 'version:\u00a01'), '1:9: This is a non-breaking'],
  ['a legacy code page', Buffer.from('version: 1\n# caf\xe9\n', 'latin1'), '2:6: This is not UTF-8 text.'],
  ['an alias inside its own anchor', 'types: &a { x: *a }', 'nested more than 64 deep'],
  ['endless nesting', '['.repeat(50_000), '1:'],
  [
    'aliases that multiply',
    `a0: &a0 [1]\n${[1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => `a${n}: &a${n} [${`*a${n - 1}, `.repeat(9)}]`).join('\n')}`,
    'Aliases expand',
  ],
])('%s is refused', async (_, text, message) => {
  expect(await problems(text, env)).toEqual([expect.stringContaining(message)]);
});

test('a file that cannot be read gets one sentence', async () => {
  await expect(loadApplication(join(folder, 'none.yaml'), env)).rejects.toThrow(/^There is no file .*none\.yaml\./);
  await expect(loadApplication(folder, env)).rejects.toThrow(/it is a folder\.$/);
});
