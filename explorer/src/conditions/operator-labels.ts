import type { FilterOp } from '../../../src/client/index.js';
import type { ListField } from '../api/list-info.js';

const LABELS: Record<FilterOp, string> = {
  EQ: 'is',
  NE: 'is not',
  GT: 'is more than',
  GE: 'is at least',
  LT: 'is less than',
  LE: 'is at most',
  LIKE: 'contains',
  NOT_LIKE: 'does not contain',
  LIKE_LEFT: 'ends with',
  LIKE_RIGHT: 'starts with',
  NOT_LIKE_LEFT: 'does not end with',
  NOT_LIKE_RIGHT: 'does not start with',
  BETWEEN: 'is between',
  NOT_BETWEEN: 'is not between',
  IN: 'is any of',
  NOT_IN: 'is none of',
  IS_NULL: 'is null',
  IS_NOT_NULL: 'is not null',
  HAS: 'has',
  HAS_ANY: 'has any of',
  HAS_ALL: 'has all of',
  CONTAINS: 'contains',
  OVERLAPS: 'overlaps',
  MATCHES: 'matches words',
};

type Labels = Partial<typeof LABELS>;
const FOR_TIME: Labels = { GT: 'is after', GE: 'is on or after', LT: 'is before', LE: 'is on or before' };
const FOR_KEYS: Labels = { HAS: 'has the key', HAS_ANY: 'has any of the keys', HAS_ALL: 'has all of the keys' };
const FOR_PATTERN: Labels = { LIKE: 'matches pattern', NOT_LIKE: 'does not match pattern' };

export function operatorLabel(op: FilterOp, { type, container, autoLike }: ListField): string {
  if (container === 'JSON' || container === 'HSTORE') return FOR_KEYS[op] ?? LABELS[op];
  const special = ['DATE', 'DATE_TIME', 'TIME'].includes(type) ? FOR_TIME : autoLike ? {} : FOR_PATTERN;
  return special[op] ?? LABELS[op];
}
