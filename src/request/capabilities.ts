import type { ListLimits } from './limits.js';
import type { FieldType, FilterOp, MetricFn } from './operators.js';
import type { BaseOrderItem } from './types.js';

// What the `lists` query returns: a list's whitelist as one caller may use it.

export interface ListChoice {
  name: string;
  label: string | null;
}

export interface ListField {
  name: string;
  type: FieldType;
  ops: readonly FilterOp[];
  /** Null unless the field is an enum whose names are known. */
  choices: readonly ListChoice[] | null;
  ignoreCase: boolean;
  autoLike: boolean;
}

export interface ListRelation {
  name: string;
  fields: readonly ListField[];
  relations: readonly ListRelation[];
}

export interface ListMetric {
  field: string;
  fns: readonly MetricFn[];
}

/** A scalar that can be selected on a record, or on one of its direct to-one relations. */
export interface ListColumn {
  /** GraphQL field names from the record, such as `['team', 'name']`. */
  path: readonly string[];
  type: FieldType;
  /** The name in `orders` that sorts by this column. */
  order: string | null;
}

export interface ListInfo {
  /** The name of the list's field on `Query`. */
  name: string;
  recordType: string;
  columns: readonly ListColumn[];
  fields: readonly ListField[];
  orders: readonly string[];
  defaultOrder: readonly Required<BaseOrderItem>[];
  relations: readonly ListRelation[];
  /** The property paths that `keyword` searches; empty when the list has no keyword search. */
  keyword: readonly string[];
  facets: readonly string[];
  metrics: readonly ListMetric[];
  limits: ListLimits;
}
