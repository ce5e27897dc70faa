export const FILTER_OPS = [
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

export type FilterOp = (typeof FILTER_OPS)[number];
export type NullOp = 'IS_NULL' | 'IS_NOT_NULL';
export type EqualityOp = 'EQ' | 'NE' | 'IN' | 'NOT_IN' | NullOp;
export type ComparisonOp = EqualityOp | 'GT' | 'GE' | 'LT' | 'LE' | 'BETWEEN' | 'NOT_BETWEEN';

export const METRIC_FNS = ['SUM', 'AVG', 'MIN', 'MAX', 'COUNT_DISTINCT'] as const;
export type MetricFn = (typeof METRIC_FNS)[number];

/** The kind of value a field holds. `OTHER` has no converter: it can be selected and tested for NULL. */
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
] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

const nullOps = FILTER_OPS.filter((op) => op.endsWith('_NULL'));
const equalityOps = FILTER_OPS.filter((op) => ['EQ', 'NE', 'IN', 'NOT_IN', ...nullOps].includes(op));
const comparisonOps = FILTER_OPS.filter((op) => !op.includes('LIKE'));

export function operatorsFor(type: FieldType): readonly FilterOp[] {
  if (type === 'TEXT') return FILTER_OPS;
  if (type === 'OTHER') return nullOps;
  return type === 'BOOLEAN' || type === 'ENUM' || type === 'UUID' ? equalityOps : comparisonOps;
}

export function isNumeric(type: FieldType): boolean {
  return type === 'INTEGER' || type === 'LONG' || type === 'DECIMAL' || type === 'FLOAT';
}

export function metricsFor(type: FieldType): readonly MetricFn[] {
  if (isNumeric(type)) return METRIC_FNS;
  if (type === 'TEXT' || type === 'DATE' || type === 'DATE_TIME') return ['MIN', 'MAX', 'COUNT_DISTINCT'];
  return type === 'OTHER' ? [] : ['COUNT_DISTINCT'];
}
