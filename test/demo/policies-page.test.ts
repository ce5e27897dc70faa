import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { parse, stringify } from 'yaml';
import { JWT_SECRET, database, serve } from '../config/helpers.js';

const page = readFileSync('docs/policies.md', 'utf8');
const blocksOf = (language: string) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);

const SQL = `
  create table org (id int primary key, name text);
  create table member (org_id int references org, who text, role text not null, primary key (org_id, who));
  create table dept (id int primary key, name text, manager text, parent_id int references dept);
  create table expense (id serial primary key, org_id int references org, dept_id int references dept, owner text not null,
    title text not null, amount int not null, status text not null default 'draft', is_public boolean not null default false,
    comment text, account text, decided_by text);
  create table item (id int primary key, expense_id int not null references expense, label text);
  create table ledger (expense_id int);
  create function book_expense(id int) returns void language sql as 'insert into ledger values (id)';
  insert into org values (1, 'First'), (2, 'Second');
  insert into member values (1, 'accountant', 'finance'), (1, 'colleague', 'staff'), (2, 'colleague', 'finance');
  insert into dept values (1, 'Head office', 'director', null), (2, 'Sales', 'manager', 1);
  insert into expense (org_id, dept_id, owner, title, amount, status, is_public, account) values
    (1, 2, 'clerk', 'Taxi', 30, 'draft', false, 'A'), (1, 2, 'clerk', 'Hotel', 200, 'submitted', true, 'A'),
    (1, 1, 'director', 'Flight', 500, 'submitted', false, 'B');
  insert into item values (1, 1, 'Fare'), (2, 2, 'Night'), (3, 3, 'Seat')`;

function merged(file: any, added: any): any {
  if (file?.constructor !== Object || added?.constructor !== Object) return added;
  return { ...file, ...Object.fromEntries(Object.keys(added).map((key) => [key, merged(file[key], added[key])])) };
}

async function start(blocks: string[]) {
  const { url, query } = await database(SQL);
  const served = await serve(stringify(blocks.map((block) => parse(block)).reduce(merged)), {
    DATABASE_URL: url,
    JWT_SECRET,
  });
  async function ask(sub: string | undefined, document: string) {
    const { data, errors } = await served.ask(document, { claims: { sub } });
    if (!errors) return Object.values<any>(data)[0];
    return `${errors[0].extensions.reason ?? errors[0].extensions.code}: ${errors[0].message}`;
  }
  const all = async (sub: string | undefined, list: string, field = 'id') =>
    (await served.records(list, field, {}, { sub })).map((record) => record[field]);
  return { ask, all, query };
}

test('the first example of docs/policies.md is a whole file', async () => {
  const { ask, all } = await start(blocksOf('yaml').slice(0, 1));
  const update = (sub: string, id: number) =>
    ask(sub, `mutation { updateExpense(key: { id: ${id} }, values: { title: "Cab" }) { title } }`);
  expect(await all('clerk', 'expensePage')).toEqual([1, 2]);
  expect(await all(undefined, 'expensePage')).toEqual([2]);
  expect(await update('clerk', 1)).toEqual({ title: 'Cab' });
  expect(await update('clerk', 2)).toBe('policy.denied: It has been submitted.');
  expect(await update('colleague', 1)).toMatch(/^NOT_FOUND/);
  expect(await update('colleague', 2)).toBe('policy.denied: Only its owner can do this.');
}, 60_000);

test('the later examples add to it, and do what the page says', async () => {
  const { ask, all, query } = await start(blocksOf('yaml'));
  const [reject, can] = blocksOf('graphql');
  const readable = { colleague: [2], manager: [1, 2], director: [1, 2, 3], accountant: [1, 2, 3] };
  for (const [sub, ids] of Object.entries(readable))
    for (const list of ['expensePage', 'itemPage']) expect(await all(sub, list)).toEqual(ids);
  expect(await ask('accountant', '{ expensePage { records { org { members { who } } } } }')).toMatch(/^GRAPHQL_VALID/);

  const label = (id: number) => `mutation { updateItem(key: { id: ${id} }, values: { label: "Tip" }) { label } }`;
  expect(await ask('clerk', label(1))).toEqual({ label: 'Tip' });
  expect(await ask('clerk', label(2))).toBe('policy.denied: The caller may not update this Item.');

  expect(await all('director', 'expensePage', 'account')).toEqual([null, null, 'B']);
  expect(await all('accountant', 'expensePage', 'account')).toEqual(['A', 'A', 'B']);
  const guess =
    '{ expensePage(request: { query: { filters: [{ field: "account", op: EQ, value: "A" }] } }) { total } }';
  expect(await ask('director', guess)).toEqual({ total: 0 });

  expect((await ask('director', can)).records.map((record: any) => record.can.approveExpense)).toEqual([
    { allowed: false, message: 'It is not waiting for a decision.' },
    { allowed: true, message: null },
    { allowed: false, message: 'You cannot decide your own expense.' },
  ]);
  const act = (sub: string, action: string) => ask(sub, `mutation { ${action}Expense(key: { id: 2 }) { status } }`);
  expect(await ask('manager', reject)).toEqual({ status: 'draft' });
  expect(await act('clerk', 'submit')).toEqual({ status: 'submitted' });
  expect(await act('manager', 'approve')).toEqual({ status: 'approved' });
  expect(await act('manager', 'pay')).toMatch(/^policy.denied/);
  expect(await act('accountant', 'pay')).toEqual({ status: 'paid' });
  expect(await query('select * from ledger')).toEqual([{ expense_id: 2 }]);
}, 60_000);
