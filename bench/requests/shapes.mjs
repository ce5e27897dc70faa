import { accountCount, momentAt, PERIODS, SERVICES, STATUSES } from '../lib/data.mjs';
import { createRandom } from './random.mjs';
import { ACCOUNT_FIELDS, condition, FIELDS, LINE_FIELDS } from './request.mjs';

const money = (random, least, most) => random.between(least, most).toFixed(2);
const early = (random) => momentAt(random.between(0.05, 0.25));
const late = (random) => momentAt(random.between(0.75, 0.95));

/** A value for each field and operator. Each keeps a quarter of the rows or more, so that three still leave some. */
const VALUES = {
  status: {
    EQ: (random) => random.pick(STATUSES),
    NE: (random) => random.pick(STATUSES),
    IN: (random) => random.some(STATUSES, random.int(2, 3)),
    NOT_IN: (random) => random.some(STATUSES, random.int(1, 2)),
  },
  priority: {
    GE: (random) => random.int(2, 3),
    LE: (random) => random.int(3, 4),
    NE: (random) => random.int(1, 5),
    IN: (random) => random.some([1, 2, 3, 4, 5], 3),
  },
  amount: {
    GT: (random) => money(random, 1000, 5000),
    LT: (random) => money(random, 5000, 9000),
    BETWEEN: (random) => [money(random, 0, 2500), money(random, 7500, 10_000)],
  },
  paid: { EQ: (random) => random.chance(0.5) },
  issuedAt: { GE: early, LT: late, BETWEEN: (random) => [early(random), late(random)] },
  dueOn: { GE: (random) => early(random).slice(0, 10), LE: (random) => late(random).slice(0, 10) },
  title: {
    LIKE: (random) => random.pick(SERVICES),
    NOT_LIKE: (random) => random.pick(SERVICES),
    LIKE_RIGHT: (random) => random.pick(PERIODS),
  },
  note: { IS_NULL: () => undefined, IS_NOT_NULL: () => undefined },
  // One of these two narrows every request to a few hundred rows.
  accountId: { EQ: (random, rows) => random.int(1, accountCount(rows)) },
  accountName: { EQ: (random, rows) => `Account ${random.int(1, accountCount(rows))}` },
};

const FILTERED = ['status', 'priority', 'amount', 'paid', 'issuedAt', 'dueOn', 'title', 'note'];
const ORDERED = ['number', 'title', 'status', 'priority', 'amount', 'issuedAt', 'dueOn'];

function randomShape(random) {
  // In a fixed order, so that no shape is only a permutation of another.
  const subset = (items, least, most) => {
    const chosen = random.some(items, random.int(least, most));
    return items.filter((item) => chosen.includes(item));
  };
  const anchor = condition(random.chance(0.75) ? 'accountId' : 'accountName', 'EQ');
  const others = subset(FILTERED, 1, 3).map((field) => condition(field, random.pick(Object.keys(VALUES[field]))));
  return {
    where: { and: others.length > 1 && random.chance(0.3) ? [anchor, { or: others }] : [anchor, ...others] },
    orders: random.some(ORDERED, random.int(1, 2)).map((field) => [field, random.pick(['ASC', 'DESC'])]),
    fields: ['id', ...subset(FIELDS.slice(1), 2, 8)],
    account: random.chance(0.4) ? subset(ACCOUNT_FIELDS, 1, 3) : undefined,
    lines: random.chance(0.15) ? subset(LINE_FIELDS, 2, 4) : undefined,
    total: random.chance(0.5),
  };
}

/** Requests without values, no two with the same conditions, order and selection. */
export function* distinctShapes(seed) {
  const random = createRandom(seed);
  const seen = new Set();
  for (;;) {
    const shape = randomShape(random);
    const key = JSON.stringify(shape);
    if (!seen.has(key)) yield { ...shape, name: `shape${seen.add(key).size}`, size: random.pick([10, 20, 25, 50]) };
  }
}

export function withValues(shape, random, rows) {
  const fill = (node) => {
    if (node.field) return { ...node, value: VALUES[node.field][node.op](random, rows) };
    return node.and ? { and: node.and.map(fill) } : { or: node.or.map(fill) };
  };
  return { ...shape, where: fill(shape.where) };
}

export const MIXED_SHAPES = distinctShapes(1).take(200).toArray();
