// Requests that try to learn what policy-world.ts hides.
import { upTo } from '../policies/random.js';
import type { Random } from '../policies/random.js';
import { ACCOUNTS, AMOUNTS, COUNTS } from './policy-world.js';
import type { World } from './policy-world.js';

const COLUMNS = ['account', 'amount', 'kind', 'width', 'paidAt', 'double', 'topPrice', 'budget'];
const NUMBERS = ['amount', 'width', 'double', 'lineCount', 'topPrice', 'budget', 'spent', 'price', 'watcher'];
// A history leaves out `at`, which is another time in each run.
const RECORDS = [
  'id history { total records { actor action changes } }',
  'id history(request: { size: 1, query: { filters: [{ field: "actor", op: EQ, value: "bob" }] } }) { total hasNext records { changes } }',
  'id version account amount kind kindLabel attrs width paidAt double lineCount topPrice',
  'id lines { id price expense { amount } } watchers { id name budget }',
  'id team { name budget spent expenses { id amount } }',
  'id team { expensesPage(request: { size: 2, orders: [{ column: "amount" }] }) { total endCursor records { id } facet(field: "account") { value count } } }',
  'id can { updateExpense { allowed message } deleteExpense { allowed message } } lines { can { updateLine { allowed } } }',
];

function drawQuery({ pick }: Random): string {
  const filter = (field: string, op: string, value: unknown) =>
    `filters: [{ field: "${field}", op: ${op}, value: ${value} }]`;
  const onNumber = (field: string) => filter(field, pick(['EQ', 'NE', 'GE', 'LT']), pick(AMOUNTS));
  const filters = pick([
    ...NUMBERS.map(onNumber),
    filter('account', pick(['EQ', 'LIKE', 'NOT_LIKE', 'GT']), `"${pick(ACCOUNTS)}"`),
    filter(pick(COLUMNS), pick(['IS_NULL', 'IS_NOT_NULL']), null),
    filter('kind', 'EQ', 'FOOD'),
    filter('attrs', 'HAS', '"new"'),
    filter('attrs', 'CONTAINS', '{ width: 10 }'),
    filter('paidAt', 'LE', '"2026-01-31"'),
  ]);
  return pick([
    filters,
    filters,
    `group: { not: true, ${filters} }`,
    `group: { relation: "lines", quantifier: ${pick(['SOME', 'NONE', 'EVERY'])}, ${onNumber('price')} }`,
    `keyword: "${pick(ACCOUNTS)}"`,
  ]);
}

/** It takes a cursor in `$after`. */
export function drawRead(random: Random): string {
  const { pick, chance } = random;
  if (chance(0.05))
    return 'query ($after: String) { page: linePage(request: { after: $after }) { endCursor records { id price } } }';
  const order = `{ column: "${pick(COLUMNS)}", direction: ${pick(['ASC', 'DESC'])} }`;
  const request = `{ after: $after, size: ${pick([3, 100])}, orders: [${order}], query: { ${chance(0.7) ? drawQuery(random) : ''} } }`;
  const key = pick([...COLUMNS, 'paidAt.MONTH']);
  const metric = pick([
    '"amount", fn: SUM',
    '"amount", fn: MAX',
    '"account", fn: MIN',
    '"account", fn: COUNT_DISTINCT',
    '"width", fn: AVG',
    '"topPrice", fn: SUM',
  ]);
  const having = chance(0.3) ? '{ field: "amount.SUM", op: GE, value: 20 }' : '';
  const selection = pick([
    ...RECORDS.map((fields) => `total hasNext endCursor records { ${fields} }`),
    `facet(field: "${key}") { value label count }`,
    `summary(by: ["${key}"], metrics: [{ field: ${metric} }], having: [${having}]) { keys count values }`,
  ]);
  return `query ($after: String) { page: expensePage(request: ${request}) { ${selection} } }`;
}

/** Its guesses at hidden values are right in `world`. */
export function drawMutation(random: Random, world: World): string {
  const { pick, chance } = random;
  const { id, account, amount, attrs, owner, is_public, gone } = pick(world.expense);
  const key = `key: { id: ${id} }`;
  const team = () => pick(upTo(COUNTS.team + 1));
  const lines = world.line.filter(
    (line) => line.expense_id === id && (line.author === 'ann' || !line.is_private || chance(0.2)),
  );
  const sentLines = lines.map(
    (line) => `{ id: ${line.id}, label: "fare"${chance(0.4) ? `, price: ${line.price}` : ''} }`,
  );
  const guess = pick([`account: ${JSON.stringify(account)}`, `amount: ${amount}`, 'title: "Cab"']);
  const values = pick([
    guess,
    guess,
    `attrs: ${attrs && '{}'}`,
    `teamId: ${team()}`,
    `watchers: [{ id: ${team()} }]`,
    `lines: [${sentLines}]`,
  ]);
  const record = `{ ${pick(RECORDS)} }`;
  const bulk = `query: { ${drawQuery(random)} }, atMost: ${pick([2, 50])}, dryRun: ${chance(0.5)}`;
  const line = pick(world.line);
  const field = pick([
    ...Array(3).fill(`updateExpense(${key}, version: ${pick([1, 1, 1, 2])}, values: { ${values} }) ${record}`),
    `updateExpense(${key}, add: { amount: ${pick([1, 25])} }) ${record}`,
    `updateExpenseMany(changes: [{ ${key}, version: 1, values: { ${values} } }]) ${record}`,
    `updateExpenseWhere(${bulk}, values: { ${guess} }) { count }`,
    `deleteExpenseWhere(${bulk}) { count }`,
    `deleteExpense(${key}, version: 1) ${record}`,
    `restoreExpense(${key}) ${record}`,
    `payExpense(${key}) ${record}`,
    `fileExpense(${key}, values: { account: ${JSON.stringify(account)} }) ${record}`,
    `createExpense(values: { amount: 10, teamId: ${team()}, watchers: [{ id: ${team()} }] }) ${record}`,
    `updateLine(key: { id: ${line.id} }, values: { price: ${line.price} }) { id price }`,
    // A unique index tells that a key is taken, whoever has it.
    ...((owner === 'ann' || is_public) && !gone
      ? [`upsertExpenseMany(values: [{ id: ${id}, ${guess} }]) ${record}`]
      : []),
  ]);
  return `mutation { ${field} }`;
}
