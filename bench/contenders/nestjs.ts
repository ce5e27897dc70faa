import { compiled } from '../lib/compile.ts';
import { selectionOf, totalOrder } from '../requests/request.mjs';

interface Condition {
  field?: string;
  op?: string;
  value?: unknown;
  and?: Condition[];
  or?: Condition[];
  lines?: Condition[];
}

interface Request {
  where?: Condition;
  orders: [field: string, direction: string][];
  size: number;
  total?: boolean;
}

const OPERATORS: Record<string, string> = {
  EQ: 'eq',
  NE: 'neq',
  GT: 'gt',
  GE: 'gte',
  LT: 'lt',
  LE: 'lte',
  IN: 'in',
  NOT_IN: 'notIn',
};

function testOf(op: string, value: unknown): object {
  if (op === 'IS_NULL') return { is: null };
  if (op === 'IS_NOT_NULL') return { isNot: null };
  if (op === 'LIKE') return { like: `%${String(value)}%` };
  if (op === 'NOT_LIKE') return { notLike: `%${String(value)}%` };
  if (op === 'LIKE_RIGHT') return { like: `${String(value)}%` };
  return { [typeof value === 'boolean' ? 'is' : (OPERATORS[op] ?? op)]: value };
}

function filterOf({ and, or, lines, field = '', op = '', value }: Condition): object {
  if (and) return { and: and.map(filterOf) };
  if (or) return { or: or.map(filterOf) };
  if (lines) return { lines: Object.assign({}, ...lines.map(filterOf)) };
  if (field === 'accountName') return { account: { name: testOf(op, value) } };
  if (op !== 'BETWEEN') return { [field]: testOf(op, value) };
  // Its `between` takes no decimal that is held in a string, and two tests of one field are joined by OR.
  const [least, most] = value as unknown[];
  return { and: [{ [field]: { gte: least } }, { [field]: { lte: most } }] };
}

export const nestjs = {
  title: 'nestjs-query',
  color: '#d9475f',
  // Its cursor is an OR that no index range serves, so a deep page reads half of the table. It sets no session's role.
  skips: ['cursor', 'rls'],
  args: (): string[] => [compiled('nestjs')],
  env: { NODE_ENV: 'production' },
  body: (request: Request): object => ({
    query: `query Invoices($paging: OffsetPaging!, $filter: InvoiceFilter!, $sorting: [InvoiceSort!]!) {
      invoices(paging: $paging, filter: $filter, sorting: $sorting) {
        nodes { ${selectionOf(request)} }${request.total ? ' totalCount' : ''} } }`,
    variables: {
      paging: { limit: request.size },
      filter: request.where ? filterOf(request.where) : {},
      sorting: (totalOrder(request.orders) as Request['orders']).map(([field, direction]) => ({ field, direction })),
    },
  }),
  page: ({ data }: { data: { invoices: { nodes: object[]; totalCount?: number } } }): object => ({
    records: data.invoices.nodes,
    total: data.invoices.totalCount,
  }),
};
