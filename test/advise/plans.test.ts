import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { adviseIndexes, defineList, defineType } from '../../src/index.js';
import type { IndexAdvice } from '../../src/index.js';
import { startApp, where } from '../support/app.js';
import type { App } from '../support/app.js';
import { peopleModel } from '../support/people.js';

const SQL = `
create table team (id int primary key, name text not null, deleted smallint not null default 0);
create table skill (id int primary key, name char(40) not null);
create table person (id int primary key, name varchar(80) collate "und-x-icu" not null, age int, email varchar(80),
  active bool not null default true, kind smallint not null default 1, balance numeric(12, 2), ext_id bigint,
  joined timestamptz not null, born date, phone text, secret text, team_id int, tenant text not null default 'a',
  deleted smallint not null default 0);
create table tag (id int primary key, person_id int not null, label varchar(40) not null, weight int, tenant varchar(9) not null,
  deleted smallint not null default 0);
create table person_skill (person_id int, skill_id int, primary key (person_id, skill_id));
insert into team select n, 'team ' || n from generate_series(1, 2000) n;
insert into skill select n, 'skill ' || n from generate_series(1, 2000) n;
insert into person (id, name, age, email, balance, joined, phone, secret, team_id)
  select n, md5(n::text), n % 50, 'User' || n || '@example.com', nullif(n % 7, 0),
    '2026-01-01'::timestamptz + n % 20 * interval '1 day', (n * 7919)::text, left(md5('s' || n), 12), n % 2000 + 1
  from generate_series(1, 30000) n;
insert into tag select n, n, 'label ' || n, n % 5, 't' || n % 100 from generate_series(1, 30000) n;
insert into person_skill select n, n % 2000 + 1 from generate_series(1, 30000) n;
analyze`;

let app: App;
let advice: IndexAdvice;
const advise = (minRows?: number) => adviseIndexes({ schema: app.schema, orm: app.orm, minRows });

beforeAll(async () => {
  const { Person, Tag, entities } = peopleModel();
  defineType(Person, {
    softDelete: { path: 'deleted', active: 0 },
    relations: { tags: { order: [{ column: 'weight', direction: 'DESC' }] } },
  });
  defineType(Tag, { scope: [{ path: 'tenant', claim: 'tenant' }] });
  const people = defineList(Person, {
    filters: {
      name: ['EQ', 'LIKE_RIGHT'],
      email: { ops: ['EQ', 'IN'], ignoreCase: true },
      age: ['EQ', 'GE'],
      phone: ['LIKE_LEFT'],
      active: ['EQ'],
      born: ['NE', 'IS_NOT_NULL'],
      team: { path: 'team.name', ops: ['EQ'] },
      skill: { path: 'skills.name', ops: ['EQ'] },
    },
    orders: ['id', 'age'],
    defaultOrder: [{ column: 'balance', direction: 'DESC', nulls: 'LAST' }, { column: 'joined' }],
    keyword: ['phone', 'secret'],
  });
  const tags = defineList(Tag, { filters: { label: ['EQ'] }, orders: ['weight'] });
  app = await startApp({ sql: SQL, entities, lists: { people, tags } });
  advice = await advise();
  for (const { statements } of advice.indexes) for (const sql of statements) await app.database.query(sql);
  // A new GIN index has its statistics only after this.
  await app.database.query('vacuum analyze');
}, 120_000);
afterAll(() => app?.stop());

async function plans() {
  const explained = [];
  for (const { text, values } of app.sent) explained.push(...(await app.database.query(`explain ${text}`, values)));
  return explained.map((row) => row['QUERY PLAN']).join('\n');
}

test('uses that one index serves are merged, and the most costly come first', () => {
  const summary = advice.indexes.map(({ statements, uses }) => [
    statements.find((sql) => sql.startsWith('CREATE INDEX'))?.replace(/.* ON "public"\.|"/g, ''),
    uses.map(({ kind, name }) => `${kind} ${name ?? ''}`.trim()).join(', '),
  ]);
  expect(Object.fromEntries(summary)).toEqual({
    'tag (tenant, weight, id)': 'scope tenant, order weight',
    'person (balance NULLS FIRST, joined DESC, id DESC)': 'defaultOrder',
    'person (team_id)': 'relation members, filter team',
    'tag (tenant, person_id)': 'relation tags, childOrder tags',
    'person_skill (skill_id)': 'relation people, filter skill',
    'person (age, id)': 'order age, filter age',
    'person USING gin (phone gin_trgm_ops)': 'keyword phone, filter phone',
    'person USING gin (secret gin_trgm_ops)': 'keyword secret',
    'person (name text_pattern_ops)': 'filter name',
    'person (lower(email))': 'filter email',
    'tag (tenant, label)': 'filter label',
  });
  expect(summary[0]?.[0]).toBe('tag (tenant, weight, id)');
  expect(summary.slice(-3).map(([, uses]) => uses?.split(' ')[0])).toEqual(['filter', 'filter', 'filter']);
});

test.each([
  ['people', {}, ['person_balance_joined_id_idx']],
  ['people', { orders: [{ column: 'age', direction: 'DESC' }] }, ['person_age_id_idx']],
  ['people', where('age', 'GE', 60), ['person_age_id_idx']],
  ['people', where('name', 'EQ', 'abc'), ['person_name_pattern_idx']],
  ['people', where('name', 'LIKE_RIGHT', 'abc1'), ['person_name_pattern_idx']],
  ['people', where('email', 'EQ', 'USER7@example.com'), ['person_lower_email_idx']],
  ['people', where('email', 'IN', ['USER7@example.com', 'b']), ['person_lower_email_idx']],
  ['people', where('phone', 'LIKE_LEFT', '123456'), ['person_phone_trgm_idx']],
  ['people', { query: { keyword: '123456' } }, ['person_phone_trgm_idx', 'person_secret_trgm_idx']],
  ['people', where('team', 'EQ', 'team 7'), ['person_team_id_idx']],
  ['people', where('skill', 'EQ', 'skill 7'), ['person_skill_skill_id_idx']],
  ['tags', { orders: [{ column: 'weight' }] }, ['tag_tenant_weight_id_idx']],
  ['tags', where('label', 'EQ', 'label 7'), ['tag_tenant_label_idx']],
])('%s %j is planned on %j', async (list, request, names) => {
  await app.page(list, request, 'records { id }', { tenant: 't7' });
  const plan = await plans();
  for (const name of names) expect(plan).toContain(name);
});

test('a cursor seeks in the index of its order', async () => {
  const orders = [{ column: 'age' }];
  const { endCursor } = await app.page('people', { orders, page: 90 }, 'endCursor');
  await app.page('people', { orders, after: endCursor });
  expect(await plans()).toMatch(/person_age_id_idx.*\n\s*Index Cond: \(ROW\(age, id\) >/);
});

test('ordered children are found by their link', async () => {
  await app.page('people', {}, 'records { tags { id } }', { tenant: 't7' });
  expect(await plans()).toContain('tag_tenant_person_id_idx');
});

test('a second run has no advice, and only reads', async () => {
  app.sent.length = 0;
  expect(await advise()).toEqual({ indexes: [] });
  expect(app.statements.filter((sql) => /^(?:start|begin)/.test(sql)).at(-1)).toMatch(/read only/);
});

test('small tables are left out until asked for', async () => {
  expect((await advise(2000)).indexes.map(({ table }) => table).sort()).toEqual(['skill', 'team']);
  expect((await advise(2001)).indexes).toEqual([]);
});

test('wrong options are refused', async () => {
  await expect(advise(-1)).rejects.toThrow('minRows');
  await expect(advise(NaN)).rejects.toThrow('minRows');
  await expect(adviseIndexes({ schema: app.schema, orm: [] })).rejects.toThrow('people lists Person, which none');
});
