import { afterAll, describe } from '@jest/globals';
import { EntitySchema } from '@mikro-orm/core';
import { MikroORM } from '@mikro-orm/postgresql';
import { openSession } from '../../src/sql/run/open-session.js';
import { PGBOUNCER } from '../production/support/pgbouncer.js';

export const Note = new EntitySchema<any>({
  name: 'Note',
  properties: { id: { type: 'integer', primary: true }, body: { type: 'text', nullable: true } },
});

const cleanUps: (() => unknown)[] = [];
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

/** Ended after the file's tests. */
export async function kept<T>(starting: T | Promise<T>): Promise<T> {
  const resource: any = await starting;
  cleanUps.push(() => (resource.drop ?? resource.stop ?? resource.close).call(resource));
  return resource;
}

/** It has one connection unless told otherwise, so that what is left on that can be seen. */
export function ormOn(url: string, { driverOptions, ...options }: any = {}): Promise<MikroORM> {
  return kept(
    new MikroORM({
      entities: [Note],
      dbName: 'unused',
      ensureDatabase: false,
      logger: () => {},
      driverOptions: { connectionString: url, max: 1, ...driverOptions },
      ...options,
    }),
  );
}

export const OPTIONS = { timeoutMs: 30_000, prepare: true };
export const HOOKED = { onCreateConnection: async () => {} };

export const bound = (sql: string, values: unknown[] = [], more: object = {}) => ({
  sql,
  values,
  uses: [],
  tables: new Map(),
  ...more,
});

export const read = (em: any, sql: string | object, options: object = {}) =>
  openSession(em, { ...OPTIONS, ...options }).query(typeof sql === 'string' ? bound(sql) : (sql as any));

/** Counts, on the connections that the ORM opens from now on, the round trips and the statements that end. */
export async function traffic(orm: MikroORM) {
  const counts = { trips: 0, statements: 0 };
  const pool: any = await orm.em.getConnection().getNativeClient();
  pool.on('connect', ({ connection }: any) => {
    connection.prependListener('readyForQuery', () => counts.trips++);
    connection.on('commandComplete', () => counts.statements++);
  });
  return async (work: () => Promise<unknown>) => {
    counts.trips = counts.statements = 0;
    await work();
    return { ...counts };
  };
}

const skipsPooler = !PGBOUNCER && process.env.CI !== 'true';
if (skipsPooler) console.warn('SKIPPED: the PgBouncer tests need the program pgbouncer (apt-get install pgbouncer).');
export const describeWithPooler = skipsPooler ? describe.skip : describe;
