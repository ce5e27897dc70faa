import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { writeInitialConfig } from '../../src/config/index.js';
import { queryOnce } from '../support/database.js';
import { database, folder, serve, where } from './helpers.js';

const table =
  "create table item (id int primary key, name text, share float8 not null, born date); insert into item values (1, 'é', 'NaN', '2026-02-03'), (2, 'b', 0.5, null)";
const config = `
version: 1
types: { Item: { table: item, fields: [id, name, share, born] } }
lists: { itemPage: { type: Item, filters: { name: all } } }`;

test('a DateStyle other than ISO changes no date', async () => {
  const { url } = await database(
    `${table}; do $$ begin execute format('alter database %I set datestyle = german', current_database()); end $$`,
  );
  const served = await serve(config, { DATABASE_URL: url });
  expect((await served.ask('{ itemPage { records { born } } }')).data.itemPage.records).toEqual([
    { born: '2026-02-03' },
    { born: null },
  ]);
});

test('a NaN costs its own field alone', async () => {
  const served = await serve(config, { DATABASE_URL: (await database(table)).url });
  const { data, errors } = await served.ask('{ itemPage { records { share } } }');
  expect(data.itemPage.records).toEqual([{ share: null }, { share: 0.5 }]);
  expect(errors).toHaveLength(1);
});

test("a character that the database's encoding lacks is a refusal", async () => {
  const { url } = await database();
  const name = new URL(url).pathname.slice(1);
  await queryOnce(process.env.DATABASE_URL!, `drop database ${name}`);
  const [{ isNew }] = await queryOnce(
    process.env.DATABASE_URL!,
    `select current_setting('server_version_num')::int >= 150000 as "isNew"`,
  );
  await queryOnce(
    process.env.DATABASE_URL!,
    `create database ${name} template template0 encoding latin1 locale 'C' ${isNew ? 'locale_provider libc' : ''}`,
  );
  await queryOnce(url, table);
  const served = await serve(config, { DATABASE_URL: url });
  const ask = (text: string) =>
    served.ask('query ($request: BasePageRequest) { itemPage(request: $request) { total } }', {
      variables: { request: where('name', 'LIKE', text) },
    });
  expect((await ask('é')).data).toEqual({ itemPage: { total: 1 } });
  expect((await ask('合同')).errors[0].extensions.reason).toBe('value.convert');
});

test('init hides a foreign key to a secret', async () => {
  const { url } = await database(
    'create table access (token text primary key); create table visit (id int primary key, via text references access)',
  );
  const out = join(folder, 'secret-key.yaml');
  await writeInitialConfig({ out, schemas: ['public'], force: true, env: { DATABASE_URL: url } });
  expect(
    readFileSync(out, 'utf8')
      .split('\n')
      .filter((line) => line.includes('via')),
  ).toEqual([expect.stringMatching(/^ +# Left out.* secret: via$/)]);
});
