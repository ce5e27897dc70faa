import { OPERATORS } from '../../request/operators.js';
import type { FilterOp } from '../../request/operators.js';
import { compare, fieldNamed, joined, negated } from './conditions.js';
import type { Test } from './conditions.js';
import { refusal } from './provider-error.js';
import type { Search } from './read.js';
import type { Session } from './session.js';
import { isRow } from './values.js';

// react-admin leaves operators to the provider. These are the suffixes that its own providers and guides use, and
// one for each operator that they lack. Longer ones come before those that they end with.
const SUFFIXES: Record<string, FilterOp> = {
  eq_any: 'IN',
  neq_any: 'NOT_IN',
  inc_any: 'HAS_ANY',
  ninc_any: 'HAS_ANY',
  inc: 'HAS_ALL',
  eq: 'EQ',
  ne: 'NE',
  neq: 'NE',
  gt: 'GT',
  gte: 'GE',
  lt: 'LT',
  lte: 'LE',
  in: 'IN',
  nin: 'NOT_IN',
  between: 'BETWEEN',
  is_null: 'IS_NULL',
  null: 'IS_NULL',
  q: 'LIKE',
  like: 'LIKE',
  ilike: 'LIKE',
  contains: 'LIKE',
  startswith: 'LIKE_RIGHT',
  endswith: 'LIKE_LEFT',
  overlaps: 'OVERLAPS',
  matches: 'MATCHES',
};

/** With no suffix, the first of these that the field allows. */
const PLAIN: readonly FilterOp[] = ['EQ', 'IN', 'HAS', 'LIKE', 'MATCHES', 'CONTAINS'];

export function searchOf(session: Session, filter: unknown): Pick<Search, 'where' | 'keyword'> {
  if (filter == null) return { where: undefined };
  if (!isRow(filter)) throw refusal('BAD_REQUEST', 'A filter must be an object.');
  const { q, ...others } = filter;
  if (q == null || fieldNamed(session, 'q')) return { where: testsOf(session, filter, '') };
  if (typeof q !== 'string' && typeof q !== 'number') throw refusal('BAD_REQUEST', 'The filter "q" must be text.');
  return { where: testsOf(session, others, ''), keyword: String(q) };
}

function testsOf(session: Session, filter: object, prefix: string): Test {
  const entries = Object.entries(filter).filter(([name, value]) => value !== '' && !(name === 'q' && value == null));
  return joined(
    'AND',
    entries.map(([name, value]) => testOf(session, prefix + name, value)),
  );
}

function testOf(session: Session, name: string, value: unknown): Test {
  const field = fieldNamed(session, name);
  const suffix = field ? undefined : Object.keys(SUFFIXES).find((each) => name.endsWith(`_${each}`));
  const op = suffix && SUFFIXES[suffix];
  if (op) {
    const test = withOperator(session, name.slice(0, -suffix.length - 1), op, value);
    return suffix === 'ninc_any' ? negated(test) : test;
  }
  // An input's source `team.name` arrives as `{ team: { name } }`.
  if (isRow(value) && field?.container !== 'JSON') return testsOf(session, value, `${name}.`);
  if (isRow(value) || (Array.isArray(value) && field?.container === 'JSON'))
    return compare(session, name, { op: 'CONTAINS', value });
  const plain = value === null ? 'EQ' : (PLAIN.find((each) => field?.ops.includes(each)) ?? 'EQ');
  return withOperator(session, name, plain === 'IN' || Array.isArray(value) ? 'EQ' : plain, value);
}

function withOperator(session: Session, name: string, op: FilterOp, value: unknown): Test {
  if (op === 'IS_NULL') {
    if (value == null) return undefined;
    if (![true, false, 'true', 'false'].includes(value as string))
      throw refusal('BAD_REQUEST', `The test of ${JSON.stringify(name)} for NULL must be true or false.`);
    return compare(session, name, { op: value === true || value === 'true' ? op : 'IS_NOT_NULL' });
  }
  const { test, negates } = OPERATORS[op];
  if (Array.isArray(value) && test === 'equal') return compare(session, name, { op: negates ? 'NOT_IN' : 'IN', value });
  return compare(session, name, { op, value, ...(test === 'like' && !negates && { ignoreCase: true }) });
}
