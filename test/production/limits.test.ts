import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { auditServer } from 'graphql-http';
import { createDatabase } from '../support/database.js';
import { OVERSIZED } from './support/oversized.js';
import { startRelay } from './support/relay.js';
import { bearer, codeOf, serveShop, shopSql } from './support/shop.js';

let database, relay, server;
beforeAll(async () => {
  database = await createDatabase(shopSql());
  relay = await startRelay(database.url);
  server = await serveShop(relay.url, { settings: { cors: { origins: ['https://app.example'] } } });
});
afterAll(async () => {
  await server?.stop();
  relay?.close();
  await database?.drop();
});

test.each(OVERSIZED)(
  '%s is refused under a 256 MB heap, and nothing reaches the database',
  async (_name, body, status, message) => {
    const headers = await bearer('t1');
    const before = relay.sentBytes;
    const replies = await Promise.all(Array.from({ length: 8 }, () => server.post(body, headers)));
    for (const reply of replies)
      expect(reply).toMatchObject({ status, errors: [{ message: expect.stringContaining(message) }] });
    expect(relay.sentBytes).toBe(before);

    expect(codeOf(await server.ask({}))).toBe('OK');
    expect(relay.sentBytes).toBeGreaterThan(before);
  },
);

test.each([9, 25])('groups nested %d deep reach the list, and get its own reason', async (depth) => {
  let group: object = { filters: [{ field: 'id', op: 'EQ', value: 1 }] };
  for (let level = 1; level < depth; level++) group = { groups: [group] };
  expect(await server.ask({ query: { group } })).toMatchObject({
    status: 200,
    errors: [{ extensions: { reason: 'group.depth' } }],
  });
});

test('large documents that are within the limits do not fill the heap', async () => {
  const headers = await bearer('t1');
  const values = Array.from({ length: 1000 }, (_, index) => index).join(' ');
  const filters = `{ field: "amount", op: IN, value: [${values}] }`.repeat(18);
  for (let page = 1; page <= 80; page++) {
    const query = `{ itemPage(request: { page: ${page}, query: { filters: [${filters}] } }) { current } }`;
    expect((await server.post({ query }, headers)).data).toEqual({ itemPage: { current: page } });
  }
  const youngGeneration = (await server.metrics())['nodejs_heap_space_size_total_bytes{space="new"}'];
  expect(youngGeneration).toBeLessThan(40 * 1024 * 1024);
});

test('the command passes every MUST of the audit, and takes its origins from the file', async () => {
  const musts = (await auditServer({ url: server.url })).filter(({ name }) => name.startsWith('MUST'));
  expect(new Set(musts.map(({ status }) => status))).toEqual(new Set(['ok']));
  const response = await server.get('/graphql', { method: 'OPTIONS', headers: { origin: 'https://app.example' } });
  expect(response.headers.get('access-control-allow-origin')).toBe('https://app.example');
});

test('a bad token is refused with HTTP 200, even by a public list', async () => {
  const headers = { authorization: `${(await bearer('t1')).authorization}x` };
  for (const list of ['itemPage', 'backendPage']) {
    const reply = await server.ask({}, { list, headers });
    expect([reply.status, codeOf(reply)]).toEqual([200, 'UNAUTHENTICATED']);
  }
});
