import 'reflect-metadata';

export { adviseIndexes } from './advise/index.js';
export type {
  AdviseOptions,
  IndexAdvice,
  IndexUse,
  InvalidIndex,
  MissingIndex,
  WithheldIndex,
} from './advise/index.js';
export { buildListSchema } from './graphql/build-list-schema.js';
export type { ListSchemaOptions } from './graphql/build-list-schema.js';
export { BaseOrderItem, BasePageRequest, FilterCondition, QueryFilters, QueryGroup } from './graphql/inputs.js';
export { ListQuery } from './graphql/list-query.js';
export type { ListQueryOptions } from './graphql/list-query.js';
export { ListWrite } from './graphql/list-write.js';
export { Rules, rulesFor } from './graphql/rules.js';
export type { CallerRules } from './execute/caller-rules.js';
export type { CheckedWrite, WriteRunOptions } from './execute/write/checked-write.js';
export type { WriteResult } from './execute/write/run-write.js';
export { Needs } from './graphql/type-metadata.js';
export { limitsPlugin } from './limits/index.js';
export type { LimitsOptions } from './limits/index.js';
export { defineList } from './list/define-list.js';
export type { List } from './list/define-list.js';
export { defineType } from './model/define-type.js';
export { DefinitionError } from './model/definition-error.js';
export type { DefinitionProblem } from './model/definition-error.js';
export { encryptedText } from './model/encrypted-text.js';
export type { ListOptions } from './list/list-options.js';
export type { Rule } from './model/rule.js';
export type { Caller, TypeOptions } from './model/type-options.js';
export type { FieldType, FilterOp } from './request/operators.js';
export { QueryError } from './request/query-error.js';
export type { QueryErrorCode, QueryErrorReason, Violation } from './request/reasons.js';
export type { CheckedQuery } from './execute/checked-query.js';
export type { Page } from './execute/read-page.js';
export { tracePlugin } from './trace/index.js';
export type {
  ListReport,
  OperationReport,
  StatementReport,
  TraceLogger,
  TraceOptions,
  WriteReport,
} from './trace/index.js';
export type { Converter } from './values/converter.js';
export { converters } from './values/converters.js';
