import { beforeAll, describe, expect, test } from '@jest/globals';
import pg from 'pg';
import { causeOf } from '../../src/plan/events.js';
import { startCluster } from '../production/support/cluster.js';
import { codeOf, serveShop, shopSql } from '../production/support/shop.js';
import { until } from '../production/support/until.js';
import { queryOnce } from '../support/database.js';
import { bound, HOOKED, kept, ormOn, read } from './support.js';

let primary, standby;
beforeAll(async () => {
  const cluster = await kept(
    startCluster(
      `${shopSql()};
      create unlogged table fleeting as select 1 as id;
      create sequence counter;
      create role limited login password 'hush-hush' connection limit 2;
      grant select on all tables in schema public to limited`,
      1,
    ),
  );
  ({ primary } = cluster);
  [standby] = cluster.standbys;
  await queryOnce(standby.url, 'alter system set max_standby_streaming_delay = 0');
  await queryOnce(standby.url, 'select pg_reload_conf()');
});

const login = (url: string, password = 'hush-hush') =>
  Object.assign(new URL(url), { username: 'limited', password }).href;
const failureOf = (reading: Promise<unknown>): Promise<any> => reading.catch((error) => error);

async function connected(url: string) {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  return client;
}

/** The standby has to replay a lock on a table that the statement is reading. */
async function inRecoveryConflict<T>(run: (sql: string) => Promise<T>): Promise<T> {
  const running = run('select pg_is_in_recovery() from owner, pg_sleep(pg_is_in_recovery()::int * 60) limit 1');
  await until(
    async () => (await queryOnce(standby.url, "select from pg_stat_activity where wait_event = 'PgSleep'")).length,
  );
  await queryOnce(primary.url, 'alter table owner add extra int; alter table owner drop extra');
  return running;
}

describe.each([
  ['straight from the pool', {}],
  ['through connection hooks', HOOKED],
])('%s', (_, options) => {
  async function withReplica(urlOf = (url: string) => url) {
    const replicas = [{ name: 'standby', driverOptions: { connectionString: urlOf(standby.url), max: 1 } }];
    const { em } = await ormOn(primary.url, { ...options, replicas });
    const incidents: any[] = [];
    return { incidents, ask: (sql) => read(em, sql, { onIncident: (incident) => incidents.push(incident) }) };
  }
  const WHERE = 'select pg_is_in_recovery()';

  test.each([
    ['an unlogged table', 'from fleeting', '0A000'],
    ['a function that writes', "where nextval('counter') > 0", '25006'],
    ['a function that a standby lacks', 'where pg_current_wal_lsn() is not null', '55000'],
  ])('for %s the primary answers, and the replica keeps the rest', async (_, rest, code) => {
    const { ask, incidents } = await withReplica();
    expect([await ask(`${WHERE} ${rest}`), await ask(`${WHERE} ${rest}`)]).toEqual([[[false]], [[false]]]);
    expect(await ask(WHERE)).toEqual([[true]]);
    expect(incidents).toEqual([{ kind: 'replica', cause: { code } }]);
  });

  test('a table that the replica does not have yet is read on the primary', async () => {
    const { ask } = await withReplica();
    await queryOnce(standby.url, 'select pg_wal_replay_pause()');
    try {
      await queryOnce(primary.url, 'create table young as select 1');
      expect(await ask(`${WHERE} from young`)).toEqual([[false]]);
    } finally {
      await queryOnce(primary.url, 'drop table young');
      await queryOnce(standby.url, 'select pg_wal_replay_resume()');
    }
    const [{ lsn }] = await queryOnce(primary.url, 'select pg_current_wal_lsn() as lsn');
    await until(async () => (await queryOnce(standby.url, `select where pg_last_wal_replay_lsn() >= '${lsn}'`)).length);
  });

  test('a statement that fails everywhere does not drive others off the replica', async () => {
    const { ask } = await withReplica();
    const onOwner = (sql: string) => bound(sql, [], { tables: new Map([[{}, 'owner']]) });
    expect((await failureOf(ask(onOwner('select nothing from owner')))).code).toBe('42703');
    expect(await ask(onOwner(`${WHERE} from owner limit 1`))).toEqual([[true]]);
  });

  test('a replica with no connection to spare is passed over, and taken back', async () => {
    const { ask, incidents } = await withReplica((url) => `${login(url)}?application_name=returning`);
    const others = [await connected(login(standby.url)), await connected(login(standby.url))];
    expect(await ask(WHERE)).toEqual([[false]]);
    expect(incidents).toMatchObject([{ kind: 'replica', cause: { code: '53300' } }]);
    await Promise.all(others.map((client) => client.end()));
    await until(async () => (await ask(WHERE))[0]![0]);
    await queryOnce(
      standby.url,
      "select pg_terminate_backend(pid, 5000) from pg_stat_activity where usename = 'limited'",
    );
  });

  test('a recovery conflict moves to the primary, or is OVERLOADED when there is only the standby', async () => {
    expect(await inRecoveryConflict((await withReplica()).ask)).toEqual([[false]]);
    const { em } = await ormOn(standby.url, options);
    expect(await inRecoveryConflict((sql) => failureOf(read(em, sql)))).toMatchObject({ code: 'OVERLOADED' });
  });

  test.each(['lock_timeout', 'transaction_timeout'])('%s is QUERY_TIMEOUT, and costs no connection', async (name) => {
    const { em } = await ormOn(primary.url, options);
    const [[isKnown]]: any = await read(em, `select current_setting('${name}', true) is not null`);
    // PostgreSQL 16 and earlier have no transaction_timeout.
    await em.execute(`set ${isKnown ? name : 'lock_timeout'} = 300`);
    const locker = await connected(primary.url);
    await locker.query('begin; lock table fleeting');
    const error = await failureOf(read(em, 'table fleeting')).finally(() => locker.end());
    expect(error.code).toBe('QUERY_TIMEOUT');
    expect(await read(em, 'table fleeting')).toEqual([[1]]);
  });

  test('over 1,664 columns are refused', async () => {
    const { em } = await ormOn(primary.url, options);
    const error = await failureOf(read(em, `select ${Array(1665).fill(1)}`));
    expect(error).toMatchObject({ code: 'QUERY_CONDITION_ERROR', reason: 'result.size' });
  });

  test('a refused login has its cause', async () => {
    const { em } = await ormOn(login(primary.url, 'not-the-one'), options);
    const error = await failureOf(read(em, 'select 1'));
    expect([error.code, causeOf(error)?.code]).toEqual(['DATABASE_UNAVAILABLE', '28P01']);
  });
});

test('the server logs why a connection failed, and the caller and the log never see the password', async () => {
  const env = { DATABASE_REPLICA_URLS: login(standby.url, 'not-the-one') };
  const server = await kept(serveShop(login(primary.url), { env }));
  expect(codeOf(await server.ask({}))).toBe('OK');
  await queryOnce(primary.url, 'alter role limited nologin');
  await queryOnce(
    primary.url,
    "select pg_terminate_backend(pid, 5000) from pg_stat_activity where usename = 'limited'",
  );
  await server.ask({});
  const reply = await server.ask({});
  expect(codeOf(reply)).toBe('DATABASE_UNAVAILABLE');
  expect(JSON.stringify(reply)).not.toContain('limited');

  const { stderr } = await server.stop();
  const logs = server.logs().filter(({ cause }) => cause);
  expect([logs[0], logs.at(-1)]).toMatchObject([
    { msg: 'replica passed over', cause: { code: '28P01' } },
    { code: 'DATABASE_UNAVAILABLE', cause: { code: '28000', message: expect.stringContaining('not permitted') } },
  ]);
  expect(stderr).not.toMatch(/hush-hush|not-the-one/);
});
