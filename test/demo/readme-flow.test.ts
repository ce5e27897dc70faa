import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { JWT_SECRET, database, serve } from '../config/helpers.js';

const [, yaml] = /## An approval flow\n.*?```yaml\n(.*?)```/s.exec(readFileSync('README.md', 'utf8'))!;

test("the README's approval flow runs as it is printed", async () => {
  const { url } = await database(readFileSync('examples/approvals.sql', 'utf8'));
  const served = await serve(yaml, { DATABASE_URL: url, JWT_SECRET });
  async function ask(sub: string, query: string) {
    const { data, errors } = await served.ask(query, { claims: { sub, dept: 2 } });
    return errors ? errors[0].message : Object.values<any>(data)[0];
  }
  const act = (sub: string, action: string, more = '') =>
    ask(sub, `mutation { ${action}Expense(key: { id: 1 } ${more}) { status } }`);
  const read = (sub: string, fields: string) => ask(sub, `{ expense(key: { id: 1 }) { ${fields} } }`);
  const permission = async (sub: string) =>
    (await read(sub, 'can { approveExpense { allowed message } }')).can.approveExpense;

  expect(
    await ask('clerk', 'mutation { createExpense(values: { title: "Taxi", amount: "30" }) { status dept { name } } }'),
  ).toEqual({ status: 'draft', dept: { name: 'Sales' } });
  for (const sub of ['colleague', 'legal-manager']) expect(await read(sub, 'id')).toBeNull();
  expect(await act('sales-manager', 'approve')).toBe('It is not waiting.');
  expect(await act('sales-manager', 'submit')).toBe('The caller may not submit this Expense.');

  expect(await act('clerk', 'submit')).toEqual({ status: 'submitted' });
  expect(await permission('clerk')).toEqual({ allowed: false, message: 'You cannot decide your own.' });
  expect(await permission('sales-manager')).toEqual({ allowed: true, message: null });
  expect(await act('sales-manager', 'reject', 'values: { comment: "Add the receipt." }')).toEqual({ status: 'draft' });
  expect(await read('clerk', 'comment')).toEqual({ comment: 'Add the receipt.' });

  expect(await act('clerk', 'submit')).toEqual({ status: 'submitted' });
  expect(await act('director', 'approve')).toEqual({ status: 'approved' });
  const { history } = await read('clerk', 'history { records { actor action } }');
  expect(history.records.map(({ actor, action }: any) => `${actor} ${action}`)).toEqual([
    'director approve',
    'clerk submit',
    'sales-manager reject',
    'clerk submit',
    'clerk create',
  ]);
}, 60_000);
