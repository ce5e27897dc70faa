import { totalOrder } from '../requests/request.mjs';
import { MIXED_SHAPES } from '../requests/shapes.mjs';

const GRID = 'i.id, i.number, i.title, i.status, i.amount, i.issued_at "issuedAt"';
const NEWEST_FIRST = 'order by i.issued_at desc, i.id desc';
const IN_STATUS = 'i.account_id = $1 and i.status = any($2)';
const TREE = `i.account_id = $1
  and (i.status = $2 and i.amount > $3 or i.priority >= $4 and (i.paid = $5 or i.title like $6))`;

const WRITTEN = {
  page: {
    text: `select ${GRID}, a.id "account.id", a.name "account.name",
        (select count(*)::int from invoice i where ${IN_STATUS}) total
      from invoice i join account a on a.id = i.account_id where ${IN_STATUS} ${NEWEST_FIRST} limit 20`,
  },
  wide: {
    text: `select ${GRID}, i.priority, i.paid, i.due_on "dueOn", i.note
      from invoice i where i.account_id = $1 ${NEWEST_FIRST} limit 100`,
  },
  tree: {
    text: `select ${GRID}, count(*) over ()::int total from invoice i where ${TREE} ${NEWEST_FIRST} limit 20`,
  },
  children: {
    text: `select ${GRID}, i.total, (
        select json_agg(l) from (select id, sku, quantity, price::text from invoice_line where invoice_id = i.id order by id) l
      ) lines
      from (
        select i.*, count(*) over ()::int total from invoice i
        where exists (select from invoice_line l where l.invoice_id = i.id and l.sku = $1 and l.quantity >= $2)
        ${NEWEST_FIRST} limit 20
      ) i ${NEWEST_FIRST}`,
  },
  seek: { text: `select ${GRID} from invoice i where i.issued_at <= $1 ${NEWEST_FIRST} limit 2`, cursorAfter: 1 },
  cursor: {
    text: `select ${GRID} from invoice i where (i.issued_at, i.id) < ($1, $2) ${NEWEST_FIRST} limit 21`,
    cursorAfter: 20,
  },
};

const TESTS = {
  EQ: '= ?',
  NE: '<> ?',
  GT: '> ?',
  GE: '>= ?',
  LT: '< ?',
  LE: '<= ?',
  IN: '= any(?)',
  NOT_IN: '<> all(?)',
  BETWEEN: 'between ? and ?',
  LIKE: 'like ?',
  LIKE_RIGHT: 'like ?',
  NOT_LIKE: 'not like ?',
  IS_NULL: 'is null',
  IS_NOT_NULL: 'is not null',
};

const columnOf = (field) => `i.${field.replace(/[A-Z]/g, '_$&').toLowerCase()}`;

function whereOf({ and, or, field, op }) {
  if (!field) return `(${(and ?? or).map(whereOf).join(and ? ' and ' : ' or ')})`;
  if (field === 'accountName') return 'i.account_id = (select id from account where name = ?)';
  return `${columnOf(field)} ${TESTS[op]}`;
}

/** The mixed shapes are too many to write out, so one template gives their statements at start-up. */
function statementOf({ where, orders, size, fields, account, lines, total }) {
  const order = totalOrder(orders).map(([field, direction]) => `${columnOf(field)} ${direction}`);
  const lineColumns = lines?.map((field) => (field === 'price' ? 'price::text' : field));
  const columns = [
    ...fields.map((field) => `${columnOf(field)} "${field}"`),
    ...(account ?? []).map((field) => `a.${field} "account.${field}"`),
    lines &&
      `(select json_agg(l) from (select ${lineColumns} from invoice_line where invoice_id = i.id order by id) l) lines`,
    total && 'i.total',
  ];
  const page = `select i.*${total ? ', count(*) over ()::int total' : ''} from invoice i
    where ${whereOf(where)} order by ${order} limit ${size}`;
  const join = account ? 'join account a on a.id = i.account_id' : '';
  let count = 0;
  const text = `select ${columns.filter(Boolean)} from (${page}) i ${join} order by ${order}`;
  return { text: text.replaceAll('?', () => `$${++count}`) };
}

export const STATEMENTS = new Map([
  ...Object.entries(WRITTEN),
  ...MIXED_SHAPES.map((shape) => [shape.name, statementOf(shape)]),
]);
