import { GraphQLError } from 'graphql';
import type { ResolvedList } from '../list/resolve-list.js';
import { HiddenFailure, causeOf } from '../plan/events.js';
import type { ListObserver } from '../plan/events.js';
import { QueryError } from '../request/query-error.js';
import { missingPropertyOf } from '../sql/run/missing-property.js';
import { describeError } from '../trace/describe-error.js';
import { SERVER_FAULTS } from '../trace/reply-errors.js';
import { stderrLogger } from '../trace/stderr-logger.js';

/**
 * Tells the trace of an error, and returns what the client is to get. With no trace, a fault of the server's goes to
 * stderr. `write` is the name of the mutation.
 */
export function reported(
  error: unknown,
  observer: ListObserver | undefined,
  { name: list, entity }: Pick<ResolvedList, 'name' | 'entity'>,
  write?: string,
): GraphQLError {
  const subject = write === undefined ? 'list request' : 'write';
  if (error instanceof QueryError && error.name !== 'AbortError') {
    const { code } = error;
    if (observer) observer.ended({ refusal: error });
    else if (SERVER_FAULTS.has(code))
      stderrLogger.warn({ list, write, code, cause: causeOf(error) }, `${subject} refused`);
    return error;
  }
  const property = missingPropertyOf(error, entity);
  observer?.ended({ failure: error, property });
  if (error instanceof GraphQLError) return error;
  if (!observer) stderrLogger.error({ list, write, property, error: describeError(error) }, `${subject} failed`);
  return new HiddenFailure(write === undefined ? 'The list could not be read.' : 'The write failed.', error);
}
