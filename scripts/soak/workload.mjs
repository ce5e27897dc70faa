import { itemOf, TENANTS } from '../../test/production/support/shop.js';
import { createBelow } from './random.ts';

const SELECTION = 'records { id name amount owner { name } } total hasNext';
const documentWith = (alias) =>
  `query ${alias}($request: BasePageRequest) { itemPage(request: $request) { ${SELECTION} } }`;
const withFilter = (field, op, value) => ({ query: { filters: [{ field, op, value }] } });

/** Each invalid request, with the reason, limit or code that it must get. */
const INVALID = [
  [{ request: withFilter('tenant', 'EQ', 't0') }, 'field.unknown'],
  [{ request: withFilter('ownerName', 'LIKE', 'x') }, 'op.unsupported'],
  [{ request: withFilter('amount', 'EQ', '1,5') }, 'value.convert'],
  [{ request: withFilter('id', 'IN', []) }, 'in.empty'],
  [{ request: { size: 101 } }, 'size.range'],
  [{ request: { after: 'made-up' } }, 'cursor.invalid'],
  [{ request: { page: 'one' } }, 'BAD_USER_INPUT'],
  [{ query: '{ itemPage {' }, 'GRAPHQL_PARSE_FAILED'],
  [{ query: '{a'.repeat(5000) }, 'nesting'],
  [{ tenant: 'forged' }, 'UNAUTHENTICATED'],
];

/** Returns a function that makes the next request, with the answer worked out from the rows in memory. */
export function createWorkload(itemCount, seed) {
  const below = createBelow(seed);
  const pick = (choices) => choices[below(choices.length)];

  const items = Array.from({ length: itemCount }, (_, index) => itemOf(index + 1)).filter((item) => !item.deleted);
  const sorted = (tenant, column) =>
    items.filter((item) => item.tenant === tenant).sort((a, b) => a[column] - b[column] || a.id - b.id);
  const rows = new Map(
    TENANTS.map((tenant) => [tenant, { id: sorted(tenant, 'id'), amount: sorted(tenant, 'amount') }]),
  );

  const conditions = [
    (n) => [{ field: 'amount', op: 'GE', value: n }, (item) => item.amount >= n],
    (n) => [
      { field: 'amount', op: 'BETWEEN', value: [n, n + 300] },
      (item) => item.amount >= n && item.amount <= n + 300,
    ],
    (n) => [{ field: 'amount', op: 'IN', value: [n, n + 1, 7] }, (item) => [n, n + 1, 7].includes(item.amount)],
    (n) => [{ field: 'id', op: 'LT', value: n * 5 }, (item) => item.id < n * 5],
    (n) => [{ field: 'name', op: 'LIKE', value: `m ${n % 10}` }, (item) => item.name.includes(`m ${n % 10}`)],
    (n) => [
      { field: 'ownerName', op: 'EQ', value: `owner ${n % 60}` },
      (item) => item.owner.name === `owner ${n % 60}`,
    ],
  ];

  function valid(tenant) {
    const chosen = Array.from({ length: 1 + below(3) }, () => pick(conditions)(below(1000)));
    const [logic, not] = [pick(['AND', 'OR']), below(4) === 0];
    const [column, direction] = [pick(['id', 'amount']), pick(['ASC', 'DESC'])];
    const [page, size] = [1 + below(3), 1 + below(30)];

    const matches = (item) => chosen[logic === 'AND' ? 'every' : 'some'](([, test]) => test(item)) !== not;
    const found = rows.get(tenant)[column].filter(matches);
    if (direction === 'DESC') found.reverse();
    const records = found
      .slice((page - 1) * size, page * size)
      .map(({ id, name, amount, owner }) => ({ id, name, amount, owner }));
    return {
      request: {
        page,
        size,
        orders: [{ column, direction }],
        query: { group: { logic, not, filters: chosen.map(([filter]) => filter) } },
      },
      page: { records, total: found.length, hasNext: page * size < found.length },
    };
  }

  return () => {
    const tenant = pick(TENANTS);
    // One document in twenty is new, so that a cache without a bound would show.
    const query = documentWith(below(20) === 0 ? `Q${below(1e9)}` : 'Q');
    if (below(10) > 0) return { tenant, query, ...valid(tenant) };
    const [parts, refusal] = pick(INVALID);
    return { tenant, query, ...parts, refusal };
  };
}
