import { beforeAll, describe, expect, test } from '@jest/globals';
import { parse, stringify } from 'yaml';
import { database, JWT_SECRET, load, serve } from './helpers.js';
import { edited, policiesSql, policiesYaml } from './policy-file.js';

let env: Record<string, string>;
beforeAll(async () => {
  env = { DATABASE_URL: (await database(policiesSql)).url, JWT_SECRET };
});

const mine = { field: 'owner', op: 'EQ', claim: 'sub' };
const isMember = { some: 'org.members', where: { field: 'who', op: 'EQ', claim: 'sub' } };
const org = { type: 'Org', column: 'org_id' };
const second =
  (more: object, list: object = {}) =>
  (config: any) => {
    config.types.Other = { table: 'expense', fields: ['id'], relations: { org }, ...more };
    config.lists.otherPage = { type: 'Other', ...list };
  };
const narrower = { policy: { read: { all: [mine, isMember] } } };
const fields = (more: object) => (config: any) => Object.assign(config.types.Expense.fields, more);
const log = (more: object) => (config: any) => {
  config.types.Log = { table: 'audit_log', fields: ['id', 'changes'], ...more };
  config.lists.logPage = { type: 'Log' };
};
const byActor = { scope: [{ column: 'actor', claim: 'sub' }] };

const cases: [string, (config: any) => unknown, (string | RegExp)[]][] = [
  ['the file as it is', () => undefined, []],
  ['a second type with no policy', second({}), [/^laxerType types.Other: .* without the read policy\./]],
  ['a second type that reads less', second(narrower), [/^laxerType types.Expense: .* table of Other/]],
  [
    'a second type that writes without the policy',
    second(narrower, { record: 'other', writes: { delete: {} } }),
    [/^laxerType types.Expense/, /^laxerType types.Other: .* without the delete policy\./],
  ],
  [
    'a second type with the same rules under other names',
    (config) => {
      const { named, policy, relations } = config.types.Expense;
      const renamed = JSON.stringify({ named, policy, relations })
        .replaceAll('mine', 'own')
        .replaceAll('"dept"', '"unit"');
      second(JSON.parse(renamed))(config);
    },
    [],
  ],
  [
    'a second type that shows a hidden field',
    (config) => second({ ...config.types.Expense, fields: ['id', 'account'] })(config),
    [/^laxerType types.Other: .* without the guard on "account"\./],
  ],
  [
    'a second field on a hidden column',
    fields({ iban: { column: 'account' } }),
    ['visibleBypassed types.Expense.fields.iban'],
  ],
  [
    'a formula on it',
    fields({ bank: { formula: 'left($row.account, 1)' } }),
    ['visibleBypassed types.Expense.fields.bank'],
  ],
  [
    'a formula for a role that sees it anyway',
    fields({ bank: { formula: 'left($row.account, 1)', roles: ['auditor'] } }),
    [],
  ],
  [
    'the whole of a JSON column with a hidden part',
    fields({
      extra: null,
      pin: { column: 'extra', json: ['a'], as: 'text', visible: 'mine' },
      size: { column: 'extra', json: ['b'], as: 'text' },
    }),
    ['visibleBypassed types.Expense.fields.extra'],
  ],
  [
    'a part of a hidden JSON column',
    fields({ extra: { visible: 'mine' }, size: { column: 'extra', json: ['b'], as: 'text' } }),
    [],
  ],
  [
    'a relation by a hidden column',
    fields({ deptId: { visible: 'mine' } }),
    ['visibleBypassed types.Expense.relations.dept'],
  ],
  [
    'an aggregate by a hidden column',
    (config) => {
      fields({ orgId: { visible: 'mine' } })(config);
      config.types.Expense.relations.org.private = true;
      config.types.Org.relations.expenses = { type: 'Expense', foreignColumn: 'org_id', private: true };
      config.types.Org.fields = { id: null, spent: { aggregate: { relation: 'expenses', fn: 'COUNT' } } };
      config.lists.orgPage = { type: 'Org' };
    },
    ['visibleBypassed types.Org.fields.spent'],
  ],
  [
    'writes for every reader',
    (config) => delete config.types.Expense.policy.write,
    [/^openWrites types.Expense.policy: .* by update, delete, submit\./],
  ],
  ['writes that are meant for every reader', (config) => (config.types.Expense.policy.write = true), []],
  ['a list over the audit table', log({}), [/^auditTable types.Log: .* changes to rows .* "history: \{\}"/]],
  ["one's own audit rows, with hidden fields in them", log(byActor), [/^auditTable types.Log: .* changes to fields/]],
  ["one's own audit rows, without the changes", log({ ...byActor, fields: ['id', 'at'] }), []],
  [
    'a type with the column by which a policy scopes another',
    (config) => {
      config.types.Expense.policy.read = { field: 'orgId', op: 'EQ', claim: 'org' };
      delete config.types.Member.policy;
      config.lists.memberPage = { type: 'Member' };
    },
    [/^unscoped types.Member: .* Add "scope: \[\{ column: org_id, claim: org \}\]"/],
  ],
  [
    'a private relation to a type that a list keeps for a role',
    (config) => (config.lists.memberPage = { type: 'Member', roles: ['admin'] }),
    [],
  ],
];

const warningsOf = async (text: string) =>
  (await load(text, env)).warnings.map(({ kind, subject, message }) => `${kind} ${subject}: ${message}`);

test.each(cases)('%s', async (_, edit, expected) => {
  expect(await warningsOf(edited(edit))).toEqual(expected.map((each) => expect.stringMatching(each)));
});

describe('a membership table', () => {
  const config = (): any => ({
    version: 1,
    auth: parse(policiesYaml).auth,
    types: {
      Org: {
        table: 'org',
        fields: ['id'],
        scope: [{ path: 'members.who', claim: 'sub' }],
        relations: { members: { type: 'Member', foreignColumn: 'org_id' } },
      },
      Member: { table: 'member', fields: ['who'] },
    },
    lists: { orgs: { type: 'Org' } },
  });
  const ann = { sub: 'ann' };

  test('is not advised a scope, and the advised rule shows colleagues and nobody else', async () => {
    const file = config();
    file.lists.members = { type: 'Member' };
    const [warning = '', ...others] = await warningsOf(stringify(file));
    expect(others).toEqual([]);
    expect(warning).toMatch(/^unscoped types.Member: .* would hide every colleague/);
    const [, relation = '', policy = ''] = /Member the relation "(.*?)", and Member "(.*?)"\.$/.exec(warning) ?? [];
    Object.assign(file.types.Member, { relations: parse(relation) }, parse(policy));

    const server = await serve(stringify(file), env);
    const colleagues = [{ who: 'ann' }, { who: 'bob' }];
    expect(server.application.warnings).toEqual([]);
    expect(await server.records('members', 'who', {}, ann)).toEqual(colleagues);
    expect(await server.records('orgs', 'id members { who }', {}, ann)).toEqual([{ id: 1, members: colleagues }]);
  });

  test('needs no rule behind the advised private relation, also beside a scoped type on its table', async () => {
    const file = config();
    file.types.Colleague = {
      ...file.types.Member,
      relations: { org },
      scope: [{ path: 'org.members.who', claim: 'sub' }],
    };
    file.lists.colleagues = { type: 'Colleague' };
    expect(await warningsOf(stringify(file))).toEqual([
      expect.stringMatching(
        /^laxerType types.Member: .* the scope by "org.members.who"\. .* Org.members "private: true"/,
      ),
    ]);
    file.types.Org.relations.members.private = true;
    const server = await serve(stringify(file), env);
    expect(server.application.warnings).toEqual([]);
    expect(await server.records('colleagues', 'who', {}, ann)).toEqual([{ who: 'ann' }, { who: 'bob' }]);
  });

  test('does not bring that scope on another table with the same column', async () => {
    const file = config();
    file.types.Org.relations.members.private = true;
    file.types.Item = { table: 'item', fields: ['id'] };
    expect(await warningsOf(stringify(file))).toEqual([
      expect.stringMatching(/^unscoped types.Item: .* Give it a read policy\.$/),
    ]);
  });
});

describe('check --reach', () => {
  test('prints each policy in words, and takes a private relation for no route', async () => {
    const text = (await load(policiesYaml, env)).describeReach();
    expect(text).toContain(`expensePage, for any caller with a token
  Expense: rows by its policy; account only on some rows
  Org by org: every row
  Dept by dept: every row
  Item by items: rows by its policy
  Writes: create; update; delete; submit; reject; pay for the role payer
`);
    expect(text).toContain(`Policy of Member
  Read: nobody

Policy of Expense
  Read: if all of these hold:
    - for some Member in org.members, who is the caller's "sub"
    - at least one of these holds:
      - owner is the caller's "sub"
      - for some Member in org.members, all of these hold:
        - who is the caller's "sub"
        - role is "finance"
      - for some Dept in dept, or one above it by parent, manager is the caller's "sub"
      - is_public is true
  Create: if all of these hold:
`);
    expect(text).toContain(`  Action reject of expensePage: if all of these hold:
    - it is not true that owner is the caller's "sub"
    - for some Dept in dept, or one above it by parent, manager is the caller's "sub"
    It takes comment (required); it sets decided_by to the caller's "sub", decided_at to now.
  Action pay of expensePage: if all of these hold:
    - the caller has the role payer
    - amount is at most 900
    It calls book_expense.
  See account: if at least one of these holds:
    - owner is the caller's "sub"
    - the caller has the role auditor

Policy of Item
  Read: if the caller may read the Expense in expense
  Create: whoever can read the row
`);
  });

  test.each([
    [{ field: 'decided_at', op: 'LT', value: 'now' }, 'if decided_at is before now'],
    [{ field: 'amount', op: 'BETWEEN', value: [1, 5] }, 'if amount is between 1 and 5'],
    [{ field: 'dept.manager', op: 'IS_NULL' }, 'if dept.manager has no value'],
    [
      { field: 'title', op: 'LIKE_RIGHT', value: 'a', ignoreCase: true },
      'if title starts with "a", in any letter case',
    ],
    [{ none: 'items' }, 'if there is no Item in items'],
    [
      { every: 'items', where: { field: 'who', op: 'IN', value: ['a', 'b'] } },
      'if for every Item in items, who is one of "a", "b"',
    ],
    [{ can: 'delete', of: 'items' }, 'if the caller may delete some Item in items'],
    [false, 'nobody'],
  ])('%j is "%s"', async (rule, words) => {
    const application = await load(
      edited((config) => (config.types.Expense.policy.afterUpdate = rule)),
      env,
    );
    expect(application.describeReach()).toContain(`\n  Update, after the change: ${words}\n`);
  });
});
