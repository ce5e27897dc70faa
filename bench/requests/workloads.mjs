import { accountCount, momentAt, SERVICES, skuCount, STATUSES } from '../lib/data.mjs';
import { createRandom } from './random.mjs';
import { condition, FIELDS, LINE_FIELDS } from './request.mjs';
import { MIXED_SHAPES, withValues } from './shapes.mjs';

const GRID = { fields: ['id', 'number', 'title', 'status', 'amount', 'issuedAt'], size: 20 };
const NEWEST_FIRST = [['issuedAt', 'DESC']];

const anAccount = (random, rows) => condition('accountId', 'EQ', random.int(1, accountCount(rows)));

/** A page from the second half of the whole table, newest first. */
const cursor = {
  title: 'Deep page by cursor',
  request: (random) => {
    const page = { ...GRID, orders: NEWEST_FIRST, cursors: true };
    const where = { and: [condition('issuedAt', 'LE', momentAt(random.between(0.05, 0.5)))] };
    return { ...page, name: 'cursor', seek: { ...page, name: 'seek', size: 1, where } };
  },
};

/** The first workload's page, with the account taken from the caller's token. */
const ownInvoices = (random, rows) => ({
  ...GRID,
  caller: random.int(1, accountCount(rows)),
  where: { and: [condition('status', 'IN', random.some(STATUSES, 2))] },
  orders: NEWEST_FIRST,
  account: ['id', 'name'],
  total: true,
});

export const WORKLOADS = {
  page: {
    title: '20 rows, a join and a total',
    request: (random, rows) => ({
      ...GRID,
      name: 'page',
      where: { and: [anAccount(random, rows), condition('status', 'IN', random.some(STATUSES, 2))] },
      orders: NEWEST_FIRST,
      account: ['id', 'name'],
      total: true,
    }),
  },
  wide: {
    title: '100 rows, no total',
    request: (random, rows) => ({
      name: 'wide',
      where: { and: [anAccount(random, rows)] },
      orders: NEWEST_FIRST,
      size: 100,
      fields: FIELDS,
    }),
  },
  tree: {
    title: 'Nested OR tree',
    request: (random, rows) => {
      const large = [
        condition('status', 'EQ', random.pick(STATUSES)),
        condition('amount', 'GT', random.between(2000, 8000).toFixed(2)),
      ];
      const either = [condition('paid', 'EQ', random.chance(0.5)), condition('title', 'LIKE', random.pick(SERVICES))];
      const urgent = [condition('priority', 'GE', random.int(3, 5)), { or: either }];
      const where = { and: [anAccount(random, rows), { or: [{ and: large }, { and: urgent }] }] };
      return { ...GRID, name: 'tree', where, orders: NEWEST_FIRST, total: true };
    },
  },
  children: {
    title: 'To-many filter with children',
    request: (random, rows) => {
      const sku = condition('sku', 'EQ', `SKU-${random.int(1, skuCount(rows))}`);
      const where = { and: [{ lines: [sku, condition('quantity', 'GE', random.int(3, 7))] }] };
      return { ...GRID, name: 'children', where, orders: NEWEST_FIRST, lines: LINE_FIELDS, total: true };
    },
  },
  cursor,
  mixed: {
    title: `${MIXED_SHAPES.length} shapes mixed`,
    // Every shape is checked, and each has to be planned and prepared on every connection.
    checks: MIXED_SHAPES.length,
    warmupShare: 0.7,
    request: (random, rows, index) => withValues(MIXED_SHAPES[index] ?? random.pick(MIXED_SHAPES), random, rows),
  },
  guarded: { title: 'A token, a scope and a mask', access: 'guarded', request: ownInvoices },
  rls: { title: 'A token and row-level security', access: 'rls', request: ownInvoices },
};

/** These run on querygate alone, and need no lines. */
export const SCALE_WORKLOADS = [
  {
    title: 'Indexed page',
    request: (random, rows) => ({
      ...GRID,
      where: { and: [anAccount(random, rows)] },
      orders: NEWEST_FIRST,
      account: ['id', 'name'],
      total: true,
    }),
  },
  cursor,
];

export function requestsOf(workload, rows, count = 5000) {
  const random = createRandom(2);
  return Array.from({ length: count }, (_, index) => workload.request(random, rows, index));
}
