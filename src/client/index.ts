export { failureOf, formFieldAt, inputAt } from './errors.js';
export type { Fault, FormField, QueryFailure, Refusal, RequestInput } from './errors.js';
export { fromQueryString, QueryStringError, toQueryString } from './query-string.js';
export { requestBuilder } from './request-builder.js';
export type { ConditionBuilder, RequestBuilder, RequestParts } from './request-builder.js';
export type {
  BulkQuery,
  Condition,
  FacetName,
  Group,
  ListRequest,
  ListShape,
  Order,
  WriteVariables,
} from './typed-request.js';
export type { ListInfo } from '../request/capabilities.js';
export type { FilterOp } from '../request/operators.js';
export type { InputPath, QueryErrorCode, QueryErrorReason, Violation } from '../request/reasons.js';
export type { BasePageRequest } from '../request/types.js';
