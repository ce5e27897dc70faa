import { beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { OperationTransaction } from '../../src/sql/run/operation-transaction.js';
import type { Transaction } from '../../src/sql/run/transaction.js';
import { withTransaction } from '../../src/sql/run/with-transaction.js';
import { createDatabase, queryOnce } from '../support/database.js';
import { bound, HOOKED, kept, Note, OPTIONS, ormOn } from './support.js';

type Work = (transaction: Transaction) => Promise<unknown>;

let database, heard: string[];
beforeAll(async () => {
  database = await kept(
    createDatabase('create table note (id int primary key, body text unique deferrable initially deferred)'),
  );
});
beforeEach(() => ((heard = []), database.query('delete from note')));

const stored = async () => (await queryOnce(database.url, 'select id from note order by id')).map(({ id }) => id);
const refuse = () => Promise.reject(new Error('refused'));

/** Stores a note, and adds both steps. */
const note =
  (id: number, body: string | null = null): Work =>
  async (transaction) => {
    await transaction.session.query(bound('insert into note values ($1, $2)', [id, body]));
    transaction.beforeCommit(async ({ session }) => {
      const [[ids]]: any = await session.query(bound("select string_agg(id::text, '+' order by id) from note"));
      heard.push(`${id} sees ${ids}`);
    });
    transaction.afterCommit(() => void heard.push(`${id} stored`));
  };

describe.each([
  ['straight from the pool', {}],
  ['through connection hooks', HOOKED],
])('%s', (_, options) => {
  let orm;
  beforeAll(async () => void (orm = await ormOn(database.url, options)));
  const writes = async (em, works: Work[]) => {
    for (const work of works) await withTransaction(em, OPTIONS, work);
  };
  const library = (use) => withTransaction(orm.em, OPTIONS, (_, em) => use(em));
  const host = (use) => orm.em.transactional(use);
  const server = async (...works: Work[]) => {
    const operation = new OperationTransaction({});
    try {
      for (const work of works) await operation.write(orm.em, OPTIONS, work);
      await operation.commit();
    } finally {
      await operation.rollback();
    }
  };

  describe.each<[string, (...works: Work[]) => Promise<unknown>]>([
    ["the server's transaction", server],
    ["the library's transaction", (...works) => library((em) => writes(em, works))],
    ["the application's transaction", (...works) => host((em) => writes(em, works))],
    ["the application's savepoint", (...works) => host((em) => em.transactional((inner) => writes(inner, works)))],
  ])('in %s', (_, commit) => {
    test('the steps of all writes run round the one commit, but not those of a failed attempt', async () => {
      await commit(note(1), async (transaction) => {
        await transaction.attempt((inner) => inner.attempt(note(2)).then(refuse)).catch(() => {});
        await transaction.attempt(note(3));
      });
      expect([heard, await stored()]).toEqual([
        ['1 sees 1+3', '3 sees 1+3', '1 stored', '3 stored'],
        [1, 3],
      ]);
    });

    test('a step can write, and add steps', async () => {
      await commit(async (transaction) => transaction.beforeCommit(async (last) => void (await last.attempt(note(1)))));
      expect([heard, await stored()]).toEqual([['1 sees 1', '1 stored'], [1]]);
    });

    test('a step that throws, a refused commit and a later failure store nothing, and leave no step behind', async () => {
      await expect(commit(async (first) => first.beforeCommit(refuse), note(1))).rejects.toThrow('refused');
      await expect(commit(note(2, 'same'), note(3, 'same'))).rejects.toMatchObject({ code: '23505' });
      await expect(commit(note(4), refuse)).rejects.toThrow('refused');
      await commit(note(5));
      expect([heard, await stored()]).toEqual([['2 sees 2+3', '3 sees 2+3', '5 sees 5', '5 stored'], [5]]);
    });
  });

  test.each([
    ["the library's", library],
    ["the application's", host],
  ])("in %s transaction, an author's rollback to a savepoint drops the steps since", async (_, open) => {
    await open(async (em) => {
      const undone = (id: number) => em.transactional((inner) => writes(inner, [note(id), refuse])).catch(() => {});
      await undone(1);
      await writes(em, [note(2)]);
      await undone(3);
    });
    expect([heard, await stored()]).toEqual([['2 sees 2', '2 stored'], [2]]);
  });

  test("no step runs when PostgreSQL turns the application's commit into a rollback", async () => {
    await host(async (em) => {
      await writes(em, [note(1)]);
      await em.insert(Note, { id: 1 }).catch(() => {});
    });
    expect([heard, await stored()]).toEqual([[], []]);
  });

  test('after a step has failed em.commit(), a second try stores nothing', async () => {
    const em = orm.em.fork();
    await em.begin();
    await writes(em, [async (first) => first.beforeCommit(refuse), note(1)]);
    await expect(em.commit()).rejects.toThrow('refused');
    await em.commit();
    expect([heard, await stored()]).toEqual([[], []]);
  });
});
