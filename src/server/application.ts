import type { MikroORM } from '@mikro-orm/core';
import type { GraphQLSchema } from 'graphql';
import type { Warning } from '../config/file/problems.js';
import type { LimitsOptions } from '../limits/index.js';
import type { Caller } from '../model/type-options.js';
import type { QueryError } from '../request/query-error.js';

/** The GraphQL context. */
export interface RequestContext {
  caller: Caller | undefined;
  /** Set when the request carries a token that is not valid. */
  authError: QueryError | undefined;
  /** Aborts when the client goes away. Requests on one connection share it, so remove each listener after use. */
  signal: AbortSignal;
}

export interface AuthSettings {
  jwt: { secret?: string; jwksUrl?: string; issuer?: string; audience?: string; clockSkewSeconds?: number };
  rolesClaim?: string;
  /** A roles claim that is one of these is not split at its spaces. */
  knownRoles?: readonly string[];
}

export interface ServerSettings {
  auth?: AuthSettings;
  corsOrigins?: string[];
  /** It has writes that nothing else guards. */
  needsLoopback?: boolean;
  /** On loopback with no `auth`, the host names to answer to besides localhost. */
  hosts?: string[];
  /** By default, on only when the host is a loopback address. */
  explorer?: boolean;
  slowStatementMs?: number;
  logStatements?: boolean;
  limits?: LimitsOptions & { bodyBytes?: number };
}

export interface Database {
  name: string;
  orm: MikroORM;
  /** It is one of several that tenants are routed to. */
  isRouted?: boolean;
}

export interface Application {
  /** Its `caller` function must throw the context's `authError`. */
  schema: GraphQLSchema;
  databases: Database[];
  settings: ServerSettings;
  /** What Apollo Sandbox opens on. */
  example?: { document: string; variables: object };
  /** About the configuration file. They are logged at the start. */
  warnings?: readonly Warning[];
}
