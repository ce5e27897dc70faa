import type { ListLimits } from '../request/limits.js';
import type { FilterOp, MetricFn } from '../request/operators.js';
import type { BaseOrderItem, QueryGroup } from '../request/types.js';
import type { Converter } from '../values/converter.js';
import type { WritesOptions } from './write-options.js';

/** `all` stands for the comparisons that fit the field's type. HAS, CONTAINS and their like must be named. */
export type Operators<Op = FilterOp> = readonly Op[] | 'all';

export interface FilterOptions {
  /** The property path; the public name by default. */
  path?: string;
  ops: Operators;
  /** With false, LIKE and NOT_LIKE take the value as the client's own pattern. */
  autoLike?: boolean;
  /** The default for conditions that do not set it. */
  ignoreCase?: boolean;
  /** For MATCHES: a text search configuration, such as `english`. Text needs one. */
  language?: string;
  /** Runs before the column's own converter, which then checks the result. */
  convert?: Converter;
}

/** A property path that is its own public name, or the two apart. */
export type NamedPath = string | { name: string; path: string };

export interface WhitelistOptions {
  filters?: Readonly<Record<string, Operators | FilterOptions>>;
  /** The relations that a group may name, each with a whitelist over the related type. */
  relations?: Readonly<Record<string, WhitelistOptions & { path?: string }>>;
}

export interface ListOptions extends WhitelistOptions {
  orders?: readonly NamedPath[];
  /** `column` is a name from `orders` or a property path. */
  defaultOrder?: readonly BaseOrderItem[];
  /** Property paths of text columns. */
  keyword?: readonly string[];
  /** For `facet` and `summary(by:)`. */
  facets?: readonly NamedPath[];
  metrics?: Readonly<Record<string, readonly MetricFn[] | { path: string; fns: readonly MetricFn[] }>>;
  /** A group over property paths, always applied. */
  where?: QueryGroup;
  emptyValues?: 'drop' | 'reject';
  limits?: Partial<ListLimits>;
  /** How long one statement may run. */
  timeoutMs?: number;
  /** The caller needs one of these. */
  roles?: readonly string[];
  /** Refuses anonymous callers. */
  authenticated?: boolean;
  /** Adds the query of this name for one record by its key, and names the list's mutations. */
  record?: string;
  writes?: WritesOptions;
  /** With `only`, it lists the rows that soft delete hides, and no others. */
  deleted?: 'only';
}
