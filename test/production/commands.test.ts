import { once } from 'node:events';
import { mkdtemp, readFile, rename, rm } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { buildSchema } from 'graphql';
import { createDatabase } from '../support/database.js';
import { childrenOf } from './support/cluster.js';
import { runCommand, startCommand } from './support/command.js';
import { shopSql } from './support/shop.js';
import { until } from './support/until.js';

const PASSWORD = 'hunter7741';
const occupier = createServer((socket) => socket.destroy());
let database, cwd: string, server;
const run = (args: string[], env: object = { DATABASE_URL: database.url }) => runCommand(args, { cwd, env });
const takenPort = () => String((occupier.address() as any).port);

beforeAll(async () => {
  database = await createDatabase(`${shopSql()};
    create schema a; create table a.apple (id int primary key); create schema b; create table b.berry (id int primary key)`);
  cwd = await mkdtemp(join(tmpdir(), 'querygate-commands-'));
  await once(occupier.listen(0, '127.0.0.1'), 'listening');
  expect(await run(['init'])).toMatchObject({ code: 0, stderr: '', stdout: expect.stringContaining('querygate.yaml') });
});
afterEach(() => server?.stop());
afterAll(async () => {
  occupier.close();
  await rm(cwd, { recursive: true });
  await database?.drop();
});

test('--version prints the version of the package', async () => {
  const { version } = JSON.parse(await readFile(new URL('../../package.json', import.meta.url), 'utf8'));
  expect(await run(['--version'], {})).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
});

test('init takes schemas repeated or with commas, and schema prints what they give', async () => {
  expect((await run(['init', '--out', 'all.yaml', '--schema', 'a, b', '--schema', 'public'])).code).toBe(0);
  const { stdout } = await run(['schema', '--config', 'all.yaml']);
  const lists = Object.keys(buildSchema(stdout).getQueryType()!.getFields());
  expect(lists.join()).toMatch(/(?=.*applePage)(?=.*berryPage)(?=.*itemPage)/i);
});

test('check finds querygate.yml when there is no querygate.yaml', async () => {
  await rename(join(cwd, 'querygate.yaml'), join(cwd, 'querygate.yml'));
  const result = await run(['check']);
  await rename(join(cwd, 'querygate.yml'), join(cwd, 'querygate.yaml'));
  expect(result).toEqual({ code: 0, stdout: 'querygate.yml is valid: 2 lists.\n', stderr: '' });
});

describe('fails with one sentence and exit code 1', () => {
  const withUrl = (change: object) => ({
    DATABASE_URL: Object.assign(new URL(database.url), { password: PASSWORD }, change).href,
  });

  test.each<[string, () => Promise<any>, RegExp]>([
    ['a busy port', () => run(['serve', '--port', takenPort()]), /Port \d+ on 127.0.0.1 is already in use/],
    ['a busy port, in the demo', () => run(['demo', '--port', takenPort()], {}), /already in use/],
    ['a port that is no number', () => run(['serve', '--port', '40o0']), /whole number from 0 to 65535/],
    ['a port out of range', () => run(['demo', '--port', '65536']), /whole number from 0 to 65535/],
    ['an empty host', () => run(['serve', '--host', '']), /Give an address/],
    ['an unknown flag', () => run(['serve', '--zzz']), /unknown option '--zzz'/],
    ['a missing file', () => run(['serve', '--config', 'none.yaml']), /none\.yaml/],
    ['a file that exists', () => run(['init']), /--force/],
    ['no DATABASE_URL', () => run(['serve'], {}), /DATABASE_URL/],
    ['an unknown user', () => run(['check'], withUrl({ username: 'stranger' })), /stranger/],
    [
      'a port that is no database',
      () => run(['serve'], withUrl({ host: `127.0.0.1:${takenPort()}` })),
      /Cannot use the database/,
    ],
    [
      'the same, in the demo',
      () => run(['demo', '--port', '0'], withUrl({ host: `127.0.0.1:${takenPort()}` })),
      /Cannot use the database/,
    ],
    [
      'a URL that is none, in the demo',
      () => run(['demo', '--port', '0'], { DATABASE_URL: `me:${PASSWORD}@db` }),
      /DATABASE_URL must be a URL/,
    ],
  ])('on %s', async (_name, command, message) => {
    const { code, stdout, stderr } = await command();
    expect({ code, stdout, lines: stderr.split('\n') }).toEqual({
      code: 1,
      stdout: '',
      lines: [expect.stringMatching(message), ''],
    });
    expect(stderr).not.toContain(PASSWORD);
  });
});

test('serve gives the explorer on loopback, under a strict policy', async () => {
  server = await startCommand(['serve'], { cwd, env: { DATABASE_URL: database.url } });
  expect((await server.get('/')).headers.get('location')).toBe('/explorer');
  const page = await server.get('/explorer');
  expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self'; /);
  const [script] = /\/explorer\/[\w.-]+\.js/.exec(await page.text())!;
  const { headers } = await server.get(script);
  expect(headers.get('content-type')).toMatch('text/javascript');
  expect((await server.get(script, { headers: { 'if-none-match': headers.get('etag') } })).status).toBe(304);
  expect((await server.get('/explorer/..%2findex.js')).status).toBe(404);
});

test('serve beyond loopback has no explorer, and warns that it has no auth', async () => {
  server = await startCommand(['serve', '--host', '0.0.0.0'], { cwd, env: { DATABASE_URL: database.url } });
  const get = (path: string) => server.get(`http://127.0.0.1:${new URL(server.url).port}${path}`);
  expect((await get('/explorer')).status).toBe(404);
  expect((await get('/')).headers.get('location')).toBe('/graphql');
  expect(server.logs()).toMatchObject([{ level: 'warn', msg: expect.stringContaining('no auth') }]);
});

test('demo prints tokens that work and a line for each list, and Ctrl-C leaves no process', async () => {
  server = await startCommand(['demo'], { detached: true });
  const [token] = /eyJ\S+/.exec(server.output.stdout)!;
  const query =
    '{ approvalProcessPage(request: { size: 3, query: { filters: [{ field: "isActive", op: EQ, value: true }] } }) { records { id } } }';
  expect(
    (await server.post({ query }, { authorization: `Bearer ${token}` })).data.approvalProcessPage.records,
  ).toHaveLength(3);
  await until(() =>
    /^approvalProcessPage {2}filters isActive \(EQ\) .*3 records, 1 statement {2}[\d.]+ ms$/m.test(
      server.output.stdout,
    ),
  );

  const descendants = (pid: number): number[] => childrenOf(pid).flatMap((child) => [child, ...descendants(child)]);
  const started = descendants(server.child.pid);
  expect(started.length).toBeGreaterThan(2);
  // As under `npm start`: the terminal signals the whole group, and npm passes the signal on.
  process.kill(-server.child.pid, 'SIGINT');
  expect((await server.stop('SIGINT')).code).toBe(0);
  for (const pid of started) expect(() => process.kill(pid, 0)).toThrow('ESRCH');
});
