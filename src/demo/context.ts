import type { EntityManager } from '@mikro-orm/postgresql';
import type { Caller } from '../index.js';

export const DEMO_SCHEMA = 'querygate_demo';

export interface DemoContext {
  caller: Caller | undefined;
  /** Set when the request had a token that is not valid. */
  authError: Error | undefined;
  /** Aborts when the client goes away. */
  signal: AbortSignal;
}

export function callerOf(context: DemoContext): Caller | undefined {
  if (context.authError) throw context.authError;
  return context.caller;
}

export abstract class DemoResolver {
  constructor(protected readonly em: EntityManager) {}
}
