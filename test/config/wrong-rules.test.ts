import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { parse, stringify } from 'yaml';
import { loadApplication } from '../../src/config/index.js';
import { updateConfig } from '../../src/config/init/update-config.js';
import { startServer } from '../../src/server/index.js';
import { post } from '../support/cases.js';
import { queryOnce } from '../support/database.js';
import type { TestDatabase } from '../support/database.js';
import { database, file, JWT_SECRET, load, problems, serve } from './helpers.js';
import { edited, policiesSql, policiesYaml } from './policy-file.js';

const role = `clerk_${randomBytes(4).toString('hex')}`;
let db: TestDatabase;
let env: Record<string, string>;
beforeAll(async () => {
  db = await database(`${policiesSql}
    create procedure settle(p_id int) language sql as '';
    create function by_name(p_name text) returns void language sql as '';
    create function by_name(p_name text, p_id int) returns void language sql as '';
    create schema books;
    create function books."Post"(p_id bigint, p_note text default 'x') returns int language sql as 'insert into public.ledger values (-p_id) returning 1';
    create role ${role} login password 'x';
    grant all on org, member, expense, item, ledger, audit_log, expense_id_seq, item_id_seq to ${role};
    grant select on dept to ${role};
    alter table member enable row level security;
    create policy own on member using (who = current_setting('app.who'))`);
  env = { DATABASE_URL: db.url, JWT_SECRET };
});
// Its database has been dropped by then, and its grants with that.
afterAll(() => queryOnce(process.env.DATABASE_URL!, `drop role ${role}`));

const DRAFT = '{ field: status, op: EQ, value: draft }';
const SET = 'status: { value: submitted }';
const FORMS = 'must be true, false, the name of a rule, or a rule in braces, but is';

// What to replace, with what, the part of that at which the message points, and what it says.
const mistakes: [string, string, string, string][] = [
  ['policy: { read: false }', 'policy:', 'policy', '"policy" must be a mapping, but is empty.'],
  ['policy: { read: false }', 'policy: {}', 'policy', '"policy" is empty. Give it a rule'],
  ['read: false', 'read: ', 'read', `"read" ${FORMS} empty.`],
  ['read: false', 'raed: false', 'raed', 'Did you mean "read"?'],
  ['read: false', 'read: no', 'read', 'Member has no rule named "no". Add it under "named", or write true or false.'],
  ['visible: { any: [mine, { roles: [auditor] }] }', 'visible: ', 'visible', `"visible" ${FORMS} empty.`],
  ['allow: { field: amount, op: LE, value: 900 }', 'allow: ', 'allow', `"allow" ${FORMS} empty.`],
  [`draft: ${DRAFT}`, 'draft:', 'draft', `"draft" ${FORMS} empty.`],
  [`draft: ${DRAFT}`, 'draft: [mine]', 'draft', 'Put several rules under "all" or "any".'],
  [`draft: ${DRAFT}`, 'draft: {}', 'draft', 'or has one of these keys: field, all'],
  [`draft: ${DRAFT}`, 'draft: mien', 'draft', 'Did you mean "mine"?'],
  [`draft: ${DRAFT}`, 'draft: draft', 'draft', 'These rules are made of each other: draft → draft.'],
  [`draft: ${DRAFT}`, 'draft: { can: read }', 'draft', '"can" needs "of"'],
  [`draft: ${DRAFT}`, 'draft: { every: items }', 'draft', '"every" needs a "where"'],
  [
    DRAFT,
    '{ field: is_publc, op: EQ, value: true }',
    'field',
    'no field or column "is_publc". Did you mean "is_public"?',
  ],
  [DRAFT, '{ field: __column3, op: EQ, value: x }', 'field', 'Expense has no field or column "__column3".'],
  [DRAFT, '{ field: items, op: IS_NULL }', 'field', '"items" is a relation.'],
  [DRAFT, '{ field: items.locked, op: IS_NULL }', 'field', '"items" has many rows.'],
  [DRAFT, '{ field: dept.parent_id, op: LIKE, value: 1 }', 'op', 'LIKE does not fit "parent_id".'],
  [DRAFT, '{ field: dept.parent_id, op: EQ, value: x }', 'value', '"parent_id" cannot take "x".'],
  [DRAFT, '{ field: status, op: EQQ, value: x }', 'op', 'Did you mean "EQ"?'],
  [DRAFT, '{ some: org.membrs }', 'some', 'Org has no relation "membrs". Did you mean "members"? Allowed: members.'],
  [DRAFT, '{ some: items.__owner2_items }', 'some', 'Item has no relation "__owner2_items". Allowed: expense.'],
  [DRAFT, '{ some: dept, up: parnt, where: true }', 'up', 'Did you mean "parent"?'],
  [DRAFT, '{ some: self, up: dept, where: true }', 'up', 'one to-one relation from Expense to Expense'],
  [DRAFT, '{ some: items, where: }', 'where', `"where" ${FORMS} empty.`],
  [DRAFT, '{ all: [] }', 'all', '"all" is empty.'],
  [DRAFT, '{ all: [mine], op: EQ }', 'op', '"op" does not go with "all".'],
  [DRAFT, '{ all: [mine], any: [mine] }', 'any', 'cannot have both "all" and "any"'],
  ['read: { can: read, of: expense }', 'read: { can: read, of: expense.items }', 'read', 'leads back to this rule'],
  [SET, 'stats: { value: x }', 'stats', 'no field or column "stats". Did you mean "status"?'],
  [SET, '__column3: { value: x }', '__', 'no field or column "__column3".'],
  [SET, 'doubled: { value: 1 }', 'doubled', '"doubled" is computed'],
  [SET, 'dept_id: { value: x }', 'value', '"dept_id" is int4, and cannot hold "x".'],
  [SET, 'title: { value: null }', 'value', '"title" is NOT NULL'],
  [SET, 'org_id: { value: 1 }, orgId: { value: 2 }', 'orgId', '"org_id" sets the same column.'],
  ['call: book_expense', 'call: book_expens', 'call', 'no function "book_expens". Did you mean "book_expense"?'],
  ['call: book_expense', 'call: Post', 'call', 'Did you mean "books.Post"?'],
  ['call: book_expense', 'call: settle', 'call', '"settle" is a procedure'],
  [
    'call: book_expense',
    'call: by_name',
    'call',
    '(id integer), but it takes (p_name text) or (p_name text, p_id integer).',
  ],
  ['filters: { id: all }', 'filters: { __column3: all }', '__', 'has no field or relation "__column3".'],
  ['reject:', 'can:', 'can', 'need the type name ExpenseCan, which is taken. Rename the action.'],
  ['      title:\n', '      title:\n      can: { column: title }\n', 'can', 'gets the field "can"'],
  ['  Org:\n', '  ExpenseCan: { table: dept, fields: [id] }\n  Org:\n', 'Exp', 'needs the name "ExpenseCan"'],
  ['filters: { id: all }', 'filters: { who: { path: org.members.who, ops: all } }', 'path', '"members" is private'],
  ['private: true', 'private: true, list: itemPage', 'list', 'lets clients page "members", which is private'],
  [
    '      title:\n',
    '      title: { labels: { table: member, value: who, label: role } }\n',
    'table',
    '"Member" guards them',
  ],
];

test.each(mistakes)('%s as %s', async (before, after, part, message) => {
  expect(policiesYaml).toContain(before);
  const text = policiesYaml.replace(before, after);
  const lines = text.slice(0, policiesYaml.indexOf(before) + after.indexOf(part)).split('\n');
  const found = await problems(text, env);
  expect(found).toEqual([expect.stringContaining(message)]);
  expect(found[0]).toMatch(new RegExp(`^${lines.length}:${lines.at(-1)!.length + 1}: `));
  expect(found[0]!.replace(/"__\w+"/, '')).not.toMatch(/__|property/);
});

test('each claim and each "roles" needs "auth"', async () => {
  const text = policiesYaml.replace(/^auth.*/m, '');
  const expected = text.split('\n').flatMap((line, index) => {
    const match = /\b(claim|roles):/.exec(line);
    return match ? `${index + 1}:${match.index + 1}: "${match[1]}" needs to know the caller` : [];
  });
  expect((await problems(text, env)).map((line) => line.split(',')[0])).toEqual(expected);
});

test('the names of "can" are free in a file that has none', async () => {
  const types = { WritePermission: { table: 'org', fields: { id: null, can: { column: 'name' } } } };
  const server = await serve(stringify({ version: 1, types, lists: { page: { type: 'WritePermission' } } }), env);
  expect(await server.records('page', 'can')).toEqual([{ can: 'North' }, { can: 'South' }]);
});

test('an action alone counts as a write, and an empty "actions" does not', async () => {
  const needsLoopback = async (actions: object | null) => {
    const lists = { page: { type: 'Org', record: 'org', writes: { actions } } };
    const types = { Org: { table: 'org', fields: ['id'] } };
    return (await load(stringify({ version: 1, types, lists }), env)).settings.needsLoopback;
  };
  expect(await needsLoopback({ clear: { set: { name: { value: null } } } })).toBe(true);
  expect(await needsLoopback(null)).toBe(false);
});

test('an action that names an encrypted column stores it encrypted, or is refused', async () => {
  const secret = { ...env, KEY: 'k'.repeat(40) };
  const name = { encrypt: { keyEnv: 'KEY' }, column: 'label' };
  const types = { Sealed: { table: 'item', fields: { id: null, name } }, Bare: { table: 'item', fields: ['id'] } };
  const text = (type: string) => {
    const writes = { actions: { mark: { set: { label: { value: 'plain' } } } } };
    return stringify({ version: 1, types, lists: { page: { type, record: 'item', writes } } });
  };
  expect(await problems(text('Bare'), secret)).toEqual([expect.stringContaining('is used by a rule or an action')]);
  const server = await serve(text('Sealed'), secret);
  expect((await server.ask('mutation { markItem(key: {id: 3}) { name } }')).data.markItem).toEqual({ name: 'plain' });
  expect((await db.query('select label from item where id = 3'))[0].label).not.toContain('plain');
});

describe('as a role with few grants', () => {
  const limited = () => ({
    ...env,
    DATABASE_URL: Object.assign(new URL(db.url), { username: role, password: 'x' }).href,
  });

  test('a column that it cannot read is refused', async () => {
    await db.query(`revoke select on expense from ${role};
      grant select (id, org_id, dept_id, owner, title, amount, status, account, comment, decided_by, decided_at, version) on expense to ${role}`);
    const found = await problems(policiesYaml, limited());
    await db.query(`grant select on expense to ${role}`);
    expect(found).toEqual([expect.stringMatching(/^35:\d+: .* may not read the column "is_public"/)]);
  });

  test('the printed GRANTs let it call the function', async () => {
    const text = policiesYaml.replace('call: book_expense', 'call: books.Post');
    await db.query('revoke execute on function books."Post" from public');
    for (const privilege of ['USAGE', 'EXECUTE']) {
      const found = await problems(text, limited());
      expect(found).toEqual([expect.stringContaining(`lacks ${privilege}`)]);
      await db.query(found[0]!.split('Run: ')[1]!);
    }
    await load(text, limited());
    expect(await db.query('select * from ledger')).toEqual([]);
    const server = await serve(text, env);
    await server.ask('mutation { payExpense(key: {id: 1}) { id } }', { claims: { sub: 'ann', roles: ['payer'] } });
    expect(await db.query('select * from ledger')).toEqual([{ expense_id: -1 }]);
  });

  test('a public list is stopped by row-level security behind a private relation only if a rule follows it', async () => {
    const text = (policy?: object) =>
      edited((config) => {
        config.auth.rowLevelSecurity = { role, settings: { 'app.who': 'sub' } };
        config.types.Org.policy = policy;
        config.lists.orgPage = { type: 'Org', public: true };
      });
    expect(await (await serve(text(), env)).records('orgPage', 'id')).toEqual([{ id: 1 }, { id: 2 }]);
    const refusal = [expect.stringContaining('cannot be public: it reaches the table "member"')];
    expect(await problems(text({ read: { none: 'members' } }), env)).toEqual(refusal);

    // The policy of Expense holds for the links, and follows org.members.
    const linked = parse(text());
    linked.types.Org.relations.depts = { type: 'Dept', through: 'expense' };
    expect(await problems(stringify(linked), env)).toEqual(refusal);
  });
});

describe('with a schema for each tenant', () => {
  const tenant = (name: string) => `create schema ${name};
    create table ${name}.task (id int primary key, plan_id int, done_in text); insert into ${name}.task values (1, 1);
    create function ${name}.finish(int) returns void language sql as $$ update ${name}.task set done_in = '${name}' $$;`;
  let routed: TestDatabase;
  beforeAll(async () => {
    routed = await database(`${['t_main', 't_a', 't_b'].map(tenant).join('')}
      create table plan (id int primary key); insert into plan values (1)`);
  });
  const settings = () => ({ DATABASE_URL: routed.url, JWT_SECRET });
  const writes = { actions: { finish: { call: 'finish' } } };
  const text = (lists: object, policy?: object) =>
    stringify({
      version: 1,
      auth: parse(policiesYaml).auth,
      routing: { claim: 'tenant', schema: 't_{}', template: 't_main' },
      types: {
        Task: { table: 'task', fields: ['id'] },
        Plan: {
          table: 'public.plan',
          fields: ['id'],
          policy,
          relations: { tasks: { type: 'Task', foreignColumn: 'plan_id', private: true } },
        },
      },
      lists,
    });

  test("an action calls the caller's own function", async () => {
    const server = await serve(text({ tasks: { type: 'Task', record: 'task', writes } }), settings());
    await server.ask('mutation { finishTask(key: {id: 1}) { id } }', { claims: { tenant: 'b' } });
    const all = ['t_main', 't_a', 't_b'].map((name) => `select done_in from ${name}.task`).join(' union all ');
    expect(await routed.query(all)).toEqual([{ done_in: null }, { done_in: null }, { done_in: 't_b' }]);
  });

  test("a shared table cannot call a tenant's function", async () => {
    expect(await problems(text({ plans: { type: 'Plan', record: 'plan', writes } }), settings())).toEqual([
      expect.stringContaining('cannot call "finish", which is a tenant\'s'),
    ]);
  });

  test("a public list may have a private relation to a tenant's table, unless a rule follows it", async () => {
    const lists = { plans: { type: 'Plan', public: true } };
    expect(await (await serve(text(lists), settings())).records('plans', 'id')).toEqual([{ id: 1 }]);
    expect(await problems(text(lists, { read: { some: 'tasks' } }), settings())).toEqual([
      expect.stringContaining('it reaches Task, which is routed by a claim'),
    ]);
  });
});

test('a running server names the rule whose column has gone', async () => {
  const own = await database(policiesSql);
  const settings = { ...env, DATABASE_URL: own.url };
  const logs: object[] = [];
  const log = (fields: object) => void logs.push(fields);
  const server = await startServer(await load(policiesYaml, settings), {
    port: 0,
    host: '127.0.0.1',
    logger: { debug: log, info: log, warn: log, error: log },
    load: () => loadApplication(file, settings),
  });
  try {
    await own.query('alter table expense rename is_public to is_open');
    await post(server.url, '{ expensePage { total } }', undefined, { sub: 'ann' });
  } finally {
    await server.close();
  }
  const remedy = expect.stringMatching(/:35:\d+: Expense has no field or column "is_public"/);
  expect(logs).toContainEqual(expect.objectContaining({ remedy }));
});

test('init --update keeps every rule, and does not offer a column that a rule names', async () => {
  writeFileSync(file, policiesYaml);
  await updateConfig({ out: file, env });
  const updated = readFileSync(file, 'utf8');
  expect(updated.replace(/^ *#.*\n/gm, '').replace(/\n+/g, '\n')).toBe(policiesYaml);
  expect(updated).toContain('decidedAt');
  expect(updated).not.toContain('isPublic');
});
