import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { createDemo } from '../../src/demo/index.js';
import { startServer } from '../../src/server/index.js';
import { database } from '../config/helpers.js';
import { post } from '../support/cases.js';

const STRUCTURE = `
  select concat_ws(' ', table_name, column_name, udt_name, is_nullable, is_identity, column_default) as part
    from information_schema.columns where table_schema = 'querygate_demo'
  union all select indexdef from pg_indexes where schemaname = 'querygate_demo'
  union all select pg_get_constraintdef(oid) from pg_constraint where connamespace = 'querygate_demo'::regnamespace
  order by 1`;

test('a database of format 2 opens with its rows, and then has the tables of a new one', async () => {
  const released = [1, 2].map((format) => readFileSync(`test/demo/format-${format}.sql`, 'utf8')).join('');
  const [kept, fresh] = [await database(released), await database()];
  await kept.query("insert into querygate_demo.room values (7000, 1, 'Attic', 450, true, 7)");
  await (await createDemo(fresh.url)).orm.close();
  const { schema, orm, jwtSecret } = await createDemo(kept.url);
  const server = await startServer(
    { schema, databases: [{ name: 'default', orm }], settings: { auth: { jwt: { secret: jwtSecret } } } },
    { host: '127.0.0.1', port: 0 },
  );
  try {
    const edit = 'mutation { updateRoom(key: { id: 7000 }, version: 7, values: { rent: "9" }) { roomNumber version } }';
    expect(await post(server.url, edit, {}, { sub: 'clerk' }, jwtSecret)).toMatchObject({
      data: { updateRoom: { roomNumber: 'Attic', version: 8 } },
    });
    expect(await kept.query(STRUCTURE)).toEqual(await fresh.query(STRUCTURE));
  } finally {
    await server.close();
  }
}, 60_000);
