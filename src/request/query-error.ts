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
