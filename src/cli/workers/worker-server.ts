import type { Server } from 'node:http';
import type { Socket } from 'node:net';
import type { Registry } from 'prom-client';
import { loadApplication } from '../../config/index.js';
import { createPersistedQueries } from '../../server/apollo.js';
import { startServer } from '../../server/index.js';
import type { Application, RunningServer } from '../../server/index.js';
import { createLogger } from '../../server/logger.js';
import type { Siblings } from '../../server/siblings.js';
import { startSnowflakesAt } from '../../values/snowflake.js';
import type { Call } from './channel.js';
import type { Assignment, LogLevel, Metric, PrimaryApi } from './protocol.js';

export interface WorkerServer extends RunningServer {
  accept(socket: Socket): void;
  counts(): Promise<Metric[]>;
  gauges(): Promise<Metric[]>;
}

const ignore = (): undefined => undefined;

/** A query that was registered with one worker is known to all. */
function sharedQueries(primary: Call<PrimaryApi>): Siblings['persistedQueries'] {
  const own = createPersistedQueries();
  return {
    ...own,
    async get(key) {
      const known = await own.get(key);
      if (known !== undefined) return known;
      const query = await primary('persistedQuery', key).catch(ignore);
      if (query !== undefined) await own.set(key, query);
      return query;
    },
    async set(key, query) {
      await Promise.all([own.set(key, query), primary('persistQuery', key, query).catch(ignore)]);
    },
  };
}

/** Reading some gauges resets them, so they are read apart from the counts, and only for a scrape. */
function read(registry: Registry | undefined, areGauges: boolean): Promise<Metric[]> {
  const chosen = (registry?.getMetricsAsArray() ?? []).filter(({ type }) => (String(type) === 'gauge') === areGauges);
  return Promise.all(chosen.map((metric) => (metric as unknown as { get(): Promise<Metric> }).get()));
}

/** The server of one worker, which gets its files, its connections and its reloads from the primary. */
export async function startWorkerServer(assignment: Assignment, primary: Call<PrimaryApi>): Promise<WorkerServer> {
  const { config, port, host, address, share, logStatements } = assignment;
  startSnowflakesAt(assignment.idsFromMs);
  const logger = createLogger().child({ worker: share.index });
  let isLoading = true;
  let http: Server | undefined;
  let registry: Registry | undefined;

  const announcing = (level: LogLevel) => (fields: object, message: string) => {
    if (isLoading) primary('announce', level, fields, message).catch(ignore);
    else logger[level](fields, message);
  };
  const siblings: Siblings = {
    announcer: { info: announcing('info'), warn: announcing('warn'), error: announcing('error') },
    persistedQueries: sharedQueries(primary),
    join(server, metrics) {
      http = server;
      registry = metrics;
      // Node starts to enforce its timeouts for slow requests on this event.
      server.emit('listening');
      return address;
    },
    reloadAll: (cause) => primary('reloadAll', cause).catch(() => false),
    metrics: () => primary('metrics'),
    workerCounts: () => primary('workerCounts').catch(ignore),
  };

  async function load(): Promise<Application> {
    const loaded = await loadApplication(config, process.env, { share, read: (path) => primary('readFile', path) });
    if (logStatements) loaded.settings.logStatements = true;
    return loaded;
  }

  const server = await startServer(await load(), { port, host, logger, load, siblings });
  isLoading = false;
  return {
    ...server,
    reload(cause) {
      isLoading = true;
      return server.reload(cause).finally(() => (isLoading = false));
    },
    accept(socket) {
      // As on the sockets that an HTTP server accepts by itself.
      socket.allowHalfOpen = true;
      http?.emit('connection', socket);
    },
    counts: () => read(registry, false),
    gauges: () => read(registry, true),
  };
}
