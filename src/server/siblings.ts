import type { Server } from 'node:http';
import type { Registry } from 'prom-client';
import type { createPersistedQueries } from './apollo.js';
import type { Address } from './listen.js';
import type { ServerLogger } from './logger.js';
import type { ReloadCause } from './reloader.js';

export interface WorkerCounts {
  serving: number;
  wanted: number;
}

/** What a server shares with the others when it is one of several workers. */
export interface Siblings {
  /** For what each of them would say at a start or a reload. */
  announcer: ServerLogger;
  persistedQueries: ReturnType<typeof createPersistedQueries>;
  /** In place of listening: connections are given to `server`, and `registry` is added to the others'. */
  join(server: Server, registry: Registry): Address;
  reloadAll: (cause: ReloadCause) => Promise<boolean>;
  /** The sum over all, in Prometheus's format. */
  metrics(): Promise<string>;
  workerCounts(): Promise<WorkerCounts | undefined>;
}
