export interface ListLimits {
  /** The largest page, up to 1000. */
  size: number;
  orders: number;
  /** Conditions in one list or group. */
  filters: number;
  /** Subgroups of one group. */
  groups: number;
  /** Nesting of groups; the top group is 1. */
  depth: number;
  /** Conditions and groups in a whole request. */
  querySize: number;
  /** Items in IN and NOT_IN. */
  inSize: number;
  /** Characters in a value or keyword. */
  valueLength: number;
  /** The `limit` of a facet or summary. */
  summarySize: number;
  summaryBy: number;
  summaryMetrics: number;
  summaryHaving: number;
}

export const DEFAULT_LIMITS: Readonly<ListLimits> = {
  size: 100,
  orders: 5,
  filters: 20,
  groups: 10,
  depth: 8,
  querySize: 500,
  inSize: 1000,
  valueLength: 2000,
  summarySize: 1000,
  summaryBy: 5,
  summaryMetrics: 10,
  summaryHaving: 10,
};

export const DEFAULT_PAGE_SIZE = 10;
export const DEFAULT_FACET_LIMIT = 20;
export const DEFAULT_SUMMARY_LIMIT = 100;
export const DEFAULT_TIMEOUT_MS = 5000;
export const MAX_PAGE_SIZE = 1000;
export const MAX_RECORDS = 100_000;
export const MAX_SELECTED_RELATIONS = 50;
/** Rows in one write, children included. */
export const MAX_BATCH_ROWS = 1000;
export const MAX_BATCH_LINKS = 20_000;
export const MAX_VIOLATIONS = 10;

export const DEFAULT_REPLY_BYTES = 64 * 1024 * 1024;
