export const ERROR_CODES = [
  'QUERY_CONDITION_ERROR',
  'QUERY_CONDITION_NOT_SUPPORT',
  'UNAUTHENTICATED',
  'FORBIDDEN',
  'QUERY_TIMEOUT',
  'DATABASE_UNAVAILABLE',
  'OVERLOADED',
  'WRITE_UNCERTAIN',
  'WRITE_REFUSED',
  'NOT_FOUND',
  'STALE_VERSION',
] as const;

export const UNSUPPORTED_REASONS = [
  'field.unknown',
  'op.unsupported',
  'order.unknown',
  'relation.unknown',
  'keyword.unsupported',
  'facet.unknown',
  'metric.unknown',
] as const;

export const CONDITION_REASONS = [
  'size.range',
  'orders.size',
  'filters.size',
  'groups.size',
  'group.depth',
  'query.size',
  'in.size',
  'value.length',
  'summary.size',
  'page.range',
  'filters.group.conflict',
  'in.empty',
  'notIn.empty',
  'between',
  'notBetween',
  'value.convert',
  'value.empty',
  'cursor.invalid',
  'result.size',
] as const;

/** A write also uses `value.convert` and `value.length`, under its own code. */
export const WRITE_REASONS = [
  'value.required',
  'value.rule',
  'write.empty',
  'batch.size',
  'scope.outside',
  'reference.unknown',
  'reference.used',
  'unique.conflict',
  'check.failed',
  'query.empty',
  'atMost.exceeded',
  'database.second',
  'policy.denied',
] as const;

export type QueryErrorCode = (typeof ERROR_CODES)[number];
export type QueryErrorReason =
  (typeof CONDITION_REASONS)[number] | (typeof UNSUPPORTED_REASONS)[number] | (typeof WRITE_REASONS)[number];

/** Where in the request a problem lies, such as `['query', 'filters', 1, 'field']`. */
export type InputPath = readonly (string | number)[];

export interface Violation {
  code: 'QUERY_CONDITION_ERROR' | 'QUERY_CONDITION_NOT_SUPPORT' | 'WRITE_REFUSED';
  errno: 10004 | 10005 | 10006;
  reason: QueryErrorReason;
  inputPath: InputPath;
  /** For the request of a child page: its field or alias, after those of the child pages that it is inside. */
  childPath?: readonly string[];
  /** The offending name or operator where there is one, else the reason. */
  data: string;
  message: string;
}
