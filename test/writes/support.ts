import pg from 'pg';
import { until } from '../production/support/until.js';
import type { TestDatabase } from '../support/database.js';

/** `OK`, or the first error's reason or code. */
export function outcomeOf({ errors }: any): string {
  return errors ? (errors[0].extensions.reason ?? errors[0].extensions.code) : 'OK';
}

export function untilWaiting(database: TestDatabase, count = 1) {
  const waiting = "select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'";
  return until(async () => (await database.query(waiting)).length >= count);
}

/** Runs `sql` in another transaction, which stays open until `work` ends or commits it. */
export async function holding<T>(database: TestDatabase, sql: string, work: (commit: () => unknown) => Promise<T>) {
  const other = new pg.Client(database.url);
  await other.connect();
  try {
    await other.query(`begin; ${sql}`);
    return await work(() => other.query('commit'));
  } finally {
    await other.end();
  }
}

/** What `ask` gives when it has had to wait for `sql` to commit. */
export function behind<T>(database: TestDatabase, sql: string, ask: () => Promise<T>): Promise<T> {
  return holding(database, sql, async (commit) => {
    const reply = ask();
    await untilWaiting(database);
    await commit();
    return reply;
  });
}
