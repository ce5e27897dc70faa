import { GraphQLError } from 'graphql';
import type { ListObserver } from '../plan/events.js';
import { QueryError } from '../request/query-error.js';

/** A driver's message can hold SQL and values, so only errors that were written for clients go out. */
function forClient(error: unknown, message: string): GraphQLError {
  if (error instanceof GraphQLError) return error;
  const internal = new GraphQLError(message, { extensions: { code: 'INTERNAL_SERVER_ERROR' } });
  return Object.defineProperty(internal, 'cause', { value: error });
}

/** Tells the trace of an error, and returns what the client is to get. `message` is for one that it must not see. */
export function reported(error: unknown, observer: ListObserver | undefined, message: string): GraphQLError {
  observer?.ended(error instanceof QueryError && error.name !== 'AbortError' ? { refusal: error } : { failure: error });
  return forClient(error, message);
}
