import { randomBytes } from 'node:crypto';
import { connect, createServer } from 'node:net';
import type { AddressInfo, Server } from 'node:net';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from '@jest/globals';
import type { TestDatabase } from '../support/database.js';
import { database, folder, problems, serve } from './helpers.js';

const table = (place: string) => `create table item (id int primary key, place text, parent_id int references item);
  insert into item values (1, '${place}', 1);`;
const single = `version: 1
types:
  Item: { table: item, fields: [place] }
lists:
  itemPage: { type: Item }
`;
const double = `version: 1
databases:
  archive: { urlEnv: ARCHIVE_URL }
types:
  Item: { table: item, fields: [place] }
  OldItem:
    table: item
    fields: [place]
    relations:
      parent: { type: OldParent, column: parent_id }
  OldParent: { table: item, fields: [place] }
lists:
  itemPage: { type: Item }
  oldPage: { type: OldItem, database: archive }
`;
let main: TestDatabase;
let archive: TestDatabase;
let closedPort: string;

const changed = (url: string, parts: Partial<URL>) => Object.assign(new URL(url), parts).href;
const listening = (server: Server, where: object) => new Promise<void>((resolve) => server.listen(where, resolve));
const placeOf = async (env: Record<string, string>, text = single) =>
  (await (await serve(text, env)).records('itemPage', 'place'))[0].place;

beforeAll(async () => {
  main = await database(table('main'));
  archive = await database(table('archive'));
  const server = createServer();
  await listening(server, { port: 0, host: '127.0.0.1' });
  closedPort = String((server.address() as AddressInfo).port);
  server.close();
});

describe('two databases', () => {
  test.each([
    ['list', double],
    ['type', double.replace(', database: archive', '').replace('  OldItem:\n', '  OldItem:\n    database: archive\n')],
  ])('named on the %s', async (_, text) => {
    const server = await serve(text, { DATABASE_URL: main.url, ARCHIVE_URL: archive.url });
    expect(
      (await server.ask('{ itemPage { records { place } } oldPage { records { parent { place } } } }')).data,
    ).toEqual({
      itemPage: { records: [{ place: 'main' }] },
      oldPage: { records: [{ parent: { place: 'archive' } }] },
    });
    expect(server.application.databases.map(({ name }) => name)).toEqual(['default', 'archive']);
  });

  test('a type cannot be in both', async () => {
    const env = { DATABASE_URL: main.url, ARCHIVE_URL: archive.url };
    expect(await problems(double.replace('type: OldParent', 'type: Item'), env)).toEqual([
      expect.stringMatching(
        /^14:29: This reaches the type Item in the database "archive", but it belongs to "default"/,
      ),
    ]);
  });

  test('only the variables in use are needed', async () => {
    expect(await problems(double, { DATABASE_URL: main.url })).toEqual([expect.stringMatching(/^Set ARCHIVE_URL to/)]);
    const text = double.replace('{ type: Item }', '{ type: Item, database: archive }');
    expect(await placeOf({ ARCHIVE_URL: archive.url }, text)).toBe('archive');
  });
});

describe('replicas', () => {
  test('answer in place of the primary, and one that is down does not stop the start', async () => {
    const replicas = `${changed(archive.url, { port: closedPort })}, ${archive.url},`;
    const server = await serve(single, { DATABASE_URL: main.url, DATABASE_REPLICA_URLS: replicas });
    for (let turn = 0; turn < 4; turn++)
      expect(await server.records('itemPage', 'place')).toEqual([{ place: 'archive' }]);
  });

  test('must be URLs', async () => {
    expect(
      await problems(single, { DATABASE_URL: main.url, DATABASE_REPLICA_URLS: `${archive.url},replica2` }),
    ).toEqual([expect.stringMatching(/^Each entry of DATABASE_REPLICA_URLS must be a URL/)]);
  });
});

describe('DATABASE_URL', () => {
  test('may start with postgresql:// and have options', async () => {
    const url = changed(main.url, { protocol: 'postgresql:', search: '?sslmode=disable&application_name=chosen' });
    expect(await placeOf({ DATABASE_URL: ` ${url}\n` })).toBe('main');
    expect(await main.query(`select 1 from pg_stat_activity where application_name = 'chosen'`)).toHaveLength(1);
  });

  test('may have a percent-encoded password, of a role that can only read', async () => {
    const username = `reader_${randomBytes(6).toString('hex')}`;
    await main.query(`create role ${username} login password 'p@ss/w:rd#?%,'; grant select on item to ${username};
      alter role ${username} set default_transaction_read_only = on`);
    const password = encodeURIComponent('p@ss/w:rd#?%,');
    expect(await placeOf({ DATABASE_URL: changed(main.url, { username, password }) })).toBe('main');
  });

  test('gives cursors their key when no secret is set', async () => {
    const username = `reader_${randomBytes(6).toString('hex')}`;
    await main.query(`create role ${username} login password 'first'; grant select on item to ${username}`);
    const serveWith = (password: string) => serve(single, { DATABASE_URL: changed(main.url, { username, password }) });
    const { endCursor: after } = await (await serveWith('first')).page('itemPage', 'endCursor');
    expect(await (await serveWith('first')).records('itemPage', 'place', { after })).toEqual([]);
    await main.query(`alter role ${username} password 'second'`);
    await expect((await serveWith('second')).records('itemPage', 'place', { after })).rejects.toThrow(
      'QUERY_CONDITION_ERROR',
    );
  });

  test('may name a socket folder', async () => {
    const { hostname, port, username, password, pathname } = new URL(main.url);
    const proxy = createServer((client) => {
      const upstream = connect(Number(port), hostname).on('error', () => client.destroy());
      client
        .on('error', () => upstream.destroy())
        .pipe(upstream)
        .pipe(client);
    }).unref();
    await listening(proxy, { path: join(folder, '.s.PGSQL.5432') });
    for (const rest of [`${pathname}?host=${folder}`, encodeURIComponent(folder) + pathname]) {
      expect(await placeOf({ DATABASE_URL: `postgres://${username}:${password}@${rest}` })).toBe('main');
    }
    proxy.close();
  });

  test.each<[string, () => string | undefined, RegExp]>([
    ['unset', () => undefined, /^Set DATABASE_URL to the URL of your database/],
    ['no URL', () => 'host=127.0.0.1 password=hunter2', /^DATABASE_URL must be a URL/],
    ['of another database system', () => `mysql://me:hunter2@127.0.0.1:${closedPort}/db`, /must be a URL/],
    [
      'with a bare "/" in its password',
      () => `postgres://127.0.0.1:${closedPort}/hunter2@127.0.0.1/db`,
      /percent-encoded/,
    ],
    ['with a bare "#" in its password', () => `postgres://me:hunter2#x@127.0.0.1:${closedPort}/db`, /percent-encoded/],
    [
      'with a wrong password',
      () => changed(main.url, { password: 'hunter2' }),
      /the password for user "\w+" was refused\.$/,
    ],
    ['with no password', () => changed(main.url, { password: '' }), /asks for a password/],
    [
      'with a closed port',
      () => changed(main.url, { port: closedPort, password: 'hunter2' }),
      /nothing is listening there\.$/,
    ],
    ['asking for TLS in vain', () => changed(main.url, { search: '?sslmode=verify-full' }), /does not support SSL/],
    [
      'with a missing certificate',
      () => changed(main.url, { search: `?sslrootcert=${folder}/ca` }),
      /\/ca, which cannot be read/,
    ],
  ])('%s gets one sentence', async (_, url, sentence) => {
    const lines = await problems(single, { DATABASE_URL: url() });
    expect(lines).toEqual([expect.stringMatching(sentence)]);
    expect(lines[0]).not.toContain('hunter2');
  });

  test('of a database that does not exist does not create it', async () => {
    expect(await problems(single, { DATABASE_URL: changed(main.url, { pathname: '/not_there' }) })).toEqual([
      expect.stringMatching(/database "not_there" does not exist\.$/),
    ]);
    expect(await main.query(`select 1 from pg_database where datname = 'not_there'`)).toEqual([]);
  });
});

test('the wait for a connection is bounded', async () => {
  const server = await serve(`pool: { size: 1, waitMs: 500 }\n${single}`, { DATABASE_URL: main.url });
  await server.application.databases[0]!.orm.em.fork().transactional(async () => {
    await expect(server.records('itemPage', 'place')).rejects.toThrow('OVERLOADED');
  });
  expect(await server.records('itemPage', 'place')).toEqual([{ place: 'main' }]);
});

test.each([true, false])('prepare: %s', async (prepare) => {
  const server = await serve(`pool: { size: 1 }\nprepare: ${prepare}\n${single}`, { DATABASE_URL: main.url });
  for (let turn = 0; turn < 3; turn++) await server.records('itemPage', 'place');
  const connection = server.application.databases[0]!.orm.em.getConnection();
  expect(await connection.execute('select 1 from pg_prepared_statements')).toHaveLength(prepare ? 1 : 0);
});
