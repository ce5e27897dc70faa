import type { ApolloServer } from '@apollo/server';
import type { Application, RequestContext } from './application.js';
import type { BodyLimits } from './json-body.js';
import type { NamedPool } from './pools.js';
import type { VerifyToken } from './signing-keys.js';
import type { Authenticate } from './tokens.js';

/** All that is made from one reading of the file and the catalog. A reload replaces it whole. */
export interface Generation {
  readonly application: Application;
  readonly apollo: ApolloServer<RequestContext>;
  readonly verifyToken: VerifyToken | undefined;
  readonly authenticate: Authenticate;
  readonly limits: BodyLimits;
  readonly pools: readonly NamedPool[];
  /** Operations that it is executing. Its pools stay open for them. */
  readonly running: Set<Promise<unknown>>;
}

/** `work` must start in the same tick in which the generation was taken as the current one. */
export async function within<T>({ running }: Generation, work: Promise<T>): Promise<T> {
  running.add(work);
  try {
    return await work;
  } finally {
    running.delete(work);
  }
}

export async function closeDatabases({ databases }: Application): Promise<void> {
  await Promise.allSettled(databases.map(({ orm }) => orm.close(true)));
}

export async function retire({ running, apollo, application }: Generation): Promise<void> {
  await Promise.allSettled(running);
  await Promise.allSettled([apollo.stop(), closeDatabases(application)]);
}
