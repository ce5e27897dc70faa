import { QueryError, refusal, violation } from '../../request/query-error.js';

const NETWORK_CODES =
  /^(?:ECONN(?:REFUSED|RESET|ABORTED)|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|E(?:HOST|NET)UNREACH|ENOENT)$/;
const LOST_STATES = /^(?:08...|57P0[1-5])$/;
// `pg` gives these failures a message and no code.
const LOST_MESSAGES =
  /^(?:Connection terminated|Client has encountered a connection error|Client was closed|timeout expired)/;
const POOL_WAIT_MESSAGE = 'timeout exceeded when trying to connect';

export function sqlStateOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function timedOut(timeoutMs: number): QueryError {
  return new QueryError(
    'QUERY_TIMEOUT',
    `The query was cancelled: it may run for ${timeoutMs} ms. Narrow its conditions.`,
  );
}

export function abandoned(): QueryError {
  const error = new QueryError('QUERY_TIMEOUT', 'The query was cancelled, because its caller stopped waiting.');
  return Object.assign(error, { name: 'AbortError' });
}

export function overloaded(): QueryError {
  return new QueryError('OVERLOADED', 'Every database connection is busy. Try again shortly.');
}

export function unavailable(): QueryError {
  return new QueryError('DATABASE_UNAVAILABLE', 'The database cannot be reached. Try again shortly.');
}

/** The typed error for a driver's, or the error itself when it is none of the known faults. */
export function asFault(error: unknown, whileConnecting = false): Error {
  if (error instanceof QueryError) return error;
  const { code = '', message = '' } = error as { code?: string; message?: string };
  if (code === '57014')
    return new QueryError('QUERY_TIMEOUT', 'The database cancelled the query. Narrow its conditions.');
  if (code === '22P05') {
    return refusal(
      violation('value.convert', ['query'], "A value has a character that the database's encoding lacks."),
    );
  }
  if (code === '53300' || message === POOL_WAIT_MESSAGE) return overloaded();
  const isLost = NETWORK_CODES.test(code) || LOST_STATES.test(code) || LOST_MESSAGES.test(message);
  return isLost || whileConnecting ? unavailable() : (error as Error);
}
