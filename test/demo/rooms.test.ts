import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { writeTraceLine } from '../../src/cli/trace-line.js';
import { createDemo } from '../../src/demo/index.js';
import { startServer } from '../../src/server/index.js';
import { post } from '../support/cases.js';
import { createDatabase } from '../support/database.js';
import type { TestDatabase } from '../support/database.js';

let database: TestDatabase;
let demo: Awaited<ReturnType<typeof createDemo>>;
let server: Awaited<ReturnType<typeof startServer>>;
let kept: Record<string, unknown>;
let obstructed: { error: unknown; format: string; identity: string };
const lines: string[] = [];

const formatOf = async () =>
  (await database.query("select obj_description('querygate_demo'::regnamespace) as format"))[0].format;

const ADDED_COLUMNS: Record<string, string> = {
  room: 'version,deleted_time',
  approval_instance: 'department_id,is_confidential,decided_by,comment,version',
};

/** A digest of each table, without the columns that later formats add. */
async function contents() {
  const digests: Record<string, unknown> = {};
  for (const { tablename } of await database.query("select * from pg_tables where schemaname = 'querygate_demo'")) {
    const row = `(to_jsonb(t) - '{${ADDED_COLUMNS[tablename] ?? ''}}'::text[])::text`;
    digests[tablename] = await database.query(`select md5(string_agg(${row}, '' order by ${row})) from ${tablename} t`);
  }
  return digests;
}

beforeAll(async () => {
  database = await createDatabase(readFileSync('test/demo/format-1.sql', 'utf8'));
  await database.query(`
    set search_path = querygate_demo;
    insert into room values (7000, 1, 'Attic', 450, true), (7001, 1, 'Attic', 460, false);
    insert into room_label values (7000, 3);
    insert into lease values (9000, 7000, 'ENDED');
    update apartment set name = 'Kept' where id = 1;
    delete from customer where id < 10;
    create table notes as select 'mine' as text`);
  kept = await contents();

  await database.query('alter table room add deleted_time text');
  const error = await createDemo(database.url).catch((thrown) => thrown);
  const [{ identity }] = await database.query(
    "select attidentity as identity from pg_attribute where attrelid = 'room'::regclass and attname = 'id'",
  );
  obstructed = { error, format: await formatOf(), identity };
  await database.query('alter table room drop deleted_time');

  const [first, second] = await Promise.all([createDemo(database.url), createDemo(database.url)]);
  await second.orm.close();
  demo = first;
  server = await startServer(
    {
      schema: demo.schema,
      databases: [{ name: 'default', orm: demo.orm }],
      settings: { auth: { jwt: { secret: demo.jwtSecret } } },
    },
    { host: '127.0.0.1', port: 0, onWrite: (report) => lines.push(writeTraceLine(report)) },
  );
}, 60_000);
afterAll(async () => {
  await server.close();
  await database.drop();
});

const ask = (query: string) => post(server.url, query, {}, { sub: 'clerk' }, demo.jwtSecret);
const NEW_ROOM = 'createRoom(values: { roomNumber: "B1", rent: "900", apartment: { id: 1 }, labels: [{ id: 1 }] })';

test('a migration that cannot finish changes nothing, and says why', () => {
  expect(obstructed).toMatchObject({
    error: { message: expect.stringMatching(/stays at format 1: .*"deleted_time"/s) },
    format: 'querygate demo, format 1',
    identity: '',
  });
});

test('a database of format 1 migrates with all that its user changed', async () => {
  expect(await formatOf()).toBe('querygate demo, format 3');
  expect(Object.keys(kept)).toHaveLength(11);
  expect(await contents()).toMatchObject(kept);
  expect((await ask('{ room(key: { id: 7000 }) { roomNumber version labels { id } } }')).data.room).toEqual({
    roomNumber: 'Attic',
    version: 1,
    labels: [{ id: 3 }],
  });
});

test('a room is created, edited, labelled and deleted, and each write has its line', async () => {
  const counts = async () =>
    (
      await ask(`{ apartmentPage(request: { query: { keyword: "Kept" } }) {
        records { totalRoomCount freeRoomCount } } }`)
    ).data.apartmentPage.records[0];
  const before = await counts();
  expect((await ask(`mutation { ${NEW_ROOM} { id version apartment { name } } }`)).data.createRoom).toEqual({
    id: 7002,
    version: 1,
    apartment: { name: 'Kept' },
  });
  expect(await counts()).toEqual({
    totalRoomCount: before.totalRoomCount + 1,
    freeRoomCount: before.freeRoomCount + 1,
  });

  const edit = `mutation { updateRoom(key: { id: 7002 }, version: 1, values: { rent: "950.5", labels: [{ id: 2 }, { id: 4 }] }) {
    rent version labels { id } } }`;
  expect((await ask(edit)).data.updateRoom).toEqual({ rent: '950.50', version: 2, labels: [{ id: 2 }, { id: 4 }] });
  expect((await ask(edit)).errors[0].extensions.code).toBe('STALE_VERSION');

  // This one has a past lease.
  expect((await ask('mutation { deleteRoom(key: { id: 7000 }, version: 1) { id } }')).errors).toBeUndefined();
  expect((await ask('{ room(key: { id: 7000 }) { id } }')).data.room).toBeNull();
  expect(await counts()).toEqual(before);
  expect(lines).toEqual([
    expect.stringMatching(/^createRoom {2}2 rows, \d+ statements {2}[\d.]+ ms$/),
    expect.stringMatching(/^updateRoom {2}4 rows/),
    expect.stringMatching(/^updateRoom {2}refused: STALE_VERSION/),
    expect.stringMatching(/^deleteRoom {2}1 row,/),
  ]);
});

test('the writes of an operation are stored together or not at all', async () => {
  const before = await contents();
  const reply = await ask(`mutation { ${NEW_ROOM} { id } deleteRoom(key: { id: 7001 }, version: 1) { id } }`);
  expect(reply).toMatchObject({ data: null, errors: [{ extensions: { code: 'NOT_FOUND' } }] });
  expect(await contents()).toEqual(before);
});

test.each([
  `${NEW_ROOM} { id }`,
  'updateRoom(key: { id: 7002 }, add: { rent: "1" }) { id }',
  'deleteRoom(key: { id: 7002 }, version: 2) { id }',
  'updateRoomWhere(query: { keyword: "Kept" }, atMost: 100, add: { rent: "1" }) { count }',
  'deleteRoomWhere(query: { keyword: "Kept" }, atMost: 100) { count }',
])('with no token, %s is refused', async (field) => {
  expect((await post(server.url, `mutation { ${field} }`)).errors[0].extensions.code).toBe('UNAUTHENTICATED');
});
