import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from '@jest/globals';
import { writeInitialConfig } from '../../src/config/index.js';
import type { TestDatabase } from '../support/database.js';
import { database, folder, serve } from './helpers.js';

const fixture = readFileSync(new URL('../cases/fixture.sql', import.meta.url), 'utf8');
let fixed: TestDatabase;

beforeAll(async () => {
  fixed = await database(fixture);
});

async function init(name: string, { url = fixed.url, schemas = ['public'], force = false } = {}) {
  const out = join(folder, name);
  const result = await writeInitialConfig({ out, schemas, force, env: { DATABASE_URL: url } });
  return { ...result, text: readFileSync(out, 'utf8') };
}

test('writes a short file that points editors at the JSON Schema', async () => {
  const { text, summary, skipped } = await init('first.yaml');
  expect(summary).toMatch(/^Wrote .*first\.yaml with 5 lists\.$/);
  expect(skipped).toEqual(['Skipped person.secret: looks like a secret']);
  const schemaPath = /^# yaml-language-server: \$schema=(.*)/.exec(text)![1]!;
  expect(resolve(folder, schemaPath)).toBe(fileURLToPath(new URL('../../config.schema.json', import.meta.url)));
  expect(text).toContain(`      # secret: # looks like a secret
      tenant:
      deleted:
    relations:
      team: { type: Team, column: team_id }
      skills: { type: Skill, through: person_skill }
      tags: { type: Tag, foreignColumn: person_id }
`);
  expect(text).toContain(`  Skill:
    table: skill
    fields: [id, name]
`);
});

test('a copy of the database gives the same file', async () => {
  const { url } = await database(fixture);
  expect((await init('copy.yaml', { url })).text).toBe((await init('original.yaml')).text);
});

test('overwrites only when forced', async () => {
  writeFileSync(join(folder, 'kept.yaml'), 'mine');
  await expect(init('kept.yaml')).rejects.toThrow(/exists already\. Pass --force/);
  expect(readFileSync(join(folder, 'kept.yaml'), 'utf8')).toBe('mine');
  expect((await init('kept.yaml', { force: true })).text).toContain('version: 1');
});

test('writes JSON to a .json file', async () => {
  const { text } = await init('querygate.json');
  expect(JSON.parse(text).$schema).toMatch(/config\.schema\.json$/);
  const server = await serve(text, { DATABASE_URL: fixed.url });
  expect(await server.records('teamPage', 'name', { size: 1 })).toEqual([{ name: 'Core' }]);
});

test('leaves out what the role may not read, and the rest serves', async () => {
  const username = `reader_${randomBytes(6).toString('hex')}`;
  await fixed.query(`create role ${username} login password 'x';
    grant select on person, person_skill to ${username};
    grant select (id, label) on tag to ${username}; grant select (name) on skill to ${username}`);
  const url = Object.assign(new URL(fixed.url), { username, password: 'x' }).href;
  const { text, skipped } = await init('limited.yaml', { url });
  expect(skipped).toEqual(
    expect.arrayContaining([
      `Skipped skill: the role "${username}" may not read its key`,
      `Skipped tag.person_id: the role "${username}" may not read it`,
      `Skipped team: the role "${username}" may not read it`,
    ]),
  );
  const server = await serve(text, { DATABASE_URL: url });
  expect(await server.records('tagPage', 'id label', { size: 1 })).toEqual([{ id: 1, label: 'red' }]);
});

test('writes nothing when there is nothing to serve', async () => {
  await expect(init('none.yaml', { schemas: ['pubilc'] })).rejects.toThrow('Did you mean "public"?');
  await expect(init('none.yaml', { url: (await database('create table log (line text)')).url })).rejects.toThrow(
    /^Nothing in public can be served\.\nSkipped log: this table has no primary key/,
  );
  await expect(init('no/folder.yaml')).rejects.toThrow('its folder does not exist');
  expect(existsSync(join(folder, 'none.yaml'))).toBe(false);
});
