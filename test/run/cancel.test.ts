import { execFileSync } from 'node:child_process';
import dns from 'node:dns';
import { once } from 'node:events';
import { chmodSync, chownSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { connect, createServer, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, jest, test } from '@jest/globals';
import { startEmbeddedPostgres } from '../../dist/embedded/index.js';
import { codeOf, serveShop, shopSql } from '../production/support/shop.js';
import { until } from '../production/support/until.js';
import { queryOnce } from '../support/database.js';
import { kept, ormOn, read } from './support.js';

const HOST = 'database.test';
const TLS_HANDSHAKE = 0x16;
const SSL_REQUEST = '0000000804d2162f';

let postgres, folder: string, ca: string, hasDirectTls: boolean;
beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'querygate-tls-'));
  await kept({ stop: () => rmSync(folder, { recursive: true }) });
  chmodSync(folder, 0o777);
  postgres = await kept(startEmbeddedPostgres({ settings: { unix_socket_directories: folder } }));
  const [key, cert] = [join(postgres.dataDir, 'server.key'), join(postgres.dataDir, 'server.crt')];
  const request = `req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=${HOST} -addext subjectAltName=DNS:${HOST}`;
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' });
  const { uid, gid } = statSync(postgres.dataDir);
  for (const file of [key, cert]) chownSync(file, uid, gid);
  ca = readFileSync(cert, 'utf8');
  await queryOnce(postgres.url, 'alter system set ssl = on');
  await queryOnce(postgres.url, `${shopSql()}; select pg_reload_conf()`);
  await until(async () => (await queryOnce(postgres.url, 'show ssl'))[0].ssl === 'on');
  hasDirectTls = (await queryOnce(postgres.url, 'show server_version_num'))[0].server_version_num >= 170_000;
});
afterEach(() => void jest.restoreAllMocks());

/** Passes everything on, and keeps what each connection sent. */
async function startTap() {
  const sent: Buffer[][] = [];
  const server = createServer((client) => {
    const chunks: Buffer[] = [];
    sent.push(chunks);
    const database = connect(postgres.port, '127.0.0.1');
    client.on('data', (chunk: Buffer) => chunks.push(chunk));
    client.on('error', () => {}).pipe(database);
    database.on('error', () => {}).pipe(client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return kept({ sent, port: (server.address() as any).port, close: () => void server.close() });
}

const urlAt = (host: string) => Object.assign(new URL(postgres.url), { host }).href;
const sleepers = async () =>
  (await queryOnce(postgres.url, "select from pg_stat_activity where wait_event = 'PgSleep'")).length;

/** Leaves a statement that would outlast the test, and gives what was reported. */
async function abandon(url: string, driverOptions: object, meanwhile = () => {}) {
  const { em } = await ormOn(url, { driverOptions });
  const leaving = new AbortController();
  const incidents: any[] = [];
  const options = { timeoutMs: 600_000, signal: leaving.signal, onIncident: (incident) => incidents.push(incident) };
  const reading = read(em, 'select pg_sleep(600)', options);
  await until(sleepers);
  meanwhile();
  leaving.abort();
  await expect(reading).rejects.toMatchObject({ name: 'AbortError' });
  await until(async () => incidents.length > 0 || (await sleepers()) === 0);
  return incidents;
}

test.each(['postgres', 'direct'])(
  'with TLS negotiated the %s way, so is the cancel, to the same address and name',
  async (wanted) => {
    const sslnegotiation = hasDirectTls ? wanted : 'postgres';
    const tap = await startTap();
    const lookup = jest
      .spyOn(dns, 'lookup')
      .mockImplementation(((_host, { all }, done) =>
        all ? done(null, [{ address: '127.0.0.1', family: 4 }]) : done(null, '127.0.0.1', 4)) as any);

    expect(await abandon(urlAt(`${HOST}:${tap.port}`), { ssl: { ca }, sslnegotiation })).toEqual([]);
    expect(lookup.mock.calls.filter(([host]) => host === HOST)).toHaveLength(1);
    const cancel = Buffer.concat(tap.sent[1]!);
    const opening = sslnegotiation === 'direct' ? '' : SSL_REQUEST;
    expect(cancel.toString('hex')).toMatch(new RegExp(`^${opening}${TLS_HANDSHAKE.toString(16)}`));
    expect(cancel.includes(HOST)).toBe(true);
  },
);

test('a cancel goes through a unix socket', async () => {
  expect(await abandon(`${postgres.url}?host=${folder}`, {})).toEqual([]);
});

test("a cancel goes through the application's own kind of stream", async () => {
  const stream = jest.fn(() => new Socket());
  expect(await abandon(postgres.url, { stream })).toEqual([]);
  expect(stream).toHaveBeenCalledTimes(2);
});

test('the key is not sent to a server that fails verification', async () => {
  let isTrusted = true;
  const ssl = { ca, checkServerIdentity: () => (isTrusted ? undefined : new Error('Not the same server')) };
  const incidents = await abandon(postgres.url, { ssl }, () => (isTrusted = false));
  expect(incidents).toMatchObject([{ kind: 'cancel', cause: { message: 'Not the same server' } }]);
  const stop = "select pg_terminate_backend(pid, 5000) from pg_stat_activity where wait_event = 'PgSleep'";
  expect(await queryOnce(postgres.url, stop)).toHaveLength(1);
});

test('the server logs a cancel that fails', async () => {
  await queryOnce(postgres.url, 'create view slow as select 1 as id from pg_sleep(2)');
  const tap = await startTap();
  const settings = {
    types: { Slow: { table: 'slow', key: ['id'], fields: ['id'] }, Item: { table: 'item', fields: ['id'] } },
    lists: { slowPage: { type: 'Slow', timeoutMs: 200 }, itemPage: { type: 'Item' } },
  };
  const server = await kept(serveShop(urlAt(`127.0.0.1:${tap.port}`), { settings }));
  expect(codeOf(await server.ask({}))).toBe('OK');
  tap.close();
  expect(codeOf(await server.ask({}, { list: 'slowPage' }))).toBe('QUERY_TIMEOUT');
  const line = await until(() => server.logs().find(({ msg }) => msg === 'cancel request failed'));
  expect(line).toMatchObject({ list: 'slowPage', cause: { code: 'ECONNREFUSED' } });
});
