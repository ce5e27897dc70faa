/** `all` stands for those of these that fit. */
export const BASIC_OPS = [
  'EQ',
  'NE',
  'GT',
  'GE',
  'LT',
  'LE',
  'LIKE',
  'NOT_LIKE',
  'LIKE_LEFT',
  'LIKE_RIGHT',
  'NOT_LIKE_LEFT',
  'NOT_LIKE_RIGHT',
  'BETWEEN',
  'NOT_BETWEEN',
  'IN',
  'NOT_IN',
  'IS_NULL',
  'IS_NOT_NULL',
] as const;

/** These must be named one by one, so that no whitelist gains them unasked. */
export const SEARCH_OPS = ['HAS', 'HAS_ANY', 'HAS_ALL', 'CONTAINS', 'OVERLAPS', 'MATCHES'] as const;
export const FILTER_OPS = [...BASIC_OPS, ...SEARCH_OPS] as const;

export type SearchOp = (typeof SEARCH_OPS)[number];
export type FilterOp = (typeof FILTER_OPS)[number];
export type NullOp = 'IS_NULL' | 'IS_NOT_NULL';
export type EqualityOp = 'EQ' | 'NE' | 'IN' | 'NOT_IN' | NullOp;
export type ComparisonOp = EqualityOp | 'GT' | 'GE' | 'LT' | 'LE' | 'BETWEEN' | 'NOT_BETWEEN';

export const METRIC_FNS = ['SUM', 'AVG', 'MIN', 'MAX', 'COUNT_DISTINCT'] as const;
export type MetricFn = (typeof METRIC_FNS)[number];

/** The kind of value a field holds. `OTHER` has no converter, though it may be a container whose items do. */
export const FIELD_TYPES = [
  'TEXT',
  'INTEGER',
  'LONG',
  'DECIMAL',
  'FLOAT',
  'BOOLEAN',
  'DATE',
  'DATE_TIME',
  'UUID',
  'ENUM',
  'OTHER',
  'TIME',
  'INTERVAL',
  'MONEY',
  'NETWORK',
  'MAC_ADDRESS',
  'BITS',
] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

/** What a field holds its items in. The items of JSON and hstore are keys, and those of a tsvector words. */
export const CONTAINERS = ['ARRAY', 'JSON', 'HSTORE', 'RANGE', 'TSVECTOR'] as const;
export type Container = (typeof CONTAINERS)[number];

export const CALENDAR_UNITS = ['HOUR', 'DAY', 'WEEK', 'MONTH', 'QUARTER', 'YEAR'] as const;
export type CalendarUnit = (typeof CALENDAR_UNITS)[number];

/** What an operator tests. A `like` puts `before` and `after` around the text, unless the pattern is the client's. */
export type Operator = {
  readonly takes: 'nothing' | 'value' | 'list' | 'ends';
  readonly negates?: FilterOp;
} & (
  | { readonly test: 'null' | 'equal' | 'in' | 'between' | 'contains' | 'overlaps' | 'matches' }
  | { readonly test: 'order'; readonly symbol: '>' | '>=' | '<' | '<=' }
  | { readonly test: 'like'; readonly before: '%' | ''; readonly after: '%' | '' }
  | { readonly test: 'has'; readonly needs: 'any' | 'all' }
);

export const OPERATORS: Readonly<Record<FilterOp, Operator>> = {
  EQ: { test: 'equal', takes: 'value' },
  NE: { test: 'equal', takes: 'value', negates: 'EQ' },
  GT: { test: 'order', takes: 'value', symbol: '>' },
  GE: { test: 'order', takes: 'value', symbol: '>=' },
  LT: { test: 'order', takes: 'value', symbol: '<' },
  LE: { test: 'order', takes: 'value', symbol: '<=' },
  LIKE: { test: 'like', takes: 'value', before: '%', after: '%' },
  NOT_LIKE: { test: 'like', takes: 'value', before: '%', after: '%', negates: 'LIKE' },
  LIKE_LEFT: { test: 'like', takes: 'value', before: '%', after: '' },
  LIKE_RIGHT: { test: 'like', takes: 'value', before: '', after: '%' },
  NOT_LIKE_LEFT: { test: 'like', takes: 'value', before: '%', after: '', negates: 'LIKE_LEFT' },
  NOT_LIKE_RIGHT: { test: 'like', takes: 'value', before: '', after: '%', negates: 'LIKE_RIGHT' },
  BETWEEN: { test: 'between', takes: 'ends' },
  NOT_BETWEEN: { test: 'between', takes: 'ends', negates: 'BETWEEN' },
  IN: { test: 'in', takes: 'list' },
  NOT_IN: { test: 'in', takes: 'list', negates: 'IN' },
  IS_NULL: { test: 'null', takes: 'nothing' },
  IS_NOT_NULL: { test: 'null', takes: 'nothing', negates: 'IS_NULL' },
  HAS: { test: 'has', takes: 'value', needs: 'all' },
  HAS_ANY: { test: 'has', takes: 'list', needs: 'any' },
  HAS_ALL: { test: 'has', takes: 'list', needs: 'all' },
  CONTAINS: { test: 'contains', takes: 'value' },
  OVERLAPS: { test: 'overlaps', takes: 'ends' },
  MATCHES: { test: 'matches', takes: 'value' },
};

export function isSearchOp(op: FilterOp): op is SearchOp {
  return (SEARCH_OPS as readonly string[]).includes(op);
}

/** Without `autoLike`, these take the client's own pattern. */
export function mayTakePattern(op: FilterOp): boolean {
  const operator = OPERATORS[op];
  return operator.test === 'like' && operator.before === operator.after;
}

function opsTesting(...tests: Operator['test'][]): FilterOp[] {
  return BASIC_OPS.filter((op) => tests.includes(OPERATORS[op].test));
}

// Marked as pure, they stay out of a browser's bundle.
const nullOps = /* @__PURE__ */ opsTesting('null');
const equalityOps = /* @__PURE__ */ opsTesting('null', 'equal', 'in');
const comparisonOps = /* @__PURE__ */ opsTesting('null', 'equal', 'in', 'order', 'between');

export function operatorsFor(type: FieldType): readonly FilterOp[] {
  if (type === 'TEXT') return BASIC_OPS;
  if (type === 'OTHER') return nullOps;
  return type === 'BOOLEAN' || type === 'ENUM' ? equalityOps : comparisonOps;
}

export function isNumeric(type: FieldType): boolean {
  return type === 'INTEGER' || type === 'LONG' || type === 'DECIMAL' || type === 'FLOAT';
}

export function metricsFor(type: FieldType): readonly MetricFn[] {
  if (isNumeric(type) || type === 'MONEY') return METRIC_FNS;
  if (['TEXT', 'DATE', 'DATE_TIME', 'TIME', 'INTERVAL'].includes(type)) return ['MIN', 'MAX', 'COUNT_DISTINCT'];
  return type === 'OTHER' ? [] : ['COUNT_DISTINCT'];
}
