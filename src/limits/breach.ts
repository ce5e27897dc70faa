import type { RequestLimits } from './request-limits.js';

/** Why a request is refused, in the form of a GraphQL error. It is plain data, so it can be cached. */
export interface Breach {
  message: string;
  extensions: { code: string; limit?: string; max?: number };
}

export function exceeded(limit: keyof RequestLimits | 'bodyBytes', max: number, problem: string): Breach {
  return {
    message: `${problem} The "${limit}" limit is ${max}.`,
    extensions: { code: 'LIMIT_EXCEEDED', limit, max },
  };
}

export function tooManyAliases(max: number): Breach {
  return exceeded('aliases', max, 'The operation has too many aliases.');
}

export function fragmentCycle(name: string): Breach {
  return {
    message: `Cannot spread fragment "${name.slice(0, 100)}" within itself: fragments must not form a cycle.`,
    extensions: { code: 'GRAPHQL_VALIDATION_FAILED' },
  };
}
