import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from '@jest/globals';
import { isSpecifiedScalarType } from 'graphql';
import { RESERVED_TYPE_NAMES } from '../../src/config/names.js';
import { database, JWT_SECRET, load, problems, serve, where } from './helpers.js';
import type { Served } from './helpers.js';

const config = `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Person:
    table: person
    softDelete: { column: deleted, active: 0 }
    scope: [{ column: tenant, claim: tenant }]
    fields:
      id:
      externalId: { column: ext_id }
      kind: { labels: { 1: Staff, 2: Guest } }
      email: { mask: email }
      tagCount: { formula: (select count(*)::int from tag where tag.person_id = $row.id) }
      shout: { formula: "upper($row.name) || '?' -- loudly", description: The name in capitals. }
    relations:
      heavyTags:
        type: Tag
        foreignColumn: person_id
        where: { filters: [{ field: weight, op: ge, value: 5 }] }
        order: [{ column: label, direction: desc }]
      team: { type: Team, column: team_id, roles: [admin] }
      skills: { type: Skill, through: person_skill }
  PersonName: { table: person, fields: [name] }
  PersonSkill: { table: person_skill, softDelete: { column: revoked, active: null }, fields: [personId] }
  Skill: { table: skill, fields: [name] }
  Tag: { table: tag, fields: [label, weight] }
  TeamState: { table: team, fields: { state: { column: deleted, enum: { LIVE: "0", GONE: 1.0 } } } }
  Team: { table: team, fields: [name] }
  Slow: { table: slow, key: id, fields: [id] }
lists:
  personPage:
    type: Person
    description: The people of one tenant.
    filters: { tagCount: all, shout: all, skill: { path: skills.name, ops: [EQ] } }
    orders: [tagCount]
    limits: { size: 20 }
  bigPage:
    type: Person
    where: { filters: [{ field: externalId, op: eq, value: 9007199254740993 }] }
  namePage: { type: PersonName, public: true }
  tagPage: { type: Tag }
  statePage: { type: TeamState }
  slowPage: { type: Slow, public: true, timeoutMs: 50 }
`;
const north = { tenant: 'north' };
let env: Record<string, string>;
let server: Served;

beforeAll(async () => {
  const { url } = await database(`${readFileSync(new URL('../cases/fixture.sql', import.meta.url), 'utf8')}
    alter table person_skill add revoked timestamptz;
    update person_skill set revoked = now() where person_id = 1 and skill_id = 2;
    create view slow as select 1 as id from pg_sleep(3);`);
  env = { DATABASE_URL: url, JWT_SECRET };
  server = await serve(config, env);
});

test('with auth, a list needs a token unless it is public', async () => {
  await expect(server.records('tagPage', 'label')).rejects.toThrow('UNAUTHENTICATED');
  expect(await server.records('tagPage', 'label', { size: 1 }, {})).toEqual([{ label: 'red' }]);
  expect(await server.records('namePage', 'name', { size: 1 })).toEqual([{ name: 'Jone' }]);
});

test('a formula is typed by the database, and can be selected, filtered and ordered', async () => {
  const request = { ...where('tagCount', 'GE', '2'), orders: [{ column: 'tagCount' }] };
  expect(await server.records('personPage', 'tagCount shout', request, north)).toEqual([
    { tagCount: 2, shout: 'TOM?' },
    { tagCount: 3, shout: 'JONE?' },
  ]);
  expect(await server.records('personPage', 'id', where('shout', 'EQ', 'JACK?'), north)).toEqual([{ id: 2 }]);
});

test('a relation has its own condition, order and roles', async () => {
  expect(await server.records('bigPage', 'id heavyTags { label }', {}, north)).toEqual([
    { id: 1, heavyTags: [{ label: 'green' }, { label: 'blue' }] },
  ]);
  await expect(server.records('bigPage', 'team { name }', {}, north)).rejects.toThrow('FORBIDDEN');
  expect(await server.records('bigPage', 'team { name }', {}, { ...north, roles: ['admin'] })).toEqual([
    { team: { name: 'Core' } },
  ]);
});

test('the soft delete of a join table hides the link', async () => {
  expect(await server.records('bigPage', 'skills { name }', {}, north)).toEqual([{ skills: [{ name: 'sql' }] }]);
  expect(await server.records('personPage', 'id', where('skill', 'EQ', 'css'), north)).toEqual([]);
});

test('the codes of an enum may be spelt as text or with a point', async () => {
  const records = await server.records('statePage', 'state', {}, {});
  expect(records.map(({ state }) => state)).toEqual(['LIVE', 'LIVE', 'GONE']);
});

test('labels by value, and the short form of a mask', async () => {
  const [record] = await server.records('bigPage', 'kindLabel email', {}, north);
  expect(record.kindLabel).toBe('Staff');
  expect(record.email).toMatch(/\*+@example\.com$/);
});

test("a list's limits, timeout and description", async () => {
  await expect(server.records('personPage', 'id', { size: 21 }, north)).rejects.toThrow('QUERY_CONDITION_ERROR');
  await expect(server.records('slowPage', 'id')).rejects.toThrow('QUERY_TIMEOUT');
  const { description } = server.application.schema.getQueryType()!.getFields().personPage!;
  expect(description).toMatch(/^The people of one tenant\./);
});

test('the timeout at the top level holds for lists without their own', async () => {
  const other = await serve(`timeoutMs: 50\n${config.replace(', timeoutMs: 50', '')}`, env);
  await expect(other.records('slowPage', 'id')).rejects.toThrow('QUERY_TIMEOUT');
});

test('columns that only a key, scope or soft delete uses stay out of sight', async () => {
  const { data } = await server.ask('{ lists { name columns { path } } }', { claims: north });
  expect(JSON.stringify(data)).not.toMatch(/__|tenant|deleted/);
  expect(data.lists.find(({ name }: any) => name === 'namePage').columns).toEqual([{ path: ['name'] }]);
  for (const path of ['tenant', '__column13', 'heavyTags.__column0']) {
    const lines = await problems(config.replace('orders: [tagCount]', `keyword: [${path}]`), env);
    expect(lines).toEqual([expect.stringMatching(/has no field or relation "\w+"\.[^_]*$/)]);
  }
});

test('the example is a request that works', async () => {
  const { document, variables } = server.application.example!;
  expect((await server.ask(document, { variables })).data.namePage.records).toHaveLength(10);
});

test('the reserved type names are those that a schema has', () => {
  const own = /^(__|Person|Skill|Tag|Team|Slow)/;
  const builtIn = Object.values(server.application.schema.getTypeMap()).filter((type) => !own.test(type.name));
  const names = builtIn.filter((type) => !isSpecifiedScalarType(type)).map(({ name }) => name);
  expect(names).toContain('Facet');
  expect(names.filter((name) => !RESERVED_TYPE_NAMES.includes(name))).toEqual([]);
});

test("the server's settings are passed on", async () => {
  const top = `version: 1
auth: { jwt: { jwksUrl: "http://127.0.0.1:1/keys", issuer: me, audience: you }, rolesClaim: groups }
cors: { origins: ["HTTPS://App.Example.com:443/"] }
explorer: false
slowStatementMs: 7
limits: { bodyBytes: 1000, nesting: 20, depth: 4, aliases: 0, tokens: 900, selections: 80, repeats: 2 }
types:`;
  expect((await load(top + config.split('types:')[1], env)).settings).toEqual({
    auth: {
      jwt: { jwksUrl: 'http://127.0.0.1:1/keys', issuer: 'me', audience: 'you' },
      rolesClaim: 'groups',
      knownRoles: ['admin'],
    },
    corsOrigins: ['https://app.example.com'],
    explorer: false,
    needsLoopback: false,
    slowStatementMs: 7,
    limits: { bodyBytes: 1000, nesting: 20, depth: 4, aliases: 0, tokens: 900, selections: 80, repeats: 2 },
  });
});

test('an unset secret gets a sentence', async () => {
  expect(await problems(`cursorSecretEnv: MY_KEY\n${config}`, { ...env, JWT_SECRET: '' })).toEqual([
    'Set the environment variable JWT_SECRET, which "auth.jwt.secretEnv" names, to the secret.',
    'Set the environment variable MY_KEY, which "cursorSecretEnv" names, to the secret.',
  ]);
});

test('a cursor passes between servers that have the same secret, and no others', async () => {
  const next = async (from: Served, to: Served) => {
    const { endCursor } = await from.page('namePage', 'endCursor', { size: 1 });
    return to.records('namePage', 'name', { size: 1, after: endCursor });
  };
  const otherJwt = { ...env, JWT_SECRET: `${JWT_SECRET}, changed` };
  expect(await next(server, await serve(config, env))).toEqual([{ name: 'Jack' }]);
  await expect(next(server, await serve(config, otherJwt))).rejects.toThrow('QUERY_CONDITION_ERROR');
  const byDefault = await serve(config, { ...env, CURSOR_SECRET: JWT_SECRET });
  const byName = await serve(`cursorSecretEnv: KEY\n${config}`, {
    ...otherJwt,
    KEY: JWT_SECRET,
    CURSOR_SECRET: 'unused',
  });
  expect(await next(byDefault, byName)).toEqual([{ name: 'Jack' }]);
});
