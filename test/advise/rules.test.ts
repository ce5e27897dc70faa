import { beforeAll, expect, test } from '@jest/globals';
import { writeScript } from '../../src/advise/index.js';
import { adviseIndexes } from '../../src/index.js';
import type { IndexAdvice } from '../../src/index.js';
import { JWT_SECRET, database, load } from '../config/helpers.js';
import { serveAdvised } from '../support/rule-plans.js';
import type { Advised } from '../support/rule-plans.js';

const definitionsIn = ({ indexes }: IndexAdvice) =>
  indexes
    .map(({ statements }) =>
      statements.find((sql) => sql.startsWith('CREATE INDEX'))?.replace(/.* ON "public"\.|"/g, ''),
    )
    .sort();

let lab: Advised;
beforeAll(async () => {
  lab = await serveAdvised();
}, 120_000);

test('a read policy gets an index for each step from the claim to the rows, and a `visible` field none', () => {
  expect(definitionsIn(lab.advice)).toEqual([
    'dept (manager)',
    'dept (parent_id)',
    'expense (created, id)',
    'expense (dept_id)',
    'expense (owner)',
    'expense (team_id)',
    'item (expense_id)',
    'member (person)',
  ]);
  const member = lab.advice.indexes.find(({ table }) => table === 'member');
  for (const name of ['policy.read', 'policy.update', 'amount.visible'])
    expect(member?.uses).toContainEqual({ kind: 'rule', owner: 'Expense', name });
  expect(writeScript(lab.advice, ['default'])).toContain('--   Expense: rule policy.read\n');
});

test('once the advice has run, there is no more', async () => {
  expect(await lab.advise()).toEqual({ indexes: [] });
});

test.each([
  ['expenses', 'o7', ['expense_owner_idx']],
  ['expenses', 'p7', ['member_person_idx', 'expense_team_id_idx']],
  ['expenses', 'm200', ['dept_manager_idx', 'dept_parent_id_idx', 'expense_dept_id_idx']],
  ['expenses', 'm1', ['expense_created_id_idx']],
  ['items', 'o7', ['expense_owner_idx', 'item_expense_id_idx']],
])('%s is planned for %s on %j', async (list, sub, names) => {
  const { nodes } = await lab.explain(`{ ${list} { records { id } } }`, sub);
  expect(nodes.map(({ index }) => index)).toEqual(expect.arrayContaining(names));
});

const SQL = `
create table org (id int primary key);
create table staff (id int primary key, tenant int not null, org_id int not null, who int not null, role varchar(9));
create table folder (id int primary key, parent_id int, keeper int);
create table person (id int primary key, login varchar(20));
create table share (doc_id int, person_id int, primary key (doc_id, person_id));
create table doc (id int primary key, tenant int not null, org_id int, folder_id int, owner int, email varchar(40),
  readers int[], is_public bool, status varchar(9))`;
const MINE = '{ field: owner, op: EQ, claim: sub }';
const DRAFT = '{ field: status, op: EQ, value: draft }';
const STAFF = '{ some: org.staff, where: { field: who, op: EQ, claim: sub } }';
const KEPT = '{ some: folder, up: parent, where: { field: keeper, op: EQ, claim: sub } }';

/** What is advised with these keys on the type and its list, beyond what its relations need anyway. */
async function addedBy(type: string, list = '', sql = '') {
  const env = { DATABASE_URL: (await database(`${SQL}; ${sql}`)).url, JWT_SECRET };
  const { schema, databases } = await load(
    `version: 1
auth: { jwt: { secretEnv: JWT_SECRET } }
types:
  Staff: { table: staff, fields: [id], scope: [{ column: tenant, claim: tenant }] }
  Org: { table: org, fields: [id], relations: { staff: { type: Staff, foreignColumn: org_id, private: true } } }
  Folder: { table: folder, fields: [id], relations: { parent: { type: Folder, column: parent_id, private: true } } }
  Person: { table: person, fields: [id] }
  Doc:
    table: doc
    fields: [id, status]
    relations:
      org: { type: Org, column: org_id, private: true }
      folder: { type: Folder, column: folder_id, private: true }
      people: { type: Person, through: { table: share, from: doc_id, to: person_id }, private: true }
    ${type}
lists: { docs: { type: Doc, ${list} } }`,
    env,
  );
  return adviseIndexes({ schema, orm: databases.map(({ orm }) => orm), minRows: 0 });
}

test.each([
  ['a claim, and not the status beside it', `{ all: [${MINE}, ${DRAFT}] }`, ['doc (owner)']],
  [
    'every alternative',
    `{ any: [${MINE}, ${DRAFT}, { field: is_public, op: EQ, value: true }] }`,
    ['doc (is_public)', 'doc (owner)', 'doc (status)'],
  ],
  ['a claim in any letter case', '{ field: email, op: EQ, claim: mail, ignoreCase: true }', ['doc (lower(email))']],
  ['a claim in an array', '{ field: readers, op: HAS, claim: sub }', ['doc USING gin (readers)']],
  ['a membership, without the scope of its type', STAFF, ['doc (org_id)', 'staff (who, org_id)']],
  [
    'a join table',
    '{ some: people, where: { field: login, op: EQ, claim: sub } }',
    ['person (login)', 'share (person_id)'],
  ],
  ['a tree', KEPT, ['doc (folder_id)', 'folder (keeper)', 'folder (parent_id)']],
  ['only the related rows under `not`', `{ not: { any: [${MINE}, ${STAFF}] } }`, ['staff (who, org_id)']],
  ['nothing for roles', '{ roles: [admin] }', []],
])('a read policy: %s', async (_, rule, expected) => {
  expect(definitionsIn(await addedBy(`policy: { read: ${rule} }`))).toEqual(expected);
});

test("an index for a read policy starts with the type's own scope", async () => {
  const advice = await addedBy(`scope: [{ column: tenant, claim: tenant }]\n    policy: { read: ${MINE} }`);
  expect(definitionsIn(advice)).toEqual(['doc (tenant, owner)']);
});

test("a write policy and an action's rule need indexes on related rows alone", async () => {
  const advice = await addedBy(
    `policy: { delete: { any: [${MINE}, ${STAFF}] } }`,
    `record: doc, writes: { actions: { file: { allow: ${KEPT}, set: { status: { value: filed } } } } }`,
  );
  expect(definitionsIn(advice)).toEqual(['folder (keeper)', 'folder (parent_id)', 'staff (who, org_id)']);
  expect(new Set(advice.indexes.flatMap(({ uses }) => uses.map(({ owner, name }) => `${owner} ${name}`)))).toEqual(
    new Set(['Doc policy.delete', 'docs file.allow']),
  );
});

test("a partial index serves a rule that has the index's condition", async () => {
  const rule =
    '{ some: org.staff, where: { all: [{ field: who, op: EQ, claim: sub }, { field: role, op: EQ, value: boss }] } }';
  const index = `create index on staff (who, org_id) where role = 'boss'`;
  expect(definitionsIn(await addedBy(`policy: { update: ${rule} }`, '', index))).toEqual([]);
  expect(definitionsIn(await addedBy(`policy: { update: ${STAFF} }`, '', index))).toEqual(['staff (who, org_id)']);
});
