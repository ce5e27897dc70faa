import { compiled } from '../lib/compile.ts';
import { selectionOf, totalOrder } from '../requests/request.mjs';

const OPERATORS = {
  EQ: 'equalTo',
  NE: 'notEqualTo',
  GT: 'greaterThan',
  GE: 'greaterThanOrEqualTo',
  LT: 'lessThan',
  LE: 'lessThanOrEqualTo',
  IN: 'in',
  NOT_IN: 'notIn',
  LIKE: 'includes',
  NOT_LIKE: 'notIncludes',
  LIKE_RIGHT: 'startsWith',
};

const SELECTED = {
  id: 'id: rowId',
  account: 'account: accountByAccountId',
  lines: 'lines: invoiceLinesByInvoiceIdList',
};

const nameOf = (field) => (field === 'id' ? 'rowId' : field);
const orderOf = ([field, direction]) => `${nameOf(field).replace(/[A-Z]/g, '_$&').toUpperCase()}_${direction}`;

function testOf({ op, value }) {
  if (op === 'BETWEEN') return { [OPERATORS.GE]: value[0], [OPERATORS.LE]: value[1] };
  if (op === 'IS_NULL' || op === 'IS_NOT_NULL') return { isNull: op === 'IS_NULL' };
  return { [OPERATORS[op]]: value };
}

/** No group names a field twice, so its members fit into one object, which is the shortest form. */
const allOf = (members) => Object.assign({}, ...members.map(filterOf));

function filterOf(node) {
  if (node.and) return allOf(node.and);
  if (node.or) return { or: node.or.map(filterOf) };
  if (node.lines) return { invoiceLinesByInvoiceId: { some: allOf(node.lines) } };
  if (node.field === 'accountName') return { accountByAccountId: { name: testOf(node) } };
  return { [nameOf(node.field)]: testOf(node) };
}

function documentOf(request) {
  const selection = [
    `nodes { ${selectionOf(request, (name) => SELECTED[name] ?? name)} }`,
    request.total && 'totalCount',
    request.cursors && 'pageInfo { hasNextPage endCursor }',
  ];
  const given = [
    ['first', 'Int'],
    ['orderBy', '[InvoiceOrderBy!]'],
    request.where && ['filter', 'InvoiceFilter'],
    request.after && ['after', 'Cursor'],
  ].filter(Boolean);
  const variables = given.map(([name, type]) => `$${name}: ${type}`).join(', ');
  const args = given.map(([name]) => `${name}: $${name}`).join(', ');
  return `query Invoices(${variables}) { allInvoices(${args}) { ${selection.filter(Boolean).join(' ')} } }`;
}

export const postgraphile = {
  title: 'PostGraphile',
  color: '#e08a1e',
  args: () => [compiled('postgraphile')],
  env: { NODE_ENV: 'production', GRAPHILE_ENV: 'production' },
  body: (request) => ({
    query: documentOf(request),
    variables: {
      first: request.size,
      orderBy: totalOrder(request.orders).map(orderOf),
      filter: request.where && filterOf(request.where),
      after: request.after,
    },
  }),
  page: (reply) => {
    const { nodes, totalCount, pageInfo } = reply.data.allInvoices;
    return { records: nodes, total: totalCount, hasNext: pageInfo?.hasNextPage, endCursor: pageInfo?.endCursor };
  },
};
