import { renameSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { afterEach, beforeAll, expect, test } from '@jest/globals';
import { buildSchema, GraphQLObjectType, GraphQLSchema, GraphQLString } from 'graphql';
import { loadApplication } from '../../src/config/index.js';
import { boundListsOf } from '../../src/graphql/bound-list.js';
import { startServer } from '../../src/server/index.js';
import { database, file } from '../config/helpers.js';
import { startCommand } from '../production/support/command.js';
import { until } from '../production/support/until.js';
import { post } from '../support/cases.js';
import type { TestDatabase } from '../support/database.js';

const TABLES = `drop schema public cascade; create schema public;
  create type mood as enum ('calm');
  create table team (id int primary key, title text);
  create table person (id int primary key, name text not null, mood mood not null, age int, kind int, team_id int references team);
  insert into team values (1, 'Core');
  insert into person values (1, 'Ann', 'calm', 30, 1, 1)`;
const config = (list = 'people', teamFields = 'id, title') => `version: 1
types:
  Person:
    table: person
    fields: { id, name, mood, age, kind: { enum: { STAFF: 1 } } }
    relations: { team: { type: Team, column: team_id } }
  Team: { table: team, fields: [${teamFields}] }
lists: { ${list}: { type: Person, record: person, writes: { update: { add: [age] } } } }
`;

let db: TestDatabase;
let stop: (() => Promise<unknown>) | undefined;
beforeAll(async () => {
  db = await database();
});
afterEach(() => stop?.());

async function start(load = () => loadApplication(file, { DATABASE_URL: db.url })) {
  await db.query(TABLES);
  writeFileSync(file, config());
  const logs: any[] = [];
  const log = (fields: object, message: string) => void logs.push({ ...fields, message });
  const logger = { info: log, warn: log, error: log };
  const server = await startServer(await load(), { port: 0, host: '127.0.0.1', logger, load });
  stop = server.close;
  return {
    ...server,
    logs,
    ask: (fields: string) => post(server.url, `{ mine: people { records { ${fields} } } }`),
    logged: (start: string) => logs.filter(({ message }) => message.startsWith(start)),
  };
}

const records = (...rows: object[]) => ({ data: { mine: { records: rows } } });
const metricsOf = async ({ url }: { url: string }) => (await fetch(new URL('/metrics', url))).text();
const connections = async () =>
  (
    await db.query(
      `select pid from pg_stat_activity where datname = current_database() and application_name = 'querygate'`,
    )
  ).map(({ pid }) => pid);

test('a query that meets a new label, a NULL or a wider type is answered from one reload', async () => {
  const server = await start();
  await db.query(`alter type mood add value 'so-so'`);
  await db.query(`update person set mood = 'so-so'`);
  const replies = await Promise.all(Array.from({ length: 8 }, () => server.ask('mood')));
  expect(replies).toEqual(Array(8).fill(records({ mood: 'so_so' })));
  expect(server.logged('reloaded')).toEqual([{ cause: 'drift', message: 'reloaded' }]);

  await db.query('alter table person alter name drop not null; update person set name = null');
  expect(await server.ask('... on Person { called: name }')).toEqual(records({ called: null }));
  await db.query('alter table person alter age type bigint; update person set age = 3000000000');
  expect(await server.ask('age')).toEqual(records({ age: '3000000000' }));

  await db.query('alter table team rename title to motto');
  writeFileSync(file, config().replace('[id, title]', '{ id, title: { column: motto } }'));
  expect(await server.ask('team { title }')).toEqual(records({ team: { title: 'Core' } }));
  expect(server.logs.filter(({ message }) => message !== 'reloaded')).toEqual([]);
  expect(await metricsOf(server)).not.toContain('INTERNAL_SERVER_ERROR');
});

test('a dropped column is logged with its list, field and remedy, and sets off one reload', async () => {
  const server = await start();
  await db.query('alter table team drop title');
  for (let count = 0; count < 3; count++) expect((await server.ask('team { title }')).errors).toHaveLength(1);
  expect(server.logged('could not reload')).toMatchObject([
    { problems: [expect.stringContaining('no column "title"')] },
  ]);
  const line = { list: 'people', field: 'Team.title', code: '42703', remedy: expect.stringMatching(/SIGHUP.*yaml:7:/) };
  expect(server.logged('the database')).toMatchObject([line, line, line]);
  expect(server.logged('list request failed')).toHaveLength(3);
  expect(await metricsOf(server)).toContain('querygate_errors_total{code="INTERNAL_SERVER_ERROR"} 3');
  expect(await server.ask('name team { id }')).toEqual(records({ name: 'Ann', team: { id: 1 } }));
});

test('drift that no reload cures is logged without the value or the alias, and is not tried at each request', async () => {
  const server = await start();
  await db.query('update person set kind = 7654321');
  for (let count = 0; count < 3; count++) await server.ask('hush: kind');
  expect(server.logged('reloaded')).toHaveLength(1);
  expect(server.logged('the database')[2]).toMatchObject({
    list: 'people',
    field: 'Person.kind',
    remedy: expect.stringContaining('"enum"'),
  });
  expect(JSON.stringify(server.logs)).not.toMatch(/7654321|hush|mine/);
});

test('drift of ever new kinds sets off only a few reloads, and a mutation is never run again', async () => {
  const names = Array.from({ length: 20 }, (_, index) => `write${index}`);
  let runs = 0;
  const resolve = () => {
    runs++;
    throw Object.assign(new Error('column "x" does not exist'), { code: '42703' });
  };
  const fields = Object.fromEntries(names.map((name) => [name, { type: GraphQLString, resolve }]));
  const [query, mutation] = ['Query', 'Mutation'].map((name) => new GraphQLObjectType({ name, fields }));
  const server = await start(
    async () => ({ schema: new GraphQLSchema({ query, mutation }), databases: [], settings: {} }) as any,
  );
  for (const name of names) await post(server.url, `mutation { ${name} }`);
  expect(runs).toBe(20);
  expect(server.logged('reloaded').length).toBeGreaterThanOrEqual(5);
  expect(server.logged('reloaded').length).toBeLessThan(10);
});

test('a write that meets drift is rolled back and not run again, and the next one succeeds', async () => {
  const server = await start();
  const write = () => post(server.url, 'mutation { updatePerson(key: { id: 1 }, add: { age: 1 }) { name age } }');
  await db.query('alter table person alter name drop not null; update person set name = null');
  expect((await write()).data).toBeNull();
  expect(server.logged('the database')).toMatchObject([
    { list: 'updatePerson', field: 'Person.name', remedy: expect.stringContaining('has been reloaded') },
  ]);
  expect(await write()).toEqual({ data: { updatePerson: { name: null, age: 31 } } });
});

test('a reload cannot open writes beyond loopback', async () => {
  const schema = buildSchema('type Query { a: Int }');
  const load = async () => ({ schema, databases: [], settings: { needsLoopback: true } });
  const logger = { warn() {}, error() {} };
  const server = await startServer({ schema, databases: [], settings: {} }, { port: 0, host: '0.0.0.0', logger, load });
  stop = server.close;
  expect(await server.reload('signal')).toBe(false);
});

test('a request in flight ends on its own schema, whose pool is closed after it', async () => {
  const server = await start();
  await db.query('begin; lock table team');
  const slow = server.ask('team { title }');
  await until(
    async () => (await db.query('select from pg_locks where not granted and relation = $1::regclass', ['team'])).length,
  );
  writeFileSync(
    file,
    `version: 1\ntypes: { Person: { table: person, fields: [id] } }\nlists: { people: { type: Person } }`,
  );
  expect(await server.reload('signal')).toBe(true);
  await db.query('commit');
  expect(await slow).toEqual(records({ team: { title: 'Core' } }));
  await until(async () => (await connections()).length === 0);
  expect((await server.ask('name')).errors[0].extensions.code).toBe('GRAPHQL_VALIDATION_FAILED');
});

test('no request fails over many reloads, and no schema but the last stays in memory', async () => {
  const built: WeakRef<object>[] = [];
  const server = await start(async () => {
    const application = await loadApplication(file, { DATABASE_URL: db.url });
    built.push(new WeakRef(boundListsOf(application.schema)[0]!.list.entity.meta.class));
    return application;
  });
  let isReloading = true;
  const client = async () => {
    while (isReloading) expect(await server.ask('team { title }')).toEqual(records({ team: { title: 'Core' } }));
  };
  const writer = async () => {
    for (let age = 31; isReloading; age++) {
      const reply = await post(server.url, 'mutation { updatePerson(key: { id: 1 }, add: { age: 1 }) { age } }');
      expect(reply).toEqual({ data: { updatePerson: { age } } });
    }
  };
  const clients = Promise.all([client(), client(), writer()]);
  for (let count = 0; count < 12; count++) expect(await server.reload('signal')).toBe(true);
  isReloading = false;
  await clients;

  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  await until(() => (collect(), built.slice(0, -1).every((reference) => !reference.deref())));
  expect(built.at(-1)?.deref()).toBeDefined();
}, 90_000);

test('serve reloads on SIGHUP and, with --watch, when the file is replaced; a wrong file changes nothing', async () => {
  await db.query(TABLES);
  writeFileSync(file, config());
  const server = await startCommand(['serve', '--watch', '--config', file], { env: { DATABASE_URL: db.url } });
  stop = server.stop;
  const logged = (fields: object) =>
    until(() => server.logs().some((line) => Object.entries(fields).every(([key, value]) => line[key] === value)));
  const total = async (list: string) => (await server.post({ query: `{ ${list} { total } }` })).data?.[list].total;

  await db.query(`alter type mood add value 'glad'`);
  server.child.kill('SIGHUP');
  await logged({ msg: 'reloaded', cause: 'signal' });
  const { data } = await server.post({ query: '{ __type(name: "PersonMood") { enumValues { name } } }' });
  expect(data.__type.enumValues).toEqual([{ name: 'calm' }, { name: 'glad' }]);

  writeFileSync(file, config('staff', 'id, titel'));
  await logged({ level: 'error', cause: 'watch' });
  expect([await total('people'), await total('staff')]).toEqual([1, undefined]);

  writeFileSync(`${file}.new`, `${config('staff')}explorer: false\n`);
  renameSync(`${file}.new`, file);
  await logged({ msg: 'reloaded', cause: 'watch' });
  expect([await total('people'), await total('staff')]).toEqual([undefined, 1]);
  expect([(await server.get('/explorer')).status, (await server.get('/readyz')).status]).toEqual([404, 200]);
  expect(await server.stop()).toMatchObject({ code: 0 });
}, 90_000);
