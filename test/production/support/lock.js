import { until } from './until.js';

/** Runs `work` while every statement on the table `item` hangs. `blocked(n)` resolves once exactly n of them do. */
export async function whileLocked(database, work) {
  const count = `select count(*)::int as count from pg_locks
    where not granted and database = (select oid from pg_database where datname = current_database())`;
  await database.query('begin; lock table item');
  try {
    return await work((wanted) => until(async () => (await database.query(count))[0].count === wanted));
  } finally {
    await database.query('rollback');
  }
}
