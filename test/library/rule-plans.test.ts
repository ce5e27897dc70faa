import { beforeAll, expect, test } from '@jest/globals';
import pg from 'pg';
import { EXPENSES, serveAdvised } from '../support/rule-plans.js';
import type { Advised } from '../support/rule-plans.js';

/** Above this cost, PostgreSQL by default compiles a statement, which takes longer than a page. */
const JIT_ABOVE_COST = 100_000;
const [OWNER, MEMBER, AUDITOR] = ['o7', 'p7', 'auditor'];
/** They are above 1, 11, 1,111 and all departments. */
const [LEAD, MANAGER, DIRECTOR, CHIEF] = ['m5000', 'm200', 'm3', 'm1'];
const CALLERS = ['nobody', OWNER, MEMBER, AUDITOR, LEAD, MANAGER, DIRECTOR, CHIEF];

const TEAM = 'team_id in (select team_id from member where person = $1)';
const BELOW = `dept_id in (with recursive d as (select id from dept where manager = $1
  union select c.id from dept c join d on c.parent_id = d.id) select id from d)`;
const READS = {
  expenses: `owner = $1 or ${TEAM} or ${BELOW}`,
  ofTeam: TEAM,
  below: BELOW,
  notBelow: `owner = $1 or (${BELOW}) is not true`,
};

let lab: Advised;
beforeAll(async () => {
  lab = await serveAdvised();
}, 120_000);

const idsWhere = async (where: string, sub: string, order = 'created desc') =>
  (await lab.db.query(`select id from expense where ${where} order by ${order}`, [sub])).map(({ id }) => id);

test.each(CALLERS)('%s gets the rows that plain SQL gives', async (sub) => {
  const ask = async (list: string) => {
    const { total, records } = await lab.served.page(list, 'total records { id }', { size: 20 }, { sub });
    return { total, ids: records.map(({ id }: any) => id) };
  };
  const pageOf = (ids: number[]) => ({ total: ids.length, ids: ids.slice(0, 20) });
  for (const [list, where] of Object.entries(READS))
    expect(await ask(list)).toEqual(pageOf(await idsWhere(where, sub)));
  for (const list of ['items', 'lines'])
    expect(await ask(list)).toEqual(pageOf(await idsWhere(READS.expenses, sub, 'id')));

  const shown = await idsWhere(`(${TEAM} or ${BELOW}) and amount = 3`, sub);
  const request = { query: { filters: [{ field: 'amount', op: 'EQ', value: 3 }] } };
  const { total, records } = await lab.served.page('expenses', 'total records { id items { id } }', request, { sub });
  expect([total, records]).toEqual([shown.length, shown.slice(0, 10).map((id) => ({ id, items: [{ id }] }))]);
});

test.each([
  ['expenses', 'nobody'],
  ['expenses', OWNER],
  ['expenses', MEMBER],
  ['expenses', LEAD],
  ['expenses', MANAGER],
  ['ofTeam', MEMBER],
  ['below', LEAD],
  ['items', OWNER],
  ['items', MEMBER],
  ['items', LEAD],
  ['lines', OWNER],
  ['lines', MEMBER],
])('%s reads no rows but their own for %s, who has few', async (list, sub) => {
  const { data, rowsOf } = await lab.explain(`{ page: ${list}(request: { size: 5 }) { total records { id } } }`, sub);
  expect(data.page.total).toBeLessThan(100);
  // The lookup, the page and the total may each read them.
  for (const table of ['expense', 'item']) expect(rowsOf(table)).toBeLessThanOrEqual(data.page.total * 3 + 1);
});

test.each([
  ['expenses', AUDITOR],
  ['expenses', DIRECTOR],
  ['expenses', CHIEF],
  ['ofTeam', AUDITOR],
  ['below', DIRECTOR],
  ['below', CHIEF],
  ['items', AUDITOR],
  ['items', DIRECTOR],
  ['items', CHIEF],
])('%s stops at the end of the page for %s, who has many', async (list, sub) => {
  const { rowsOf, cost } = await lab.explain(`{ ${list}(request: { size: 100 }) { records { id } } }`, sub);
  expect(rowsOf('expense')).toBeGreaterThan(100);
  expect(rowsOf('expense')).toBeLessThan(EXPENSES / 20);
  expect(cost).toBeLessThan(JIT_ABOVE_COST);
});

test('a total over many keys looks them up', async () => {
  const { data, rowsOf } = await lab.explain('{ expenses { total } }', DIRECTOR);
  expect(rowsOf('expense')).toBe(data.expenses.total);
});

test.each([MEMBER, AUDITOR, MANAGER, CHIEF])('for %s, a statement reads teams and walks the tree once', async (sub) => {
  const [id] = await idsWhere(READS.expenses, sub);
  for (const query of [
    '{ expenses(request: { size: 20 }) { total records { amount items { id } can { updateExpense { allowed } } } } }',
    '{ expenses(request: { orders: [{ column: "amount" }] }) { records { id } } }',
    '{ items(request: { size: 20 }) { records { expense { amount } } } }',
    '{ notBelow { total records { id } } }',
    `{ expense(key: { id: ${id} }) { amount } }`,
    `mutation { updateExpense(key: { id: ${id} }, values: { title: "x" }) { id } }`,
  ]) {
    const { nodes, cost } = await lab.explain(query, sub);
    const starts = nodes.filter(({ type, table }) => table === 'member' || type === 'Recursive Union');
    expect([query, [...new Set(starts.map(({ loops }) => loops))]]).toEqual([query, [1]]);
    expect(cost).toBeLessThan(JIT_ABOVE_COST);
  }
});

test('keys are read first, but not for one record or for a plain join', async () => {
  const count = async (query: string) => (await lab.explain(query, MEMBER)).statements.length;
  expect(await count('{ expenses { records { id } } }')).toBe(2);
  expect(await count('{ expenses { total } }')).toBe(2);
  expect(await count('{ expense(key: { id: 1 }) { id } }')).toBe(1);
  expect(await count('{ ofTeam { records { id } } }')).toBe(1);
});

test('a busy page keeps no plan that depends on how many keys the caller has', async () => {
  const names = async (sub: string) => {
    for (let run = 0; run < 25; run++) await lab.served.records('expenses', 'id', {}, { sub });
    return (await lab.explain('{ expenses { records { id } } }', sub)).statements.map(({ name }) => name !== undefined);
  };
  expect(await names(OWNER)).toEqual([true, true]);
  for (const sub of [MEMBER, MANAGER, AUDITOR]) expect(await names(sub)).toEqual([true, false]);
});

test('a membership that ends after its key was read shows no row', async () => {
  const ask = () => lab.served.records('expenses', 'id', {}, { sub: 'p9' });
  expect(await ask()).not.toEqual([]);
  const client = new pg.Client(lab.db.url);
  await client.connect();
  try {
    // The keys come from other tables, so only the page's own statement waits.
    await client.query(`begin; lock expense; delete from member where person = 'p9'`);
    const asked = ask();
    const waiting = `select from pg_locks where relation = 'expense'::regclass and not granted`;
    while ((await client.query(waiting)).rowCount === 0);
    await client.query('commit');
    expect(await asked).toEqual([]);
  } finally {
    await client.end();
  }
});
