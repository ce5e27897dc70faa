import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { auditServer } from 'graphql-http';
import { until } from '../production/support/until.js';
import { startSmallServer, withSmallServer } from './small-server.js';
import type { SmallServer } from './small-server.js';

let server: SmallServer;
beforeAll(async () => void (server = await startSmallServer()));
afterAll(() => server.close());

const echo = (text: string) =>
  JSON.stringify({ query: 'query ($text: String) { echo(text: $text) }', variables: { text } });
const head = (...lines: string[]) =>
  ['POST /graphql HTTP/1.1', 'host: x', 'content-type: application/json', ...lines, '', ''].join('\r\n');
const open = ({ url }: SmallServer) => connect(Number(new URL(url).port), '127.0.0.1');

test('passes every MUST of the GraphQL over HTTP audit', async () => {
  const musts = (await auditServer({ url: server.url })).filter(({ name }) => name.startsWith('MUST'));
  expect(musts.length).toBeGreaterThan(10);
  expect(musts.filter(({ status }) => status !== 'ok').map(({ name }) => name)).toEqual([]);
});

test('keeps automatic persisted queries, for POST and GET', async () => {
  const query = '{ echo(text: "kept") }';
  const extensions = { persistedQuery: { version: 1, sha256Hash: createHash('sha256').update(query).digest('hex') } };
  expect((await server.post({ extensions })).errors[0].message).toBe('PersistedQueryNotFound');
  expect((await server.post({ query, extensions })).data).toEqual({ echo: 'kept' });
  expect((await server.post({ extensions })).data).toEqual({ echo: 'kept' });

  const path = `/graphql?extensions=${encodeURIComponent(JSON.stringify(extensions))}`;
  const response = await server.get(path, { headers: { 'apollo-require-preflight': 'true' } });
  expect(await response.json()).toEqual({ data: { echo: 'kept' } });
  expect(response.headers.get('cache-control')).toBe('no-store');
  // Any page can make a browser send this one.
  expect((await server.get(path)).status).toBe(400);
});

describe('the body', () => {
  const utf16 = Buffer.from(`\ufeff${echo('é合😀')}`, 'utf16le');
  test.each([
    ['UTF-8 with a BOM', Buffer.from(`\ufeff${echo('é合😀')}`), 'application/json', 'é合😀'],
    ['a type in capitals', Buffer.from(echo('é合😀')), 'Application/JSON; Charset="UTF-8"', 'é合😀'],
    ['UTF-16LE', utf16, 'application/json', 'é合😀'],
    ['UTF-16BE', Buffer.from(utf16).swap16(), 'application/json; charset=utf-16', 'é合😀'],
    ['Latin-1', Buffer.from(echo('é'), 'latin1'), 'application/json;charset=ISO-8859-1', 'é'],
    [
      'brackets and quotes in a string',
      Buffer.from(echo(`\\"${'['.repeat(99)}`)),
      'application/json',
      `\\"${'['.repeat(99)}`,
    ],
    ['many chunks', Buffer.from(echo('合'.repeat(300_000))), 'application/json', '合'.repeat(300_000)],
  ])('may be %s', async (_name, body, type, expected) => {
    expect(await server.post(body, { 'content-type': type })).toEqual({ status: 200, data: { echo: expected } });
  });

  test.each<[string, string | Buffer, Record<string, string>, number, RegExp]>([
    ['broken JSON', '{"query":', {}, 400, /not valid JSON/],
    ['nothing', '', {}, 400, /not valid JSON/],
    ['broken UTF-8', Buffer.from(echo('é'), 'latin1'), {}, 400, /not valid UTF-8/],
    ['an unknown charset', echo(''), { 'content-type': 'application/json; charset=x' }, 415, /charset/],
    ['a form', echo(''), { 'content-type': 'text/plain; application/json' }, 415, /Content-Type/],
    ['gzip', echo(''), { 'content-encoding': 'gzip' }, 415, /compressed/],
    ['a batch', `[${echo('')}]`, {}, 400, /batching/],
    ['deep JSON', `{"extensions":${'['.repeat(64)}${']'.repeat(64)}}`, {}, 400, /"nesting" limit is 64/],
    ['one byte over', echo('').padEnd(1024 * 1024 + 1), {}, 413, /"bodyBytes" limit is 1048576/],
  ])('may not be %s', async (_name, body, headers, status, message) => {
    expect(await server.post(body, headers)).toMatchObject({
      status,
      errors: [{ message: expect.stringMatching(message) }],
    });
  });

  test('is refused as it streams, before it ends', async () => {
    const socket = open(server);
    socket.write(`${head('transfer-encoding: chunked')}200000\r\n${' '.repeat(0x200000)}\r\n`);
    expect(String((await once(socket, 'data'))[0])).toMatch(/^HTTP\/1.1 413/);
    socket.destroy();
  });

  test('may be sent whole by a client that reads only afterwards', async () => {
    const socket = open(server);
    const body = ' '.repeat(30_000_000);
    await new Promise((resolve) =>
      socket.write(head('connection: close', `content-length: ${body.length}`) + body, resolve),
    );
    expect(await text(socket)).toMatch(/^HTTP\/1.1 413.*LIMIT_EXCEEDED/s);
  });

  test.each([
    [100, 100],
    [30_000_000, 413],
  ])('of %d bytes, announced first, gets %d', async (length, status) => {
    const socket = open(server);
    socket.write(head('expect: 100-continue', `content-length: ${length}`));
    expect(String((await once(socket, 'data'))[0])).toMatch(`HTTP/1.1 ${status}`);
    socket.destroy();
  });

  test('is not echoed at length by errors', async () => {
    const filter = Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`key${index}`, 'x'.repeat(5000)]));
    const reply = await server.post({
      query: 'query ($filter: Filter) { echo(filter: $filter) }',
      variables: { filter },
    });
    expect(reply.status).toBe(400);
    expect(reply.errors[0].message).toMatch(/Field "key0" is not defined/);
    expect(JSON.stringify(reply)).not.toContain('INTERNAL_SERVER_ERROR');
    expect(JSON.stringify(reply).length).toBeLessThan(50_000);
  });

  test('follows the configured limits', () =>
    withSmallServer({ limits: { bodyBytes: 200, nesting: 3, aliases: 1 } }, async ({ post }) => {
      const bodies = [echo('x'.repeat(200)), '[[[[]]]]', { query: '{ a: echo b: echo }' }];
      const replies = await Promise.all(bodies.map((body) => post(body)));
      expect(replies.map(({ errors }) => errors[0].extensions.limit)).toEqual(['bodyBytes', 'nesting', 'aliases']);
    }));
});

describe('CORS', () => {
  const preflight = async ({ get }: SmallServer, origin: string) => {
    const headers = {
      origin,
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'authorization',
    };
    return Object.fromEntries((await get('/graphql', { method: 'OPTIONS', headers })).headers);
  };

  test('allows no origin by default', async () => {
    expect(await preflight(server, 'https://app.example')).not.toHaveProperty('access-control-allow-origin');
  });

  test('allows the listed origins only, on refusals too', () =>
    withSmallServer({ corsOrigins: ['https://App.example/'] }, async (other) => {
      expect(await preflight(other, 'https://app.example')).toMatchObject({
        'access-control-allow-origin': 'https://app.example',
        'access-control-allow-headers': 'authorization',
        vary: 'Origin',
      });
      for (const origin of ['https://app.example.other.example', 'http://app.example', 'null']) {
        expect(await preflight(other, origin)).not.toHaveProperty('access-control-allow-origin');
      }
      const refused = await other.get('/graphql', { method: 'POST', headers: { origin: 'https://app.example' } });
      expect([refused.status, refused.headers.get('access-control-allow-origin')]).toEqual([
        415,
        'https://app.example',
      ]);
    }));

  test('allows any origin with *', () =>
    withSmallServer({ corsOrigins: ['*'] }, async (other) => {
      expect((await preflight(other, 'https://app.example'))['access-control-allow-origin']).toBe('*');
    }));
});

test('opens Apollo Sandbox on the example', async () => {
  const page = await (await server.get('/graphql', { headers: { accept: 'text/html' } })).text();
  expect(page).toMatch(/query Greeting.*合同.*EmbeddedSandbox/s);
});

test('answers its other routes', async () => {
  const statusOf = async (path: string, method = 'GET') => (await server.get(path, { method })).status;
  expect(await statusOf('/healthz')).toBe(200);
  expect(await statusOf('/readyz/?probe', 'HEAD')).toBe(200);
  expect(await statusOf('/metrics', 'POST')).toBe(405);
  expect(await statusOf('/graphql', 'PUT')).toBe(405);
  expect(await statusOf('/nothing')).toBe(404);
});

test('warns when it serves beyond loopback without auth', async () => {
  const warnings = ({ logs }: SmallServer) => logs.filter(({ message }) => message.includes('beyond loopback'));
  expect(warnings(server)).toHaveLength(0);
  await withSmallServer({}, async (other) => expect(warnings(other)).toHaveLength(1), '0.0.0.0');
  const auth = { jwt: { secret: 's'.repeat(32) } };
  await withSmallServer({ auth }, async (other) => expect(warnings(other)).toHaveLength(0), '0.0.0.0');
});

test('aborts the signal of the client that left, and no other', () =>
  withSmallServer({}, async ({ post, waiting }) => {
    const leaving = new AbortController();
    const left = post({ query: '{ wait }' }, {}, leaving.signal).catch(() => 'left');
    await until(() => waiting.length === 1);
    const staying = post({ query: '{ wait }' });
    await until(() => waiting.length === 2);
    leaving.abort();
    await until(() => waiting[0]!.signal.aborted);
    expect(waiting[1]!.signal.aborted).toBe(false);
    waiting.forEach(({ finish }) => finish('done'));
    expect([await left, (await staying).data]).toEqual(['left', { wait: 'done' }]);
  }));

test('closing drops idle connections, and lets a slow reader have its whole reply', async () => {
  const other = await startSmallServer();
  const [idle, slow] = [open(other), open(other)];
  slow.write(`${head('content-length: 18')}{"query":"{wait}"}`);
  await until(() => other.waiting.length === 1);
  other.waiting[0]!.finish('x'.repeat(20_000_000));
  await once(slow, 'readable');

  const closed = other.close();
  await once(idle.resume(), 'close');
  expect((await text(slow)).endsWith('x"}}\n')).toBe(true);
  await closed;
  await expect(other.get('/healthz')).rejects.toThrow();
});
