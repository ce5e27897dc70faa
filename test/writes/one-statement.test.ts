import { randomBytes } from 'node:crypto';
import { beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { database, JWT_SECRET, serve } from '../config/helpers.js';
import type { Served } from '../config/helpers.js';
import type { TestDatabase } from '../support/database.js';
import { behind, outcomeOf } from './support.js';

const SCHEMA = `
  create table card(id serial primary key, tenant text not null, state text not null default 'open', title text,
    points int, rev int not null default 1, gone boolean not null default false);
  create function touch() returns trigger language plpgsql as
    $$ begin update card set points = 99 where id = new.id and points is distinct from 99; return null; end $$;
  create function move() returns trigger language plpgsql as $$ begin new.tenant = 's'; return new; end $$`;
const CONFIG = `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
pool: { size: 1 }
logStatements: true
types:
  Card:
    table: card
    scope: [{ column: tenant, claim: tenant }]
    softDelete: { column: gone, active: false }
    version: rev
    fields: [id, state, title, points, rev]
lists:
  cardPage:
    type: Card
    record: card
    where: { filters: [{ field: state, op: NE, value: sealed }] }
    writes: { create: { fields: [title, points] }, update: { fields: [title, state], add: [points] } }
`;

let stored: TestDatabase, server: Served;
beforeAll(async () => {
  stored = await database(SCHEMA);
  server = await serve(CONFIG, { DATABASE_URL: stored.url, JWT_SECRET });
});
beforeEach(() =>
  stored.query(`
    drop trigger if exists extra on card; drop rule if exists extra on card;
    truncate card restart identity; insert into card(tenant, title) values ('n', 'ours'), ('s', 'theirs')`),
);

const write = (field: string) =>
  server.ask(`mutation { card: ${field} { title points rev } }`, { claims: { tenant: 'n' } });
const CREATE = 'createCard(values: { title: "new" })';
const BATCH = 'createCardMany(values: [{ title: "new" }, { title: "next" }])';
const UPDATE = 'updateCard(key: { id: 1 }, version: 1, values: { title: "new" })';
const ADD = 'updateCard(key: { id: 1 }, add: { points: 1 })';
const titles = async () => (await stored.query('select title from card order by id')).map(({ title }) => title);

test.each([
  [CREATE, 'insert', { title: 'new', points: null, rev: 1 }],
  [BATCH, 'insert', ['new', 'next'].map((title) => ({ title, points: null, rev: 1 }))],
  [UPDATE, 'update', { title: 'new', points: null, rev: 2 }],
  [ADD, 'update', { title: 'ours', points: 1, rev: 2 }],
])('under a scope, soft delete and a version, %s is one statement', async (field, kind, card) => {
  server.logs.length = 0;
  expect(await write(field)).toEqual({ data: { card } });
  expect(server.logs).toEqual([expect.objectContaining({ message: 'statement', kind })]);
});

test.each([
  ["tenant = 's'", 'NOT_FOUND'],
  ['gone = true', 'NOT_FOUND'],
  ["state = 'sealed'", 'NOT_FOUND'],
  ['rev = 2', 'STALE_VERSION'],
])('an update that waits behind %s is %s, prepared or not', async (change, outcome) => {
  for (const heat of [0, 20]) {
    await stored.query("update card set tenant = 'n', gone = false, state = 'open', rev = 1 where id = 1");
    for (let round = 0; round < heat; round++) await write(UPDATE.replace('id: 1', 'id: 2'));
    const reply = await behind(stored, `update card set ${change} where id = 1`, () => write(UPDATE));
    expect([outcomeOf(reply), await titles()]).toEqual([outcome, ['ours', 'theirs']]);
  }
});

test.each([CREATE, BATCH, UPDATE])('%s shows the work of a trigger that was added while serving', async (field) => {
  await stored.query('create trigger extra after insert or update on card for each row execute function touch()');
  expect([(await write(field)).data.card].flat()[0].points).toBe(99);
});

test('a create shows the work of a rule', async () => {
  await stored.query('create rule extra as on insert to card do also update card set points = 99');
  expect((await write(CREATE)).data.card.points).toBe(99);
});

test.each([CREATE, BATCH, UPDATE])('%s is refused if a trigger moves the row out of scope', async (field) => {
  await stored.query('create trigger extra before insert or update on card for each row execute function move()');
  expect([outcomeOf(await write(field)), await titles()]).toEqual(['scope.outside', ['ours', 'theirs']]);
});

test.each([
  [CREATE, 1],
  [BATCH, 2],
  [ADD, 0],
])('%s is prepared, and after a migration is still stored just once', async (field, rows) => {
  const pool: any = await server.application.databases[0].orm.em.getConnection().getNativeClient();
  const generic = "select from pg_prepared_statements where statement ~ '^(insert|update)' and generic_plans > 0";
  await stored.query('alter table card alter title type text');
  for (let round = 0; round < 20; round++) await write(field);
  expect((await pool.query(generic)).rowCount).toBeGreaterThan(0);
  await stored.query('alter table card alter title type varchar(50)');
  expect(outcomeOf(await write(field))).toBe('OK');
  expect(await stored.query('select count(*)::int, sum(points)::int from card')).toEqual([
    { count: 2 + 21 * rows, sum: rows === 0 ? 21 : null },
  ]);
});

describe('on other tables', () => {
  const role = `clerk_${randomBytes(6).toString('hex')}`;
  let other: TestDatabase, served: Served;
  beforeAll(async () => {
    other = await database(`
      create collation caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
      create table tag(code text collate caseless not null, n int);
      create unique index on tag(code collate "C");
      insert into tag values ('a', 1), ('A', 1);
      create table probe(id serial primary key, level real, mark char(5), host inet);
      create table staff(id serial primary key, name text, pay int, kind text default 'own');
      insert into staff(name) values ('first');
      create role ${role} login password 'clerk';
      grant all on tag, probe, probe_id_seq, staff_id_seq to ${role};
      grant insert, update, select (id, name, pay, kind) on staff to ${role}`);
    const url = Object.assign(new URL(other.url), { username: role, password: 'clerk' }).href;
    served = await serve(
      `version: 1
pool: { size: 1 }
types:
  Tag: { table: tag, key: [code], fields: [code, n] }
  Probe: { table: probe, fields: [id, level, mark, host] }
  Staff: { table: staff, fields: [id, name, pay, kind] }
lists:
  tagPage: { type: Tag, record: tag, writes: { update: { fields: [n] } } }
  probePage:
    type: Probe
    record: probe
    writes: { create: { fields: [level, mark] }, update: { fields: [level, mark, host] } }
  staffPage:
    type: Staff
    record: staff
    where: { filters: [{ field: kind, op: EQ, value: own }] }
    writes: { create: { fields: [name] }, update: { fields: [name] } }
`,
      { DATABASE_URL: url },
    );
  });
  const change = (field: string) => served.ask(`mutation { row: ${field} }`);

  test('a key that matches two rows in spite of its index changes neither', async () => {
    const reply = await change('updateTag(key: { code: "a" }, values: { n: 2 }) { n }');
    expect(reply.errors).toMatchObject([
      { message: 'This key matches more than one Tag.', extensions: { reason: 'unique.conflict' } },
    ]);
    expect(await other.query('select n from tag')).toEqual([{ n: 1 }, { n: 1 }]);
  });

  test.each([
    'createProbe(values: { level: 1.1, mark: "a " })',
    'createProbeMany(values: [{ level: 1.1, mark: "a " }, { level: 1.1, mark: "a " }])',
    'updateProbe(key: { id: 0 }, values: { level: 1.1, mark: "a " })',
    'updateProbeMany(changes: [{ key: { id: 0 }, values: { level: 1.1, mark: "a " } }])',
  ])('after a column is widened, %s is not read as the old type', async (field) => {
    await other.query('alter table probe alter level type real, alter mark type char(5)');
    await other.query('delete from probe; insert into probe(id) values (0)');
    for (let round = 0; round < 15; round++) await change(`${field} { id }`);
    await other.query('alter table probe alter level type float8, alter mark type text');
    await other.query('update probe set level = null, mark = null');
    expect(outcomeOf(await change(`${field} { id }`))).toBe('OK');
    expect(await other.query('select distinct level, mark from probe where mark is not null')).toEqual([
      { level: 1.1, mark: 'a ' },
    ]);
  });

  test('a value that PostgreSQL cannot read costs no connection', async () => {
    const pool: any = await served.application.databases[0].orm.em.getConnection().getNativeClient();
    const backend = async () => (await pool.query('select pg_backend_pid()')).rows;
    const before = await backend();
    await other.query('delete from probe; insert into probe(id) values (0)');
    await other.query('alter table probe alter host type macaddr using null');
    for (let round = 0; round < 13; round++) {
      const { errors } = await change('updateProbe(key: { id: 0 }, values: { host: "10.0.0.1" }) { id }');
      expect(errors).toMatchObject([{ extensions: { code: 'WRITE_REFUSED' } }]);
    }
    expect(await backend()).toEqual(before);
  });

  // A library's session may have a role with fewer grants than the one that read the catalog.
  test.each(['createStaff(values: { name: "new" })', 'updateStaff(key: { id: 1 }, values: { name: "new" })'])(
    '%s needs no grant on a column that it does not use',
    async (field) => {
      await other.query(`revoke select (pay) on staff from ${role}`);
      expect(await change(`${field} { name }`)).toEqual({ data: { row: { name: 'new' } } });
    },
  );
});

test("an update is refused if a child's trigger, reached by a cascade, moves the row out of scope", async () => {
  const own = await database(`${SCHEMA};
    alter table card add unique (title); create table pin(title text references card(title) on update cascade);
    create function pull() returns trigger language plpgsql as $$ begin update card set tenant = 's'; return null; end $$;
    create trigger pull after update on pin for each row execute function pull();
    insert into card(tenant, title) values ('n', 'ours'); insert into pin values ('ours')`);
  const { ask } = await serve(CONFIG, { DATABASE_URL: own.url, JWT_SECRET });
  expect(outcomeOf(await ask(`mutation { ${UPDATE} { title } }`, { claims: { tenant: 'n' } }))).toBe('scope.outside');
});
