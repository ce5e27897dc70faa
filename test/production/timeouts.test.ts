import { afterAll, afterEach, beforeAll, expect, test } from '@jest/globals';
import { createDatabase } from '../support/database.js';
import { whileLocked } from './support/lock.js';
import { startRelay } from './support/relay.js';
import { codeOf, serveShop, shopSql } from './support/shop.js';
import { until } from './support/until.js';

let database, server;
beforeAll(async () => void (database = await createDatabase(shopSql())));
afterEach(() => server?.stop('SIGKILL'));
afterAll(() => database?.drop());

const pool = async (state: string) =>
  (await server.metrics())[`querygate_pool_connections{database="default",server="primary",state="${state}"}`];
const refusesConnections = () =>
  server.get('/healthz').then(
    () => false,
    () => true,
  );

test('a statement past its timeout gets QUERY_TIMEOUT, and stops in PostgreSQL', async () => {
  server = await serveShop(database.url, { settings: { pool: { size: 1 } } });
  await whileLocked(database, async (blocked) => {
    const reply = await server.ask({}, { list: 'hastyPage' });
    expect([reply.status, codeOf(reply)]).toEqual([200, 'QUERY_TIMEOUT']);
    await blocked(0);
  });
  expect(codeOf(await server.ask({}))).toBe('OK');
});

test('a client that goes away cancels its own statement, and no other', async () => {
  server = await serveShop(database.url);
  const leaving = new AbortController();
  const [staying] = await whileLocked(database, async (blocked) => {
    const replies = [server.ask({}), server.ask({}, { signal: leaving.signal }).catch(() => {})];
    await blocked(2);
    leaving.abort();
    await blocked(1);
    await until(async () => (await server.metrics())['querygate_requests_total{status="499"}']);
    return replies;
  });
  expect(codeOf(await staying)).toBe('OK');
  expect(await server.metrics()).toMatchObject({
    'querygate_list_requests_total{list="itemPage",outcome="CANCELLED"}': 1,
  });
  expect(server.logs()).toEqual([]);
});

test('a client that leaves while it waits for a connection runs no statement, and leaks none', async () => {
  server = await serveShop(database.url, { settings: { pool: { size: 1, waitMs: 60_000 } } });
  const [first] = await whileLocked(database, async (blocked) => {
    const reply = server.ask({});
    await blocked(1);
    const leaving = new AbortController();
    const left = server.ask({}, { signal: leaving.signal }).catch(() => {});
    await until(() => pool('waiting'));
    leaving.abort();
    await left;
    // One more round trip, so that the server has seen the connection close.
    await server.get('/healthz');
    return [reply];
  });
  expect([codeOf(await first), codeOf(await server.ask({}))]).toEqual(['OK', 'OK']);
  expect(await server.metrics()).toMatchObject({
    'querygate_list_requests_total{list="itemPage",outcome="CANCELLED"}': 1,
  });
  expect(await pool('busy')).toBe(0);
});

test('the wait for a connection ends in OVERLOADED, and the server stays ready', async () => {
  server = await serveShop(database.url, { settings: { pool: { size: 2, waitMs: 1500 } } });
  const running = await whileLocked(database, async (blocked) => {
    const replies = [server.ask({}), server.ask({})];
    await blocked(2);
    expect((await Promise.all([server.ask({}), server.ask({})])).map(codeOf)).toEqual(['OVERLOADED', 'OVERLOADED']);
    expect([await pool('busy'), await pool('waiting'), await pool('max')]).toEqual([2, 0, 2]);
    expect((await server.get('/readyz')).status).toBe(200);
    return replies;
  });
  expect((await Promise.all([...running, server.ask({})])).map(codeOf)).toEqual(['OK', 'OK', 'OK']);
});

test('a database that goes silent hangs no request, and is used again when it speaks', async () => {
  const relay = await startRelay(database.url);
  try {
    server = await serveShop(relay.url, { settings: { pool: { size: 1, waitMs: 1500 } } });
    expect(codeOf(await server.ask({}))).toBe('OK');
    relay.silent = true;
    expect(codeOf(await server.ask({}, { list: 'hastyPage' }))).toBe('QUERY_TIMEOUT');
    await until(async () => codeOf(await server.ask({}, { list: 'hastyPage' })) === 'DATABASE_UNAVAILABLE');
    expect((await server.get('/readyz')).status).toBe(503);
    relay.silent = false;
    await until(async () => codeOf(await server.ask({})) === 'OK');
  } finally {
    relay.close();
  }
});

test.each(['SIGTERM', 'SIGINT'])(
  '%s finishes the requests in flight, takes no new one, and exits with 0',
  async (signal) => {
    server = await serveShop(database.url);
    const expected = await server.ask({});
    const replies = await whileLocked(database, async (blocked) => {
      const inFlight = [server.ask({}), server.ask({}), server.ask({})];
      await blocked(3);
      server.child.kill(signal);
      await until(refusesConnections);
      return inFlight;
    });
    expect(codeOf(expected)).toBe('OK');
    expect(await Promise.all(replies)).toEqual([expected, expected, expected]);
    expect(await server.ended).toMatchObject({ code: 0, stderr: '' });
  },
);
