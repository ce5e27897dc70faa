import type { ListLimits } from './limits.js';
import type { Container, FieldType, FilterOp, MetricFn } from './operators.js';
import type { BaseOrderItem } from './types.js';

// What the `lists` query returns: a list's whitelist as one caller may use it.

export interface ListChoice {
  name: string;
  label: string | null;
}

export interface ListField {
  name: string;
  /** The property that it tests, such as `team.name`. */
  path?: string;
  type: FieldType;
  ops: readonly FilterOp[];
  /** Null unless the field or its items are an enum whose names are known. */
  choices: readonly ListChoice[] | null;
  ignoreCase: boolean;
  autoLike: boolean;
  /** Null for a single value. */
  container?: Container | null;
  /** The type of an array's items, or of a range's ends. */
  itemType?: FieldType | null;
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
  /** The name in `fields` that tests this column. */
  filter?: string | null;
  /** It has a `visible` rule, and is null on the rows where that fails. */
  hiddenOnSomeRows?: boolean;
}

/** A relation that can be selected on a record. */
export interface ListRelatedInfo {
  name: string;
  recordType: string;
  many: boolean;
  /** The record's fields that equal `to`. Empty if the caller cannot select them, or if more than they decide. */
  from: readonly string[];
  to: readonly string[];
  /** The key, version and stored columns of the related type. */
  key: readonly string[];
  version: string | null;
  columns: readonly ListColumn[];
  /** The field that pages it, which is in `children` if the caller may use it. */
  page: string | null;
}

export interface ListInputRules {
  min: string | null;
  max: string | null;
  pattern: string | null;
  minLength: number | null;
  /** The rule's or the column's, whichever is less. */
  maxLength: number | null;
  /** Digits after the point. */
  scale: number | null;
}

/** A field of a write's input. */
export interface ListInputInfo {
  name: string;
  /** `REFERENCE` takes one key, `LINKS` a list of keys, and `CHILDREN` a list of rows. */
  kind: 'VALUE' | 'REFERENCE' | 'LINKS' | 'CHILDREN';
  type: FieldType;
  /** It must be sent for a new row, or with an action. */
  required: boolean;
  /** It takes null. */
  nullable: boolean;
  writeOnly: boolean;
  choices: readonly ListChoice[] | null;
  rules: ListInputRules;
  /** The parts of a key or of a child. */
  fields: readonly ListInputInfo[];
  /** For children that may exist already, the parts that identify one. */
  key?: readonly string[];
  /** The caller reads it through a mask. */
  masked?: boolean;
  /** It has a `visible` rule, and cannot be sent for a row where that fails. */
  hiddenOnSomeRows?: boolean;
  /** Null for a single value. */
  container?: Container | null;
  /** The type of an array's items, or of a range's ends. */
  itemType?: FieldType | null;
}

export interface ListWriteInfo {
  action: 'CREATE' | 'UPSERT' | 'UPDATE' | 'DELETE' | 'RESTORE' | 'PURGE' | 'UPDATE_WHERE' | 'DELETE_WHERE' | 'ACTION';
  /** For an `ACTION`, its name, such as `approve`. */
  name?: string | null;
  /** Its fields on `Mutation`: for one row, then for a batch, where it has both. */
  mutations: readonly string[];
  fields: readonly ListInputInfo[];
  add: readonly ListInputInfo[];
  /** For a bulk write, the most that its `atMost` may be. */
  atMost: number | null;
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
  /** The fields that identify a record; empty if the caller cannot select them all. */
  key?: readonly string[];
  /** The field on `Query` that gives one record by its key. */
  record?: string | null;
  /** The field whose value an update or a delete must send. */
  version?: string | null;
  /** Whether it lists deleted rows only. */
  isRecycleBin?: boolean;
  writes?: readonly ListWriteInfo[];
  /** The fields of a record's `can` that answer for these writes. Null if records have no `can`. */
  can?: readonly string[] | null;
  /** The facets that also take `.HOUR`, `.DAY`, `.WEEK`, `.MONTH`, `.QUARTER` and `.YEAR`. */
  buckets?: readonly string[];
  /** The fields of a record that are lists themselves. */
  children?: readonly { name: string; list: ListInfo }[];
  related?: readonly ListRelatedInfo[];
}
