import { randomBytes } from 'node:crypto';
import { afterEach, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { UniqueConstraintViolationException } from '@mikro-orm/core';
import { OperationTransaction } from '../../src/sql/run/operation-transaction.js';
import { withTransaction } from '../../src/sql/run/with-transaction.js';
import { startPgBouncer } from '../production/support/pgbouncer.js';
import { startRelay } from '../production/support/relay.js';
import { until } from '../production/support/until.js';
import { createDatabase, queryOnce } from '../support/database.js';
import { bound, describeWithPooler, HOOKED, kept, Note, OPTIONS, ormOn, read, traffic } from './support.js';

const role = `writer_${randomBytes(6).toString('hex')}`;
const HASTY = { ...OPTIONS, timeoutMs: 400 };

let database;
beforeAll(async () => {
  database = await kept(
    createDatabase(`
      create role ${role};
      create table note (id int primary key, body text constraint one_body unique deferrable initially deferred);
      create table strict (id int not null);
      grant all on note to ${role};
      alter table note enable row level security;
      create policy own on note using (id = current_setting('app.id')::int);
      create function wait_at_commit() returns trigger language plpgsql as $$ begin perform pg_sleep(60); return null; end $$;
      create constraint trigger slow after insert on note deferrable initially deferred
        for each row when (new.body = 'slow commit') execute function wait_at_commit();
      do $$ begin
        execute format('alter database %I set default_transaction_isolation = serializable', current_database());
        execute format('alter database %I set extra_float_digits = 0', current_database());
      end $$`),
  );
});
beforeEach(() => database.query('delete from note'));

const insert = (id: number, body: string | null = null) =>
  bound('insert into note values ($1, $2) returning id', [id, body]);
const stored = async () => (await queryOnce(database.url, 'select id from note order by id')).map(({ id }) => id);
const failureOf = (running: Promise<unknown>): Promise<any> =>
  running.then(
    () => 'no error',
    (error) => error,
  );
const others = (where: string, column = '') =>
  queryOnce(
    database.url,
    `select ${column} from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid() and ${where}`,
  );
const ASLEEP = "wait_event = 'PgSleep'";
const terminate = (where: string) => until(async () => (await others(where, 'pg_terminate_backend(pid, 5000)')).length);
const refuse = () => Promise.reject(new Error('refused'));

function behaves(urlOf: () => Promise<string>, options: object) {
  let orm, pool;
  beforeAll(async () => {
    orm = await ormOn(await urlOf(), { ...options, driverOptions: { max: 2 } });
    pool = await orm.em.getConnection().getNativeClient();
  });
  // No test may keep a connection, or leave a transaction open.
  afterEach(() =>
    until(
      async () =>
        pool.idleCount === pool.totalCount &&
        (await others("xact_start is not null and backend_type = 'client backend'")).length === 0,
    ),
  );
  const write = (work, runOptions = OPTIONS, em = orm.em) =>
    withTransaction<any>(em, runOptions, ({ session }, inner) => work(session, inner));

  test("our statements, an author's calls, pending changes and lists are one READ COMMITTED transaction", async () => {
    const inside = await write(async (session, em) => {
      await session.query(insert(1));
      await em.insert(Note, { id: 2 });
      expect(await orm.em.nativeUpdate(Note, {}, { body: null })).toBe(2);
      em.create(Note, { id: 3 });
      expect([await read(em, 'select count(*)::int from note'), await stored()]).toEqual([[[2]], []]);
      await em.execute('set local extra_float_digits = -5');
      const sql = "select current_setting('transaction_isolation') as a, (1 / 3::float8)::text as b";
      expect(await session.query(bound(sql))).toEqual([['read committed', '0.3333333333333333']]);
      return { em, session };
    });
    expect(await stored()).toEqual([1, 2, 3]);
    expect(
      await inside.em.execute(
        "select current_setting('extra_float_digits') as a, current_setting('statement_timeout') as b",
      ),
    ).toEqual([{ a: '0', b: '0' }]);
    await expect(inside.session.query(insert(4))).rejects.toThrow('ended');
  });

  test('an error stores nothing, and late work fails', async () => {
    let late;
    const work = async (session, em) => (
      (late = em),
      await session.query(insert(1)),
      em.create(Note, { id: 2 }),
      refuse()
    );
    await expect(write(work)).rejects.toThrow('refused');
    await expect(late.insert(Note, { id: 3 })).rejects.toThrow('ended');
    expect(await stored()).toEqual([]);
  });

  test("a statement's own settings end with it", async () => {
    const sql = "select current_setting('work_mem')";
    await write(async (session) => {
      const before = await session.query(bound(sql));
      expect(await session.query(bound(sql, [], { settings: { work_mem: '77kB' } }))).toEqual([['77kB']]);
      expect(await session.query(bound(sql))).toEqual(before);
    });
  });

  test("constraint errors keep the driver's fields, at the commit too", async () => {
    const notNull = await failureOf(write((session) => session.query(bound('insert into strict values (null)'))));
    expect(notNull).toMatchObject({ code: '23502', schema: 'public', table: 'strict', column: 'id' });
    const deferred = await failureOf(
      write((session) => Promise.all([1, 2].map((id) => session.query(insert(id, 'same'))))),
    );
    expect(deferred).toMatchObject({ code: '23505', schema: 'public', table: 'note', constraint: 'one_body' });
    const authors = await failureOf(write((_, em) => em.insertMany(Note, [{ id: 1 }, { id: 1 }])));
    expect(authors).toBeInstanceOf(UniqueConstraintViolationException);
    expect(await stored()).toEqual([]);
  });

  test('an error that the work swallows does not pass for success, unless a savepoint was round it', async () => {
    const twice = async (session, em) => {
      await session.query(insert(1));
      await em.insert(Note, { id: 1 }).catch(() => {});
    };
    await expect(write(twice)).rejects.toThrow('aborted');
    expect(await stored()).toEqual([]);
    await write(async (session, em) => {
      await session.query(insert(1));
      await em.transactional((inner) => inner.insert(Note, { id: 1 })).catch(() => {});
      await session.query(insert(2));
    });
    expect(await stored()).toEqual([1, 2]);
  });

  test('row-level security holds for every statement', async () => {
    const as = (id: unknown) => orm.em.fork({ session: { role, variables: { 'app.id': id } } });
    await write((session) => session.query(insert(1)), OPTIONS, as(1));
    expect((await failureOf(write((session) => session.query(insert(3)), OPTIONS, as(2)))).code).toBe('42501');
    expect((await failureOf(write((session) => session.query(insert(3)), OPTIONS, as('abc')))).code).toBe('FORBIDDEN');
    expect(await write((_, em) => em.count(Note), OPTIONS, as(2))).toBe(0);
    expect(await orm.em.fork().count(Note)).toBe(1);
  });

  test("timeoutMs bounds a wait for a lock: ours, an author's and the commit's", async () => {
    await database.query("begin; insert into note values (1, 'taken')");
    const codes: string[] = [];
    for (const work of [
      (session) => session.query(insert(1)),
      (_, em) => em.insert(Note, { id: 1 }),
      (session) => session.query(insert(2, 'taken')),
    ])
      codes.push((await failureOf(write(work, HASTY))).code);
    await database.query('rollback');
    expect([codes, await stored()]).toEqual([Array(3).fill('QUERY_TIMEOUT'), []]);
  });

  test('of two in a deadlock, one is told to try again', async () => {
    const [first, second] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
    const cross = (id: number, mine, theirs) =>
      write(async (session) => {
        await session.query(insert(id));
        mine.resolve();
        await theirs.promise;
        await session.query(insert(3 - id));
      }).then(
        () => 'OK',
        (error) => error.code,
      );
    expect((await Promise.all([cross(1, first, second), cross(2, second, first)])).sort()).toEqual([
      'OK',
      'OVERLOADED',
    ]);
  });

  test('the wait for a connection is bounded', async () => {
    const held = [new OperationTransaction({}), new OperationTransaction({})];
    for (const each of held) await each.write(orm.em, OPTIONS, async () => {});
    const error = await failureOf(write(refuse, HASTY));
    await Promise.all(held.map((each) => each.rollback()));
    expect(error.code).toBe('OVERLOADED');
  });

  test('a signal cancels the statement and rolls back', async () => {
    const leaving = new AbortController();
    const work = (session) => session.query(insert(1)).then(() => session.query(bound('select pg_sleep(600)')));
    const writing = failureOf(write(work, { ...OPTIONS, timeoutMs: 600_000, signal: leaving.signal } as any));
    await until(async () => (await others(ASLEEP)).length);
    leaving.abort();
    expect([(await writing).name, await others(ASLEEP), await stored()]).toEqual(['AbortError', [], []]);
  });

  test('a signal ends a transaction that is idle', async () => {
    const leaving = new AbortController();
    const operation = new OperationTransaction({ signal: leaving.signal });
    await operation.write(orm.em, OPTIONS, ({ session }) => session.query(insert(1)));
    leaving.abort();
    await until(() => pool.idleCount === pool.totalCount);
    expect([(await failureOf(operation.commit())).name, await stored()]).toEqual(['AbortError', []]);
  });

  test('a connection lost before the commit is DATABASE_UNAVAILABLE, and during it WRITE_UNCERTAIN', async () => {
    const sleeping = failureOf(write((_, em) => em.execute('select pg_sleep(60)')));
    await terminate(ASLEEP);
    expect((await sleeping).code).toBe('DATABASE_UNAVAILABLE');

    const idle = write(async (session) => {
      const heard = new Promise((resolve) => pool._clients.forEach((client) => client.once('end', resolve)));
      await session.query(insert(1));
      await terminate("state = 'idle in transaction'");
      await heard;
    });
    expect((await failureOf(idle)).code).toBe('DATABASE_UNAVAILABLE');

    let runs = 0;
    const committing = failureOf(write((session) => (runs++, session.query(insert(1, 'slow commit')))));
    await terminate(ASLEEP);
    expect([(await committing).code, runs]).toEqual(['WRITE_UNCERTAIN', 1]);
  });

  describe.each([
    ["the application's transaction", (work) => orm.em.transactional(work, { isolationLevel: 'read committed' })],
    ["another write's transaction", (work) => withTransaction(orm.em, OPTIONS, (_, em) => work(em))],
  ])('in %s', (_, inTransaction) => {
    test('a write that fails, in any way, leaves nothing and the transaction usable', async () => {
      await inTransaction(async (em) => {
        const after = (failing, runOptions = OPTIONS) =>
          failureOf(
            write(
              async (session, inner) => (
                await session.query(insert(9)),
                inner.create(Note, { id: 8 }),
                failing(session)
              ),
              runOptions,
              em,
            ),
          );
        expect((await after(refuse)).message).toBe('refused');
        await write((session) => session.query(insert(1)), OPTIONS, em);
        expect((await after((session) => session.query(insert(1)))).code).toBe('23505');
        expect(await after((session) => session.query(insert(1)).catch(() => {}))).not.toBe('no error');
        expect((await after((session) => session.query(bound('select pg_sleep(60)')), HASTY)).code).toBe(
          'QUERY_TIMEOUT',
        );
        const leaving = new AbortController();
        const left = after((session) => session.query(bound('select pg_sleep(60)')), {
          ...OPTIONS,
          // In the application's transaction behind a pooler, only this ends the statement.
          timeoutMs: 6000,
          signal: leaving.signal,
        } as any);
        await until(async () => (await others(ASLEEP)).length);
        leaving.abort();
        expect((await left).name).toBe('AbortError');
        await em.insert(Note, { id: 2 });
        expect(await stored()).toEqual([]);
      });
      expect(await stored()).toEqual([1, 2]);
    });

    test('concurrent writes and lists take turns, and nested ones do not wait for their parent', async () => {
      await inTransaction(async (em) => {
        const family = (id: number) =>
          write(
            async (session, inner) => {
              await session.query(insert(id));
              await Promise.allSettled([
                write((nested) => nested.query(insert(id + 1)), OPTIONS, inner),
                write((nested) => nested.query(insert(id + 2)).then(refuse), OPTIONS, em),
                write((nested) => nested.query(insert(id + 3)), OPTIONS, em),
              ]);
              await inner.transactional((deeper) => write((nested) => nested.query(insert(id + 4)), OPTIONS, deeper));
              if (id === 20) await session.query(insert(id));
            },
            OPTIONS,
            em,
          );
        const looks = async () => {
          for (let round = 0; round < 10; round++)
            expect(await read(em, 'select count(*)::int % 4 from note')).toEqual([[0]]);
        };
        await Promise.all([family(10), failureOf(family(20)), family(30), looks()]);
      });
      expect(await stored()).toEqual([10, 11, 13, 14, 30, 31, 33, 34]);
    });
  });

  test("a write leaves the application's transaction with its own settings, and goes when that rolls back", async () => {
    const own = "select current_setting('statement_timeout') as a, current_setting('extra_float_digits') as b";
    const host = orm.em.transactional(async (em) => {
      await write((session) => session.query(insert(1)), OPTIONS, em);
      expect(await em.execute(own)).toEqual([{ a: '0', b: '0' }]);
      await refuse();
    });
    await expect(host).rejects.toThrow('refused');
    expect(await stored()).toEqual([]);
  });

  test("after a write has failed, an operation's transaction cannot be committed", async () => {
    const operation = new OperationTransaction({});
    await failureOf(operation.write(orm.em, OPTIONS, ({ session }) => session.query(insert(1)).then(refuse)));
    await expect(operation.commit()).rejects.toThrow('aborted');
    expect(await stored()).toEqual([]);
  });
}

describe('straight from the pool', () => behaves(async () => database.url, {}));
describe('through connection hooks', () => behaves(async () => database.url, HOOKED));
describeWithPooler('behind PgBouncer', () => behaves(async () => (await kept(startPgBouncer(database.url))).url, {}));

test('each statement is one round trip and the commit another, with or without savepoints', async () => {
  const orm = await ormOn(database.url);
  const during = await traffic(orm);
  const secured = orm.em.fork({ session: { role, variables: { 'app.id': 1 } } });
  const nested = (ids: number[]) => () =>
    withTransaction(orm.em, OPTIONS, async (_, em) => {
      for (const id of ids) await withTransaction(em, OPTIONS, ({ session }) => session.query(insert(id)));
    });
  const fields = (ids: number[]) => async () => {
    const operation = new OperationTransaction({});
    const options = { ...OPTIONS, prepare: false };
    for (const id of ids) await operation.write(orm.em, options, ({ session }) => session.query(insert(id)));
    await operation.commit();
  };
  expect([
    await during(() => withTransaction(secured, OPTIONS, ({ session }) => session.query(insert(1)))),
    await during(fields([2, 3])),
    await during(nested([4, 5])),
    await during(nested([])),
  ]).toEqual([
    { trips: 2, statements: 5 },
    { trips: 3, statements: 6 },
    { trips: 3, statements: 10 },
    { trips: 0, statements: 0 },
  ]);
});

test('a write uses the primary, and subscribers hear how it ended', async () => {
  const heard: string[] = [];
  const events = ['afterTransactionStart', 'afterTransactionCommit', 'afterTransactionRollback'];
  const subscribers = [Object.fromEntries(events.map((event) => [event, () => void heard.push(event)]))];
  const replicas = [{ driverOptions: { connectionString: database.url, application_name: 'replica' } }];
  const { em } = await ormOn(database.url, { subscribers, replicas, driverOptions: { application_name: 'primary' } });
  const sql = "select current_setting('application_name')";
  expect([await read(em, sql), await withTransaction(em, OPTIONS, (_, inner) => read(inner, sql))]).toEqual([
    [['replica']],
    [['primary']],
  ]);
  await failureOf(withTransaction(em, OPTIONS, refuse));
  expect(heard).toEqual([events[0], events[1], events[0], events[2]]);
});

test('silence is a timeout before the commit, and WRITE_UNCERTAIN during it', async () => {
  const relay: any = await kept(startRelay(database.url));
  const { em } = await ormOn(relay.url);
  const silenced = async (rest: (session) => unknown) => {
    relay.silent = false;
    const work = async ({ session }) => (await session.query(insert(1)), (relay.silent = true), rest(session));
    return (await failureOf(withTransaction(em, HASTY, work))).code;
  };
  expect(await silenced((session) => session.query(insert(2)))).toBe('QUERY_TIMEOUT');
  expect(await silenced(() => {})).toBe('WRITE_UNCERTAIN');
  relay.silent = false;
  await withTransaction(em, OPTIONS, ({ session }) => session.query(insert(1)));
  expect(await stored()).toEqual([1]);
});
