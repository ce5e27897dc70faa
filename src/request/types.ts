import type { FilterOp, MetricFn } from './operators.js';

export type QueryLogic = 'AND' | 'OR';
export type OrderDirection = 'ASC' | 'DESC' | 'NATURAL';
export type NullsOrder = 'FIRST' | 'LAST';
export type Quantifier = 'SOME' | 'NONE' | 'EVERY';

// GraphQL lets a client send null for whatever it may leave out, and the two mean the same.

export interface FilterCondition {
  field: string;
  op: FilterOp;
  value?: unknown;
  ignoreCase?: boolean | null;
}

export interface QueryGroup {
  logic?: QueryLogic | null;
  filters?: readonly FilterCondition[] | null;
  groups?: readonly QueryGroup[] | null;
  not?: boolean | null;
  relation?: string | null;
  quantifier?: Quantifier | null;
}

export interface QueryFilters {
  filters?: readonly FilterCondition[] | null;
  group?: QueryGroup | null;
  keyword?: string | null;
}

export interface BaseOrderItem {
  column: string;
  direction?: OrderDirection;
  nulls?: NullsOrder | null;
}

export interface BasePageRequest {
  page?: number;
  size?: number | null;
  noPage?: boolean | null;
  orders?: readonly BaseOrderItem[] | null;
  query?: QueryFilters | null;
  after?: string | null;
  before?: string | null;
  /** An IANA name, for this request's bare dates, times without an offset, and calendar buckets. */
  timeZone?: string | null;
}

export interface Metric {
  field: string;
  fn: MetricFn;
}

export interface FacetRequest {
  field: string;
  limit?: number | null;
}

export interface SummaryRequest {
  by?: readonly string[] | null;
  metrics?: readonly Metric[] | null;
  having?: readonly FilterCondition[] | null;
  limit?: number | null;
}

export interface Facet {
  value: unknown;
  label: string | null;
  count: number;
}

export interface SummaryRow {
  keys: unknown[];
  count: number;
  values: unknown[];
}
