import { randomBytes } from 'node:crypto';
import { beforeAll, expect, test } from '@jest/globals';
import { database, JWT_SECRET, problems, serve } from './helpers.js';
import type { Served } from './helpers.js';

const role = `reader_${randomBytes(6).toString('hex')}`;
const config = `version: 1
auth:
  jwt: { secretEnv: JWT_SECRET }
  rowLevelSecurity:
    role: ${role}
    settings: { app.tenant: tenant }
pool: { size: 2, waitMs: 60000 }
types:
  Note:
    table: note
    fields: [id, tenant]
    relations:
      replies: { type: Reply, foreignColumn: note_id }
  Reply: { table: reply, fields: [tenant] }
  Country:
    table: country
    fields: { code: , reader: { formula: current_user::text } }
lists:
  notePage: { type: Note, facets: [tenant] }
  countryPage: { type: Country, public: true }
`;
let env: Record<string, string>;
let server: Served;

beforeAll(async () => {
  const { url } = await database(`
    create role ${role};
    create table note (id int primary key, tenant text not null, draft text);
    create table reply (id int primary key, note_id int references note, tenant text not null);
    create table country (code text primary key);
    insert into note select n, 't' || n % 3 from generate_series(1, 9) n;
    insert into reply select n, 1 + n / 3, 't' || n % 3 from generate_series(0, 26) n;
    insert into country values ('NO');
    alter table note enable row level security;
    alter table reply enable row level security;
    create policy own on note using (tenant = current_setting('app.tenant'));
    create policy own on reply using (tenant = current_setting('app.tenant'));
    grant select (id, tenant) on note to ${role};
    grant select on reply, country to ${role};`);
  env = { DATABASE_URL: url, JWT_SECRET };
  server = await serve(config, env);
});

test('tenants that take turns on two connections each see their own rows', async () => {
  const selection = 'records { id replies { tenant } } total facet(field: "tenant") { value count }';
  await Promise.all(
    Array.from({ length: 90 }, async (_, index) => {
      const number = 1 + (index % 3);
      const tenant = `t${number % 3}`;
      expect(await server.page('notePage', selection, {}, { tenant })).toEqual({
        records: [0, 3, 6].map((step) => ({ id: number + step, replies: [{ tenant }] })),
        total: 3,
        facet: [{ value: tenant, count: 3 }],
      });
    }),
  );
});

test('no role or setting stays on a connection', async () => {
  await server.records('notePage', 'id', {}, { tenant: 't1' });
  const connection = server.application.databases[0]!.orm.em.getConnection();
  const sql = `select current_user = session_user as own, coalesce(current_setting('app.tenant', true), '') as tenant`;
  const rows = await Promise.all([connection.execute(sql), connection.execute(sql)]);
  expect(rows.flat()).toEqual([0, 1].map(() => ({ own: true, tenant: '' })));
});

test('a claim is only ever a value', async () => {
  expect(await server.records('notePage', 'id', {}, { tenant: `t1', true); reset role; --` })).toEqual([]);
});

test.each([{}, { tenant: null }, { tenant: '' }, { tenant: 't1\0' }, { tenant: 2 ** 53 }])(
  '%j is forbidden',
  async (claims) => {
    await expect(server.records('notePage', 'id', {}, claims)).rejects.toThrow('FORBIDDEN');
  },
);

test('without a token only a public list answers, and it too runs as the role', async () => {
  await expect(server.records('notePage', 'id')).rejects.toThrow('UNAUTHENTICATED');
  expect(await server.records('countryPage', 'code reader')).toEqual([{ code: 'NO', reader: role }]);
});

test.each([
  [`    role: ${role}\n`, '', 'bypasses the policies of "note"'],
  [role, 'nobody_here', 'Cannot act as "nobody_here"'],
  ['app.tenant', 'search_path', 'Use a name with a dot'],
  ['[id, tenant]', '[id, tenant, draft]', `The role "${role}" may not read the column "draft".`],
  ['type: Note,', 'type: Note, public: true,', 'This list cannot be public'],
  [/ {2}Note:[^]*(?= {2}Country:)| {2}notePage.*\n/g, '', 'No table in this file has row-level security.'],
])('the start is refused when %j becomes %j', async (from, to, message) => {
  expect(await problems(config.replace(from, to), env)).toEqual([expect.stringContaining(message)]);
});
