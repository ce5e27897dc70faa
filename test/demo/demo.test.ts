import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { parse, print, printSchema } from 'graphql';
import { createDemo } from '../../src/demo/index.js';
import { BASIC_OPS } from '../../src/request/operators.js';
import { startServer } from '../../src/server/index.js';
import { where } from '../support/app.js';
import { pageQuery, post } from '../support/cases.js';
import { createDatabase } from '../support/database.js';
import type { TestDatabase } from '../support/database.js';

let database: TestDatabase;
let demo: Awaited<ReturnType<typeof createDemo>>;
let server: Awaited<ReturnType<typeof startServer>>;

beforeAll(async () => {
  database = await createDatabase();
  demo = await createDemo(database.url);
  const settings = { auth: { jwt: { secret: demo.jwtSecret }, rolesClaim: 'roles' } };
  server = await startServer(
    { schema: demo.schema, databases: [{ name: 'default', orm: demo.orm }], settings },
    { host: '127.0.0.1', port: 0 },
  );
  await database.query('set search_path = querygate_demo');
});
afterAll(async () => {
  await server.close();
  await database.drop();
});

const ask = (query: string, variables?: object, claims?: object) =>
  post(server.url, query, variables, claims, demo.jwtSecret);
const page = async (list: string, request: object, selection: string, claims?: object) =>
  (await ask(pageQuery(list, selection), { request }, claims)).data.page;

test('schema.graphql is current (npm run schema writes it)', () => {
  expect(readFileSync('schema.graphql', 'utf8')).toBe(`${printSchema(demo.schema)}\n`);
});

test("Sandbox's example gives several right rows, newest first", async () => {
  const { records } = (await ask(print(parse(demo.example.document).definitions[0]), demo.example.variables)).data
    .approvalProcessPage;
  const expected = await database.query(
    "select id from approval_process where process_name like '%合同%' and is_active order by created_time desc limit 20",
  );
  expect(expected.length).toBeGreaterThan(5);
  expect(records).toMatchObject(expected);
});

test('every comparison is usable somewhere', async () => {
  const { lists } = (await ask('{ lists { fields { ops } } }')).data;
  expect(new Set(lists.flatMap((list: any) => list.fields.flatMap((field: any) => field.ops)))).toEqual(
    new Set(BASIC_OPS),
  );
});

test('users are filtered and ordered by their additional info', async () => {
  const request = { ...where('registerType', 'EQ', 'email'), orders: [{ column: 'discriminator', direction: 'DESC' }] };
  const expected = await database.query(
    "select user_id as id, json_build_object('name', name) as info from user_info where register_type = 'EMAIL' order by discriminator desc, user_id desc limit 10",
  );
  expect((await page('userPage', request, 'records { id info { name } }')).records).toEqual(expected);
});

test('rooms are the free ones, and apartments count the same', async () => {
  const filters = [
    { field: 'region', op: 'EQ', value: '朝阳区' },
    { field: 'rent', op: 'LE', value: 3000 },
    { field: 'label', op: 'EQ', value: 'Balcony' },
  ];
  const { records } = await page(
    'roomPage',
    { size: 100, query: { filters }, orders: [{ column: 'rent' }] },
    'records { id apartment { region } labels { name } }',
  );
  const expected = await database.query(`
    select room.id from room join apartment on apartment.id = apartment_id join room_label on room_id = room.id and label_id = 1
    where is_released and region = '朝阳区' and rent <= 3000 and room.id not in (select room_id from lease where status = 'ACTIVE')
    order by rent, room.id`);
  expect(expected.length).toBeGreaterThan(3);
  expect(records).toMatchObject(
    expected.map(({ id }) => ({
      id,
      apartment: { region: '朝阳区' },
      labels: expect.arrayContaining([{ name: 'Balcony' }]),
    })),
  );

  const sums =
    'summary(metrics: [{ field: "totalRoomCount", fn: SUM }, { field: "freeRoomCount", fn: SUM }]) { values }';
  const { total } = await page('roomPage', {}, 'total');
  expect((await page('apartmentPage', {}, sums)).summary).toEqual([{ values: ['1500', String(total)] }]);
});

test('customers show a scope, a mask and a label', async () => {
  const [north, , admin] = demo.sampleClaims.map(({ claims }) => claims);
  const { records, facet } = await page(
    'customerPage',
    {},
    'records { phone tierLabel } facet(field: "tenant") { value }',
    north,
  );
  expect(records[0]).toEqual({
    phone: expect.stringMatching(/^139\*{4}\d{4}$/),
    tierLabel: expect.stringMatching(/Basic|Silver|Gold/),
  });
  expect(facet).toEqual([{ value: 'north' }]);
  expect(await page('customerPage', {}, 'total', admin)).toEqual({ total: 400 });
  expect((await ask('{ customerPage { total } }')).errors[0].extensions.code).toBe('UNAUTHENTICATED');
});

test('a process is created, renamed once for each version, and deleted from every list and count', async () => {
  const fields = '{ id version processName createdBy updatedBy createdTime updatedTime }';
  const created = (
    await ask(`mutation { it: createApprovalProcess(processName: " Trial ") ${fields} }`, {}, { sub: 'first' })
  ).data.it;
  expect(created).toMatchObject({ id: 129, version: 1, processName: 'Trial', createdBy: 'first', updatedBy: 'first' });

  const rename = (name: string) =>
    ask(`mutation { it: renameApprovalProcess(id: 129, version: 1, processName: "${name}") ${fields} }`);
  const replies = await Promise.all(['Trial A', 'Trial B', 'Trial C'].map(rename));
  expect(replies.map((reply) => reply.errors?.[0].extensions.code).sort()).toEqual([
    'STALE_VERSION',
    'STALE_VERSION',
    undefined,
  ]);
  const renamed = replies.find((reply) => reply.data).data.it;
  expect(renamed).toMatchObject({
    version: 2,
    createdBy: 'first',
    updatedBy: 'anonymous',
    createdTime: created.createdTime,
  });
  expect(renamed.updatedTime > created.updatedTime).toBe(true);
  expect((await rename(' ')).errors[0].extensions.code).toBe('BAD_USER_INPUT');

  const remove = (id: number, version: number) =>
    ask(`mutation { deleteApprovalProcess(id: ${id}, version: ${version}) { id } }`);
  await remove(129, 2);
  await remove(1, 1);
  expect((await remove(129, 3)).errors[0].extensions.code).toBe('NOT_FOUND');
  expect(await page('approvalProcessPage', {}, 'total summary { count }')).toEqual({
    total: 127,
    summary: [{ count: 127 }],
  });
  const orphans = await page(
    'approvalInstancePage',
    { ...where('processId', 'EQ', 1), size: 1 },
    'records { processId process { id } } facet(field: "processName") { value }',
  );
  expect(orphans).toEqual({ records: [{ processId: 1, process: null }], facet: [{ value: null }] });
});

test('a kept demo database opens as it is, and a schema that is not its own is left alone', async () => {
  await database.query("update apartment set name = 'Kept' where id = 1");
  await (await createDemo(database.url)).orm.close();
  expect(await database.query('select name from apartment where id = 1')).toEqual([{ name: 'Kept' }]);
  await database.query('comment on schema querygate_demo is null');
  await expect(createDemo(database.url)).rejects.toThrow('Rename or drop it');
});
