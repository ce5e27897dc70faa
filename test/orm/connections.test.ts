import { beforeAll, expect, test } from '@jest/globals';
import { EventType } from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/postgresql';
import * as connections from '../../src/orm/connections.js';
import { until } from '../production/support/until.js';
import { HOOKED, kept, Note, ormOn } from '../run/support.js';
import { createDatabase } from '../support/database.js';

const { cancelOn, executeOn, hasConnectionHooks, hasEnded, holdConnection, kyselyOf } = connections;
const { openTransactionOf, poolOf, primaryOf, replicasOf, transactionContextOf } = connections;

const { asContext, forkInto, leaveTransaction, tellSubscribers, transactionOver } = connections;

let database;
beforeAll(async () => {
  database = await kept(createDatabase('create table note (id int primary key, body text)'));
});

const named = (name: string) => ({ name, driverOptions: { connectionString: database.url, application_name: name } });

test('the primary and the replicas come in order, each with its pool', async () => {
  const { em } = await ormOn(database.url, { ...named('main'), replicas: [named('one'), named('two')] });
  const pools = await Promise.all([primaryOf(em), ...replicasOf(em)].map(poolOf));
  expect(pools.map((pool) => pool!.options.application_name)).toEqual(['main', 'one', 'two']);
});

test('closing ends pools that MikroORM itself never used, also after a reconnect', async () => {
  const orm = await ormOn(database.url, { replicas: [named('one')] });
  for (let turn = 0; turn < 2; turn++) {
    const pools = await Promise.all([primaryOf(orm.em), ...replicasOf(orm.em)].map(poolOf));
    for (const pool of pools) await pool!.query('select 1');
    await orm.close();
    expect(pools.map((pool) => pool!.ended)).toEqual([true, true]);
    await orm.reconnect();
  }
});

test("an application's own Kysely has no pool", async () => {
  const lender = await ormOn(database.url);
  const kysely = await kyselyOf(primaryOf(lender.em));
  const { em } = new MikroORM({
    entities: [Note],
    dbName: 'unused',
    ensureDatabase: false,
    driverOptions: () => kysely,
  });
  expect(await poolOf(primaryOf(em))).toBeUndefined();
});

test.each([
  [{}, [false, false]],
  [HOOKED, [true, true]],
  [{ onReserveConnection: async () => {} }, [true, true]],
  [{ sessionContext: 'connection' }, [true, true]],
  [{ replicas: [HOOKED] }, [false, true]],
])('hooks are found on the primary and on a replica (%#)', async (options, found) => {
  const { em } = await ormOn(database.url, { replicas: [{}], ...options });
  expect([primaryOf(em), ...replicasOf(em)].map((server) => hasConnectionHooks(em, server))).toEqual(found);
});

test('a session context is for transactions to set, unless connections do', async () => {
  const session = { role: 'reader', variables: { 'app.tenant': 1 } };
  const contextWith = async (options) =>
    transactionContextOf((await ormOn(database.url, options)).em.fork({ session }));
  expect(await contextWith({})).toEqual(session);
  expect(await contextWith({ sessionContext: 'connection' })).toBeUndefined();
});

test.each(['commit', 'rollback'])('a transaction is open until its %s', async (end) => {
  const em = (await ormOn(database.url)).em.fork();
  expect(openTransactionOf(em)).toBeUndefined();
  await em.begin();
  const open = openTransactionOf(em)!;
  expect(hasEnded(open)).toBe(false);
  await em[end]();
  expect(hasEnded(open)).toBe(true);
});

test("a transaction and its savepoints have one connection, and holding it holds up the transaction's statements", async () => {
  const orm = await ormOn(database.url);
  const connectionOf = (em) => holdConnection(openTransactionOf(em)!, async (connection) => connection);
  await orm.em.transactional(async (em) => {
    expect(await em.transactional(connectionOf)).toBe(await connectionOf(em));
    const held = holdConnection(openTransactionOf(em)!, async (connection) => {
      for (const step of ['1', '2', '3'])
        await executeOn(connection, "select set_config('app.step', $1, true)", [step]);
    });
    expect(await em.execute("select current_setting('app.step') as step")).toEqual([{ step: '3' }]);
    await held;
  });
});

test('a statement has its values bound, and can be cancelled', async () => {
  const server = primaryOf((await ormOn(database.url)).em);
  await holdConnection(await kyselyOf(server), async (connection) => {
    const sql = 'select $1::int as a, current_query() as b';
    expect(await executeOn(connection, sql, [7])).toEqual({ rows: [{ a: 7, b: sql }] });
    const sleeping = executeOn(connection, 'select pg_sleep(60)', []).catch((error) => error.code);
    const asleep = "select from pg_stat_activity where wait_event = 'PgSleep' and datname = current_database()";
    await until(async () => (await database.query(asleep)).length);
    await cancelOn(connection, server);
    expect(await sleeping).toBe('57014');
  });
});

test('MikroORM sends everything in a lent transaction to the lender, and cannot end it', async () => {
  const orm = await ormOn(database.url);
  const sent: string[] = [];
  const lent = {
    execute: async (sql) => (sent.push(sql), { rows: [{ id: 1 }], numAffectedRows: 5n }),
    cancel: async () => {},
  };
  const em = forkInto(orm.em, await transactionOver(primaryOf(orm.em), lent));

  expect(await em.transactional((inner) => inner.nativeDelete(Note, {}))).toBe(5);
  await expect(em.transactional(() => Promise.reject(new Error('no')))).rejects.toThrow('no');
  expect(await Array.fromAsync(em.stream(Note, {}))).toMatchObject([{ id: 1 }]);
  await asContext(em, () => orm.em.execute('select 2'));
  await expect(em.commit()).rejects.toThrow('Only querygate');
  await expect(em.rollback()).rejects.toThrow('Only querygate');
  leaveTransaction(em);
  expect(await em.execute('select 3 as id')).toEqual([{ id: 3 }]);
  expect(sent).toEqual([
    'savepoint "trx1"',
    'delete from "note"',
    'release "trx1"',
    'savepoint "trx1"',
    'rollback to "trx1"',
    expect.stringContaining('from "note"'),
    'select 2',
  ]);
});

test("an author's signal can cancel in a lent transaction", async () => {
  const orm = await ormOn(database.url);
  const leaving = new AbortController();
  const cancelled = Promise.withResolvers<any>();
  const lent = {
    execute: () => (leaving.abort(), cancelled.promise),
    cancel: async () => cancelled.resolve({ rows: [] }),
  };
  const em = forkInto(orm.em, await transactionOver(primaryOf(orm.em), lent));
  await expect(
    em.count(Note, {}, { signal: leaving.signal, inflightQueryAbortStrategy: 'cancel query' }),
  ).rejects.toThrow('abort');
  expect(await cancelled.promise).toEqual({ rows: [] });
});

test('subscribers are told of a transaction', async () => {
  const told: any[] = [];
  const orm = await ormOn(database.url, { subscribers: [{ afterTransactionCommit: (args) => told.push(args.em) }] });
  const em = orm.em.fork();
  await tellSubscribers(em, EventType.afterTransactionCommit);
  expect(told.map((each) => each === em)).toEqual([true]);
});
