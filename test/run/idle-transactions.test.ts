import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { startEmbeddedPostgres } from '../../dist/embedded/index.js';
import { OperationTransaction } from '../../src/sql/run/operation-transaction.js';
import { withTransaction } from '../../src/sql/run/with-transaction.js';
import { startPgBouncer } from '../production/support/pgbouncer.js';
import { startRelay } from '../production/support/relay.js';
import { codeOf, serveShop } from '../production/support/shop.js';
import { until } from '../production/support/until.js';
import { createDatabase, queryOnce } from '../support/database.js';
import { bound, describeWithPooler, HOOKED, kept, OPTIONS, ormOn } from './support.js';

const HASTY = { ...OPTIONS, timeoutMs: 1000 };
const IDLE_LIMIT = "select current_setting('idle_in_transaction_session_timeout') as idle";

let database;
let lastId = 0;
beforeAll(async () => {
  database = await kept(
    createDatabase('create table note (id int primary key, body text); insert into note select generate_series(1, 50)'),
  );
});

const change = (id: number) => bound("update note set body = 'changed' where id = $1", [id]);
/** It waits for the row's lock. */
const bodyOf = async (id: number) =>
  (await queryOnce(database.url, `select body from note where id = ${id} for update`))[0].body;
const inServer = async (em, options, work) => {
  const operation = new OperationTransaction({});
  await operation.write(em, options, work);
  await operation.commit();
};

// The tests of a group run together, since each waits for seconds.
function behaves(urlOf: () => Promise<string>, options: object) {
  test('locks go when the connection is cut unnoticed, and stay while a step is slow', async () => {
    const url = await urlOf();
    const cutAtCommit = async (write) => {
      const id = ++lastId;
      const relay: any = await kept(startRelay(url));
      const { em } = await ormOn(relay.url, options);
      const work = async ({ session }) => (await session.query(change(id)), (relay.cut = true));
      const { code } = await write(em, HASTY, work).catch((error) => error);
      const body = await bodyOf(id);
      relay.close();
      return [code === 'WRITE_UNCERTAIN' || code === 'QUERY_TIMEOUT', body];
    };
    const slowStep = async () => {
      const id = ++lastId;
      const { em } = await ormOn(url, options);
      await withTransaction(em, HASTY, ({ session }) => session.query(change(id)).then(() => delay(6500)));
      return bodyOf(id);
    };
    expect(await Promise.all([cutAtCommit(withTransaction), cutAtCommit(inServer), slowStep()])).toEqual([
      [true, null],
      [true, null],
      'changed',
    ]);
  });

  test("the limit ends with our transaction, and is never set in the application's", async () => {
    const { em } = await ormOn(await urlOf(), options);
    const limitIn = (given, runOptions) =>
      withTransaction(given, runOptions, ({ session }) => session.query(bound(IDLE_LIMIT)));
    expect([
      await limitIn(em, HASTY),
      await limitIn(em, OPTIONS),
      await em.transactional((host) => limitIn(host, HASTY)),
    ]).toEqual([[['5s']], [['30s']], [['0']]]);
  });
}

describe('straight from the pool', () => behaves(async () => database.url, {}));
describe('through connection hooks', () => behaves(async () => database.url, HOOKED));
describeWithPooler('behind PgBouncer', () =>
  behaves(async () => (await kept(startPgBouncer(database.url, { default_pool_size: 4 }))).url, {}),
);

test("the session's own limit still ends a step that takes longer, whether it is lower or higher than ours", async () => {
  const hang = async (limit: number) => {
    const id = ++lastId;
    const { em } = await ormOn(database.url, { driverOptions: { idle_in_transaction_session_timeout: limit } });
    const work = ({ session }) => session.query(change(id)).then(() => bodyOf(id));
    return [(await withTransaction(em, HASTY, work).catch((error) => error)).code, await bodyOf(id)];
  };
  for (const [code, body] of await Promise.all([hang(300), hang(6000)])) {
    expect([code, body]).toEqual([expect.stringMatching(/DATABASE_UNAVAILABLE|WRITE_UNCERTAIN/), null]);
  }
});

test('a server that freezes loses its locks, and serves again when it thaws', async () => {
  const id = ++lastId;
  const settings = {
    auth: undefined,
    types: { Note: { table: 'note', fields: ['id', 'body'] } },
    lists: { notePage: { type: 'Note', record: 'note', writes: { update: { fields: ['body'] } } } },
  };
  const server = await kept(serveShop(database.url, { settings }));
  const update = () =>
    server.post({ query: `mutation { updateNote(key: {id: ${id}}, values: {body: "changed"}) { id } }` });
  const holds = (where: string) => async () =>
    (await queryOnce(database.url, `select from pg_stat_activity where datname = current_database() and ${where}`))
      .length;

  await database.query(`begin; select from note where id = ${id} for update`);
  const reply = update();
  await until(holds("wait_event_type = 'Lock'"));
  server.child.kill('SIGSTOP');
  try {
    await database.query('rollback');
    await until(holds("state = 'idle in transaction'"));
    expect(await bodyOf(id)).toBeNull();
  } finally {
    server.child.kill('SIGCONT');
  }
  expect(codeOf(await reply)).not.toBe('OK');
  expect([codeOf(await update()), await bodyOf(id)]).toEqual(['OK', 'changed']);
});

test.each([
  ['the library', withTransaction],
  ['the server', inServer],
])('a PANIC during the commit is WRITE_UNCERTAIN in %s', async (_, write: any) => {
  const postgres = await kept(startEmbeddedPostgres({ settings: { restart_after_crash: 'off' } }));
  await queryOnce(
    postgres.url,
    `create table note (id int primary key, body text);
     create function new_segment() returns trigger language plpgsql as $$ begin perform pg_switch_wal(); return null; end $$;
     create constraint trigger switch after insert on note initially deferred for each row execute function new_segment()`,
  );
  const { em } = await ormOn(postgres.url);
  const work = async ({ session }) => {
    await session.query(bound('insert into note values (1)'));
    renameSync(join(postgres.dataDir, 'pg_wal'), join(postgres.dataDir, 'lost_wal'));
  };
  await expect(write(em, OPTIONS, work)).rejects.toMatchObject({ code: 'WRITE_UNCERTAIN' });
});
