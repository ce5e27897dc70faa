import { beforeAll, beforeEach, expect, test } from '@jest/globals';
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
