import type { SessionContext } from '@mikro-orm/core';
import type { Caller } from '../model/type-options.js';
import { claimOf } from '../plan/access.js';
import { QueryError } from '../request/query-error.js';

export interface RowSecurity {
  role?: string | undefined;
  /** PostgreSQL settings, each with the claim that it takes. */
  settings?: Readonly<Record<string, string>> | undefined;
}

/** What one request's transactions are to run with. A policy never gets to see a setting unset or empty. */
export function sessionFor({ role, settings = {} }: RowSecurity, caller: Caller | undefined): SessionContext {
  const variables = Object.entries(settings).map(([setting, claim]): [string, string] => {
    const value = claimOf(caller?.claims, claim) ?? '';
    const text = typeof value === 'string' ? value : JSON.stringify(value);
    // An integer of 2^53 or more was rounded when the token was parsed, and may now be someone else's.
    const isRounded = Number.isInteger(value) && !Number.isSafeInteger(value);
    if (text === '' || text.includes('\0') || !text.isWellFormed() || isRounded) {
      throw new QueryError('FORBIDDEN', `The token has no usable "${claim}" claim.`);
    }
    return [setting, text];
  });
  return { role, variables: Object.fromEntries(variables) };
}
