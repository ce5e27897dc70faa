import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from '@jest/globals';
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
const REQUESTS = `
  select id, title, process_id, status, applicant_id, amount, created_time from querygate_demo.approval_instance order by id`;

let newStructure: unknown;

beforeAll(async () => {
  const fresh = await database();
  await (await createDemo(fresh.url)).orm.close();
  newStructure = await fresh.query(STRUCTURE);
}, 60_000);

test.each([
  { format: 1, steps: [1], room: "7000, 1, 'Attic', 450, true", version: 1 },
  { format: 2, steps: [1, 2], room: "7000, 1, 'Attic', 450, true, 7", version: 7 },
])(
  'a database of format $format opens with its rows, and then has the tables of a new one',
  async ({ steps, room, version }) => {
    const kept = await database(steps.map((step) => readFileSync(`test/demo/format-${step}.sql`, 'utf8')).join(''));
    // This request's applicant is in no department.
    await kept.query(`
      insert into querygate_demo.room values (${room});
      insert into querygate_demo.approval_instance values (8000, 'Kept', 1, 0, 4242, 1.5, now());
      delete from querygate_demo.approval_instance where id < 10`);
    const requests = await kept.query(REQUESTS);
    const { schema, orm, jwtSecret } = await createDemo(kept.url);
    const server = await startServer(
      { schema, databases: [{ name: 'default', orm }], settings: { auth: { jwt: { secret: jwtSecret } } } },
      { host: '127.0.0.1', port: 0 },
    );
    const ask = async (query: string, claims?: object) => (await post(server.url, query, {}, claims, jwtSecret)).data;
    try {
      expect(await kept.query(STRUCTURE)).toEqual(newStructure);
      expect(await kept.query(REQUESTS)).toEqual(requests);
      expect(await ask('{ approvalInstancePage { total } }')).toEqual({ approvalInstancePage: { total: 4992 } });

      const edit = `mutation { updateRoom(key: { id: 7000 }, version: ${version}, values: { rent: "9" }) { roomNumber version } }`;
      expect(await ask(edit, { sub: 'clerk' })).toEqual({ updateRoom: { roomNumber: 'Attic', version: version + 1 } });
      const approve = 'mutation { it: approveApprovalInstance(key: { id: 8000 }) { status department { name } } }';
      expect(await ask(approve, { sub: 'director', user: 1 })).toEqual({
        it: { status: 'APPROVED', department: { name: 'Head office' } },
      });
      const create =
        'mutation { it: createApprovalInstance(values: { title: "New", process: { id: 6 }, department: { id: 3 } }) { id } }';
      expect(await ask(create, { sub: 'applicant', user: 9 })).toEqual({ it: { id: 8001 } });
    } finally {
      await server.close();
    }
  },
  60_000,
);
