import { GraphQLError } from 'graphql';
import { UNSUPPORTED_REASONS } from './reasons.js';
import type { InputPath, QueryErrorCode, QueryErrorReason, Violation } from './reasons.js';

/** A refusal or a known fault, safe to show to the caller. */
export class QueryError extends GraphQLError {
  readonly code: QueryErrorCode;
  readonly reason: QueryErrorReason | undefined;
  readonly violations: readonly Violation[];

  constructor(code: QueryErrorCode, message: string, violations: readonly Violation[] = []) {
    const [first] = violations;
    const details = first && {
      errno: first.errno,
      reason: first.reason,
      inputPath: first.inputPath,
      ...(first.childPath && { childPath: first.childPath }),
      data: first.data,
      violations,
    };
    super(message, { extensions: { code, ...details } });
    this.name = 'QueryError';
    this.code = code;
    this.reason = first?.reason;
    this.violations = violations;
  }
}

export function violation(reason: QueryErrorReason, inputPath: InputPath, message: string, data?: string): Violation {
  const kind = (UNSUPPORTED_REASONS as readonly string[]).includes(reason)
    ? ({ code: 'QUERY_CONDITION_NOT_SUPPORT', errno: 10005 } as const)
    : ({ code: 'QUERY_CONDITION_ERROR', errno: 10004 } as const);
  return { ...kind, reason, inputPath, data: data ?? reason, message };
}

export function refusal(first: Violation, ...others: Violation[]): QueryError {
  const more = others.length > 0 ? ` See "violations" for ${others.length} more.` : '';
  return new QueryError(first.code, first.message + more, [first, ...others]);
}

/** A fault inside a bulk write's `query` keeps the code that a list gives it. */
export function ofWrite(problem: Violation): Violation {
  const isOfQuery = problem.inputPath[0] === 'query' && problem.reason !== 'query.empty';
  return isOfQuery ? problem : { ...problem, code: 'WRITE_REFUSED', errno: 10006 };
}

export function writeRefusal(
  reason: QueryErrorReason,
  inputPath: InputPath,
  message: string,
  data?: string,
): QueryError {
  return refusal(ofWrite(violation(reason, inputPath, message, data)));
}

/** An error that has no reason, and still says which row of a batch it is about. */
export function faultAt(code: QueryErrorCode, inputPath: InputPath, message: string): QueryError {
  const error = new QueryError(code, message);
  Object.assign(error.extensions, { inputPath });
  return error;
}
