import { randomBytes } from 'node:crypto';
import { beforeAll, expect, test } from '@jest/globals';
import { createDatabase } from '../support/database.js';
import { bound, kept, ormOn, read } from './support.js';

const role = `tenant_${randomBytes(6).toString('hex')}`;
let database;
beforeAll(async () => {
  database = await kept(
    createDatabase(`
      create role ${role};
      create table plain as select n as id, case when n > 3 then 'large' else 'small' end as tenant
        from generate_series(1, 20000) n;
      create table guarded as table plain;
      create table unanalysed (id int, tenant text);
      create index on guarded (tenant);
      alter table guarded enable row level security;
      create policy own on guarded using (tenant = current_setting('app.tenant'));
      create view over_guarded with (security_invoker) as table guarded;
      grant select on all tables in schema public to ${role};
      analyze plain, guarded`),
  );
});

const on = (tables: string[], where = 'true') =>
  bound(`select count(*)::int from ${tables[0]} where ${where}`, [], {
    tables: new Map(tables.map((table) => [{ key: [] }, table])),
  });

async function preparedAfterHeat(em, statement) {
  for (let round = 0; round < 20; round++) await read(em, statement);
  return (await em.execute("select from pg_prepared_statements where statement !~ 'set_config'")).length;
}

test.each([
  ['a plain table', on(['plain']), 1],
  ['a table with no statistics', on(['unanalysed']), 1],
  ['a table with policies', on(['guarded']), 0],
  ['a table with policies, further in', on(['plain', 'guarded'], 'exists (select from guarded)'), 0],
  ['a view of one', on(['over_guarded']), 0],
  ["an author's condition on a setting", on(['plain'], "tenant = current_setting('app.tenant')"), 0],
])('when the application sets the tenant on the connection, %s', async (_, statement, prepared) => {
  const { em } = await ormOn(database.url);
  await em.execute(`set role ${role}; set app.tenant = 'large'`);
  expect(await preparedAfterHeat(em, statement)).toBe(prepared);
});

test('with a session context only its settings are prepared, and a small tenant uses its index after a large one', async () => {
  const orm = await ormOn(database.url);
  const as = (tenant: string) => orm.em.fork({ session: { role, variables: { 'app.tenant': tenant } } });
  expect(await preparedAfterHeat(as('large'), on(['plain']))).toBe(0);
  expect(await preparedAfterHeat(as('large'), on(['guarded']))).toBe(0);

  const indexScans = async () => {
    await orm.em.execute('select pg_stat_force_next_flush()');
    return (await orm.em.execute("select idx_scan::int from pg_stat_user_tables where relname = 'guarded'"))[0]
      .idx_scan;
  };
  const before = await indexScans();
  expect(await read(as('small'), on(['guarded']))).toEqual([[3]]);
  expect(await indexScans()).toBe(before + 1);
});
