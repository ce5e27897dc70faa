import { ERROR_CODES } from '../request/reasons.js';
import type { InputPath, QueryErrorCode, Violation } from '../request/reasons.js';
import type { BaseOrderItem, BasePageRequest, FilterCondition, QueryGroup } from '../request/types.js';

/** The request or the write was not allowed. The top-level members repeat the first violation. */
export interface Refusal extends Violation {
  violations: readonly Violation[];
}

export interface Fault {
  code: Exclude<QueryErrorCode, Violation['code']>;
  message: string;
  /** For `NOT_FOUND` and `STALE_VERSION`: which row of a batch. */
  row?: number;
  reason?: undefined;
  violations?: undefined;
}

export type QueryFailure = Refusal | Fault;

/**
 * The first querygate error in what a GraphQL client threw or returned: an error of Apollo Client, urql or
 * graphql-request, a response body, a list of errors, or one error. Undefined for anything else.
 */
export function failureOf(thrown: unknown): QueryFailure | undefined {
  const holder = member(thrown, 'response');
  const errors = member(thrown, 'graphQLErrors') ?? member(thrown, 'errors') ?? member(holder, 'errors') ?? thrown;
  for (const error of [errors].flat()) {
    const extensions = member(error, 'extensions');
    if ((ERROR_CODES as readonly unknown[]).includes(member(extensions, 'code'))) {
      const row = member(extensions, 'violations') ? undefined : rowAt(member(extensions, 'inputPath'));
      return {
        ...(extensions as object),
        ...(row !== undefined && { row }),
        message: String(member(error, 'message')),
      } as QueryFailure;
    }
  }
  return undefined;
}

export type RequestInput =
  | { kind: 'condition'; input: FilterCondition }
  | { kind: 'group'; input: QueryGroup }
  | { kind: 'order'; input: BaseOrderItem }
  | { kind: 'keyword'; input: string };

const KINDS = new Map<unknown, RequestInput['kind']>([
  ['filters', 'condition'],
  ['groups', 'group'],
  ['orders', 'order'],
]);

/** The innermost condition, group, order or keyword on an `inputPath`: the very object that `request` holds. */
export function inputAt(request: BasePageRequest, inputPath: InputPath): RequestInput | undefined {
  let found: RequestInput | undefined;
  let input: unknown = request;
  for (const [index, step] of inputPath.entries()) {
    input = member(input, step);
    if (input === undefined || input === null || step === 'value') break;
    const kind = step === 'group' || step === 'keyword' ? step : KINDS.get(inputPath[index - 1]);
    if (kind) found = { kind, input } as RequestInput;
  }
  return found;
}

export interface FormField {
  /** Which row of a batch. */
  row: number | undefined;
  /** A field of `values` or `add`. */
  field: string;
  /** The field, and the way on into its children, links or key, such as `['lines', 2, 'quantity']`. */
  path: InputPath;
}

/** The input field that a write's `inputPath` points at. Undefined for a whole row, a key, a version or a query. */
export function formFieldAt(inputPath: InputPath): FormField | undefined {
  const row = rowAt(inputPath);
  const steps = row === undefined ? inputPath : inputPath.filter((_, index) => index !== 1);
  const [argument, ...path] = steps[0] === 'changes' ? steps.slice(1) : steps;
  const [field] = path;
  return (argument === 'values' || argument === 'add') && typeof field === 'string' ? { row, field, path } : undefined;
}

function rowAt(inputPath: unknown): number | undefined {
  const step = member(inputPath, 1);
  return typeof step === 'number' ? step : undefined;
}

function member(holder: unknown, key: string | number): unknown {
  return typeof holder === 'object' && holder !== null ? (holder as Record<string, unknown>)[key] : undefined;
}
