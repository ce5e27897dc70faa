import { causeOf, withCause } from '../../plan/events.js';
import type { FaultCause } from '../../plan/events.js';
import { QueryError, refusal, violation } from '../../request/query-error.js';

const NETWORK_CODES =
  /^(?:ECONN(?:REFUSED|RESET|ABORTED)|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|E(?:HOST|NET)UNREACH|ENOENT)$/;
const TLS_CODES = /^ERR_(?:SSL|TLS)_|CERT|^UNABLE_TO_VERIFY/;
const LOST_STATES = /^(?:08...|57P0[1-5]|25P03|28P01|3D000)$/;
// `pg` gives these failures a message and no code.
const LOST_MESSAGES =
  /^(?:Connection terminated|Client has encountered a connection error|Client was closed|timeout expired)/;
const POOL_WAIT_MESSAGE = 'timeout exceeded when trying to connect';
export const TOO_MANY_CONNECTIONS = '53300';

const remoteFaults = new WeakSet<QueryError>();

export function sqlStateOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** It comes from a server behind postgres_fdw, or from the attempt to reach one. The database itself is well. */
export function isRemoteFault(error: unknown): boolean {
  if (error instanceof QueryError) return remoteFaults.has(error);
  // Unlike the message, the name of the function is in no language.
  return /^(?:pgfdw_|connect_pg_server)/.test((error as { routine?: string } | undefined)?.routine ?? '');
}

/** A bound value is not of its type. A formula or a view can fail with the same states, but names no parameter. */
export function isUnreadableParameter(error: unknown): boolean {
  // A server may list every parameter under any error, after a colon.
  const [context = ''] = ((error as { where?: string } | undefined)?.where ?? '').split('\n').slice(-1);
  return /^22(?:003|007|008|023|P02)$/.test(sqlStateOf(error) ?? '') && /^[^:]*\$\d/.test(context);
}

/** The driver's code, also behind a typed error. */
export function driverCodeOf(error: unknown): string | undefined {
  return error instanceof QueryError ? causeOf(error)?.code : sqlStateOf(error);
}

/** Only for a failure to connect or to stay connected, whose message has nothing of a request in it. */
export function connectionCause(error: unknown): FaultCause {
  // With several addresses to try, Node gives each one's error and no message.
  const { message, errors } = error as { message?: string; errors?: Error[] };
  return { code: sqlStateOf(error), message: errors?.map((each) => each.message).join('; ') ?? message };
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

export function unavailable(cause: FaultCause): QueryError {
  return withCause(new QueryError('DATABASE_UNAVAILABLE', 'The database cannot be reached. Try again shortly.'), cause);
}

export function partlyCommitted(cause: FaultCause): QueryError {
  const message =
    'A shard failed the commit, so the write may be stored in whole or in part. Check before you repeat it.';
  return withCause(new QueryError('WRITE_UNCERTAIN', message), cause);
}

export function uncertain(cause: FaultCause): QueryError {
  const message =
    'The database did not answer the commit, so the write may or may not be stored. Check before you repeat it.';
  return withCause(new QueryError('WRITE_UNCERTAIN', message), cause);
}

const conflicted = (): QueryError =>
  new QueryError('OVERLOADED', 'The database gave the query up, because it clashed with other work. Try again.');

const FAULTS: Readonly<Record<string, (() => QueryError) | undefined>> = {
  '57014': () => new QueryError('QUERY_TIMEOUT', 'The database cancelled the query. Narrow its conditions.'),
  '55P03': () => new QueryError('QUERY_TIMEOUT', 'The query waited too long for a lock. Try again shortly.'),
  '25P04': () => new QueryError('QUERY_TIMEOUT', 'The database ended the transaction, because it took too long.'),
  // A standby's conflicts with recovery have these two states as well.
  '40001': conflicted,
  '40P01': conflicted,
  '22P05': () =>
    refusal(violation('value.convert', ['query'], "A value has a character that the database's encoding lacks.")),
  '54011': () =>
    refusal(violation('result.size', [], 'PostgreSQL reads at most 1,664 columns at once. Select fewer fields.')),
};

/** The typed error for a driver's, or the error itself when it is none of the known faults. */
export function asFault(error: unknown, whileConnecting = false): Error {
  if (error instanceof QueryError) return error;
  const fault = knownFault(error, whileConnecting);
  if (fault instanceof QueryError && isRemoteFault(error)) remoteFaults.add(fault);
  return fault;
}

function knownFault(error: unknown, whileConnecting: boolean): Error {
  const { code = '', message = '' } = error as { code?: string; message?: string };
  if (message === POOL_WAIT_MESSAGE) return overloaded();
  if (code === TOO_MANY_CONNECTIONS) return withCause(overloaded(), connectionCause(error));
  const isLost = [NETWORK_CODES, TLS_CODES, LOST_STATES].some((codes) => codes.test(code));
  if (whileConnecting || isLost || LOST_MESSAGES.test(message)) return unavailable(connectionCause(error));
  const fault = FAULTS[code]?.();
  return fault ? withCause(fault, { code }) : (error as Error);
}
