import type { EntityManager } from '@mikro-orm/postgresql';
import type { DatabaseError } from 'pg';
import { QueryError } from '../../request/query-error.js';
import { sqlStateOf } from './faults.js';
import type { BoundSql, Session } from './session.js';
import { contextSettings } from './settings.js';

/** Text that is not of the type, a number or date out of range, or JSON of another shape. */
const CAST_STATES = /^22(?:P02|00[3789]|015|023|03.)$/;
/** Also that of a domain's check. */
const CHECK_VIOLATION = '23514';
const PROBED_ROWS = 1000;

/** Whether the policies of the statement's tables fail in the same way with no value, formula or cursor in play. */
async function policiesFail(state: string, { tables }: BoundSql, query: Session['query']): Promise<boolean> {
  const reads = [...tables.values()].map((table) => `(select from ${table} limit ${PROBED_ROWS})`);
  if (reads.length === 0) return false;
  return query({ sql: reads.join(' union all '), values: [], uses: [], tables }).then(
    () => false,
    (error: unknown) => sqlStateOf(error) === state,
  );
}

async function isClaimsFault(
  { code = '', message, where = '' }: DatabaseError,
  claims: string[],
  statement: BoundSql,
  query?: Session['query'],
): Promise<boolean> {
  const isCast = CAST_STATES.test(code);
  const quotesClaim = claims.some((claim) => message.includes(`"${claim}"`));
  // In a transaction nothing more can be asked. A bound value that fails is named as a parameter.
  if (!query) return isCast && quotesClaim && !/\$\d/.test(where);
  const quoted = /"([^"]*)"[^"]*$/.exec(message)?.[1];
  const quotesOther = !quotesClaim && quoted !== undefined && !claims.some((claim) => claim.includes(quoted));
  return ((isCast && !quotesOther) || code === CHECK_VIOLATION) && policiesFail(code, statement, query);
}

/**
 * Throws the error, or FORBIDDEN if it comes of a policy that could not convert one of the session's variables.
 * FORBIDDEN keeps nothing of the error, whose message quotes the value.
 */
export async function blameClaim(
  error: unknown,
  em: EntityManager,
  statement: BoundSql,
  query?: Session['query'],
): Promise<never> {
  const claims = Object.values(contextSettings({ variables: em.getSessionContext()?.variables }));
  if (claims.length > 0 && (await isClaimsFault(error as DatabaseError, claims, statement, query))) {
    throw new QueryError(
      'FORBIDDEN',
      "One of the caller's claims is not of the type that the database's policies need.",
    );
  }
  throw error;
}
