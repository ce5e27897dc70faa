import { Kind } from 'graphql';
import type { GraphQLError, GraphQLFormattedError } from 'graphql';
import { HiddenFailure } from '../plan/events.js';
import { QueryError } from '../request/query-error.js';

export const INTERNAL = 'INTERNAL_SERVER_ERROR';

/** A caller who went away is neither a refusal nor a fault, whatever code the unread reply has. */
export function isCancellation(error: unknown): boolean {
  return error instanceof QueryError && error.name === 'AbortError';
}

/** What a list or a write raised, and any refusal of the request as a whole. */
export function isOwn(code: unknown, raised: GraphQLError | undefined): boolean {
  const thrown = raised?.originalError;
  return thrown instanceof QueryError || thrown instanceof HiddenFailure || (code !== INTERNAL && !raised?.path);
}

/** Codes that are no fault of the caller's, and so mark a span as failed. */
export const SERVER_FAULTS: ReadonlySet<string> = new Set([
  INTERNAL,
  'QUERY_TIMEOUT',
  'DATABASE_UNAVAILABLE',
  'OVERLOADED',
  'WRITE_UNCERTAIN',
]);

/** Apollo calls every error without a code internal, even those that it and graphql-js raise about a bad request. */
export function codeOf(shown: GraphQLFormattedError, raised: GraphQLError | undefined, status?: number): unknown {
  const code = shown.extensions?.code ?? raised?.extensions.code ?? INTERNAL;
  if (code !== INTERNAL || !raised || raised.extensions.code === INTERNAL) return code;

  const [node] = raised.nodes ?? [];
  const aboutTheRequest = !raised.path && !raised.originalError;
  if (aboutTheRequest && (status === 400 || node?.kind === Kind.OPERATION_DEFINITION)) return 'BAD_REQUEST';
  // A variable that is null where its place forbids it is found only when the field's arguments are read.
  if (node && ARGUMENT_VALUES.has(node.kind) && raised.message.startsWith('Argument "')) return 'BAD_USER_INPUT';
  return INTERNAL;
}

const ARGUMENT_VALUES: ReadonlySet<Kind> = new Set([Kind.VARIABLE, Kind.OBJECT, Kind.LIST]);

export function withoutStack(shown: GraphQLFormattedError, code: unknown): GraphQLFormattedError {
  const extensions: Record<string, unknown> = { ...shown.extensions, code };
  delete extensions.stacktrace;
  return { ...shown, extensions };
}

export function internalError(
  traceId: string,
  shown?: Pick<GraphQLFormattedError, 'locations' | 'path'>,
): GraphQLFormattedError {
  return {
    message: 'Internal server error. The server log has more under this trace id.',
    ...(shown?.locations && { locations: shown.locations }),
    ...(shown?.path && { path: shown.path }),
    extensions: { code: INTERNAL, traceId },
  };
}
