import { beforeAll, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { graphql, parse } from 'graphql';
import { compileOperations } from '../../src/reply/compile-operation.js';
import { JWT_SECRET, database, load, serve } from '../config/helpers.js';
import { documentOf, requests, selections } from './documents.js';
import { SEED } from './world.js';

// The server's compiled operations against graphql-js on a second copy of the schema.

const SCHEMA = `
  create type mood as enum ('low', 'high');
  create table dict(code text, text text);
  create table team(id int primary key, name text not null);
  create table person(id serial primary key, name text not null, phone text, pay numeric, mood mood, status text,
    ratio float8, doc jsonb, team_id int references team);
  insert into dict values ('a', 'Active');
  insert into team values (1, 'One'), (2, 'Two');
  insert into person(name, phone, pay, mood, status, ratio, doc, team_id) values
    ('P1', '13800138000', 1.50, 'low', 'a', 0.5, '{"then": 1}', 1), ('P2', null, null, null, 'b', null, null, null),
    ('P3', '12', 3, 'high', null, 1, '[1]', 1), ('P4', '', 4, 'low', 'a', 2, '"x"', 2), ('P5', '5', 5, 'low', 'a', 'NaN', '0', 1),
    ('P6', '6', 6, 'low', 'a', 6, 'null', 1), ('P7', '7', 7, 'low', 'a', 7, '{}', 2)`;
// What a migration does while the server runs.
const DRIFT = `
  alter type mood rename value 'high' to 'great';
  alter table team alter name drop not null; update team set name = null where id = 2`;
const CONFIG = `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Team: { table: team, fields: [id, name], relations: { people: { type: Person, foreignColumn: team_id, list: personPage } } }
  Person:
    table: person
    fields:
      { id, name, ratio, doc, pay: { roles: [admin] }, phone: { mask: { as: phone, exceptRoles: [admin] } },
        mood: { labels: { LOW: Low } }, status: { labels: { table: dict, value: code, label: text } } }
    relations: { team: { type: Team, column: team_id } }
lists:
  personPage: { type: Person, record: person, filters: { id: all }, orders: [id], writes: { create: { fields: [name, ratio, status] } } }
`;
const VARIABLES = { request: 'BasePageRequest', flag: 'Boolean!', id: 'Int = 2', values: '[PersonCreate!]!' };
const CALLERS = [{ roles: [] }, { roles: ['admin'] }];

let stored, server, schema;
beforeAll(async () => {
  stored = await database(SCHEMA);
  const env = { DATABASE_URL: stored.url, JWT_SECRET };
  server = await serve(CONFIG, env);
  ({ schema } = await load(CONFIG, env));
  await stored.query(DRIFT);
});

const contextOf = (claims) => ({ caller: { claims, roles: claims.roles } });

/** As text, so that the order of keys counts. That of errors depends on timing, and the server hides internal ones' text. */
function outcomeOf({ data, errors = [] }: any, served = errors) {
  const hidden = served
    .filter(({ extensions }) => extensions.code === 'INTERNAL_SERVER_ERROR')
    .map(({ path }) => `${path}`);
  const shown = errors.map(({ path, locations, message }) =>
    JSON.stringify({ path, locations, message: hidden.includes(`${path}`) ? 'hidden' : message }),
  );
  return [JSON.stringify(data), shown.sort()];
}

test('a query gives what graphql-js gives, whoever asks and whatever goes wrong', async () => {
  const page = selections(schema.getType('PersonPage'), 2).map((text) => `personPage(request: $request) { ${text} }`);
  const record = selections(schema.getType('Person'), 2).map((text) => `one: person(key: { id: $id }) { ${text} }`);
  const both = fc.tuple(page, record).map((fields) => fields.join(' '));
  const values = fc.record({ request: requests, flag: fc.boolean(), id: fc.constantFrom(undefined, 1, 4, 5, 99) });
  const asks = fc.array(fc.tuple(values, fc.constantFrom(...CALLERS)), { minLength: 3, maxLength: 3 });
  const seen = { clean: 0, failed: 0 };
  await fc.assert(
    fc.asyncProperty(fc.oneof(page, page, record, both), asks, async (fields, each) => {
      const source = documentOf('query', fields, VARIABLES);
      for (const [given, claims] of each) {
        const variables = JSON.parse(JSON.stringify(given));
        const served = await server.ask(source, { claims, variables });
        const plain = await graphql({ schema, source, variableValues: variables, contextValue: contextOf(claims) });
        expect(outcomeOf(served)).toEqual(outcomeOf(plain, served.errors));
        seen[served.errors ? 'failed' : 'clean']++;
      }
    }),
    { seed: SEED, numRuns: 150 },
  );
  expect(Math.min(seen.clean, seen.failed)).toBeGreaterThan(50);
});

test('a write whose reply fails runs once, and is not stored', async () => {
  const create = (values) =>
    server.ask(documentOf('mutation', 'createPersonMany(values: $values) { name ratio statusLabel }', VARIABLES), {
      claims: CALLERS[0],
      variables: { values },
    });
  await stored.query(`
    create function spoil() returns trigger language plpgsql as $$ begin new.ratio = 'NaN'; return new; end $$;
    create trigger spoil before insert on person for each row when (new.name = 'bad') execute function spoil()`);
  const state = () => stored.query('select count(*)::int, (select last_value::int from person_id_seq) from person');
  expect(await create([{ name: 'good' }, { name: 'bad' }])).toMatchObject({
    data: null,
    errors: [{ path: ['createPersonMany', 1, 'ratio'] }],
  });
  expect(await state()).toEqual([{ count: 7, last_value: 9 }]);
  expect(await create({ name: 'good', status: 'a' })).toEqual({
    data: { createPersonMany: [{ name: 'good', ratio: null, statusLabel: 'Active' }] },
  });
  expect(await state()).toEqual([{ count: 8, last_value: 10 }]);
});

test.each([
  [
    'masks, labels, relations and restricted fields',
    'personPage(request: {size: 2}) { total records { phone pay moodLabel statusLabel team { id } } }',
    true,
  ],
  ['a record', 'person(key: { id: 1 }) { name }', true],
  ['a page of children', 'personPage { records { team { peoplePage { total } } } }', false],
  ['an error', 'personPage { records { ratio } }', false],
])('whether graphql-js is needed for %s', async (_, fields, isCompiled) => {
  const document = parse(`{ ${fields} }`);
  const run = compileOperations(server.application.schema);
  const operation = document.definitions[0] as any;
  const data = await run({ document, operation, contextValue: contextOf(CALLERS[1]), request: {} });
  expect(data !== undefined).toBe(isCompiled);
});
