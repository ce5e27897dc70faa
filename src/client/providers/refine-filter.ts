import type { FilterOp } from '../../request/operators.js';
import { compare, joined, negated } from './conditions.js';
import type { Test } from './conditions.js';
import { refusal } from './provider-error.js';
import type { Session } from './session.js';

/** Refine's `CrudFilter`: a test of a field, or `and` or `or` with its members as the value. */
export interface RefineFilter {
  field?: string;
  operator: string;
  value?: unknown;
}

type Operator = readonly [op: FilterOp, ignoreCase?: boolean];

/** A last `s` makes a text operator heed case. */
const textOperator = (name: string, op: FilterOp, opposite: FilterOp): [string, Operator][] => [
  [name, [op, true]],
  [`${name}s`, [op, false]],
  [`n${name}`, [opposite, true]],
  [`n${name}s`, [opposite, false]],
];

const OPERATORS = new Map<string, Operator>([
  ['eq', ['EQ']],
  ['ne', ['NE']],
  ['eqs', ['EQ', false]],
  ['nes', ['NE', false]],
  ['lt', ['LT']],
  ['gt', ['GT']],
  ['lte', ['LE']],
  ['gte', ['GE']],
  ['in', ['IN']],
  ['nin', ['NOT_IN']],
  ['ina', ['HAS_ALL']],
  ['between', ['BETWEEN']],
  ['nbetween', ['NOT_BETWEEN']],
  ...textOperator('contains', 'LIKE', 'NOT_LIKE'),
  ...textOperator('startswith', 'LIKE_RIGHT', 'NOT_LIKE_RIGHT'),
  ...textOperator('endswith', 'LIKE_LEFT', 'NOT_LIKE_LEFT'),
]);

export function testOf(session: Session, { field, operator, value }: RefineFilter): Test {
  if (operator === 'and' || operator === 'or') {
    if (!Array.isArray(value)) throw refusal('BAD_REQUEST', `The value of "${operator}" must be a list of filters.`);
    const members = (value as RefineFilter[]).map((member) => testOf(session, member));
    return joined(operator === 'or' ? 'OR' : 'AND', members);
  }
  if (typeof field !== 'string')
    throw refusal('BAD_REQUEST', `A filter with ${JSON.stringify(operator)} needs a field.`);
  if (operator === 'nina') return negated(testOf(session, { field, operator: 'ina', value }));
  if (operator === 'null' || operator === 'nnull') {
    const isReversed = value === false || value === 'false';
    return compare(session, field, { op: (operator === 'null') === isReversed ? 'IS_NOT_NULL' : 'IS_NULL' });
  }
  const [op, ignoreCase] = OPERATORS.get(operator) ?? [];
  if (!op) throw refusal('BAD_REQUEST', `Cannot translate the operator ${JSON.stringify(operator)} on "${field}".`);
  return compare(session, field, { op, value, ignoreCase });
}
