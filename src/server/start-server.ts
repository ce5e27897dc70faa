import { createServer } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import type { ApolloServerPlugin } from '@apollo/server';
import { StartupError } from '../config/startup-error.js';
import { limitsPlugin } from '../limits/index.js';
import { DEFAULT_REQUEST_LIMITS } from '../limits/request-limits.js';
import { tracePlugin } from '../trace/index.js';
import type { ListReport, TraceLogger } from '../trace/index.js';
import { createApollo } from './apollo.js';
import type { Application, RequestContext } from './application.js';
import { Connections } from './connections.js';
import { directRecordsPlugin } from './direct-records.js';
import { explorerRoutes } from './explorer.js';
import { createGraphqlRoute } from './graphql-route.js';
import { knownHosts } from './known-hosts.js';
import { listen } from './listen.js';
import { createLogger } from './logger.js';
import { createMetrics } from './metrics.js';
import { poolsOf } from './pools.js';
import { createReadinessCheck } from './readiness.js';
import type { Route } from './reply.js';
import { createRouter } from './router.js';
import { startTelemetry } from './telemetry.js';
import { createAuthenticator } from './tokens.js';
import { transactionPlugin } from './transaction-plugin.js';

export interface ServerOptions {
  port: number;
  host: string;
  logger?: TraceLogger;
  onList?: (report: ListReport) => void;
}

export interface RunningServer {
  /** The GraphQL endpoint. */
  url: string;
  explorerUrl: string | undefined;
  /** Finishes the requests in flight, sends the last spans and closes the application's databases. */
  close(): Promise<void>;
}

const OPEN_WRITES =
  'This file has "writes" and no "auth", so anyone who reaches the server could change your data. ' +
  'Add "auth", serve on loopback, or say that this is meant with "anonymousWrites: true".';
const DEFAULT_BODY_BYTES = 1024 * 1024;
const DRAIN_MS = 20_000;
const CLEAN_UP_MS = 5000;

const HTTP_TIMEOUTS = {
  headersTimeout: 20_000,
  requestTimeout: 30_000,
  connectionsCheckingInterval: 5000,
  // Longer than the minute for which load balancers commonly keep an idle connection, so that they close first.
  keepAliveTimeout: 65_000,
};

export async function startServer(application: Application, options: ServerOptions): Promise<RunningServer> {
  const { settings, databases } = application;
  const { logger = createLogger(), onList } = options;
  const { bodyBytes = DEFAULT_BODY_BYTES, ...documentLimits } = settings.limits ?? {};
  const limits = { bodyBytes, nesting: documentLimits.nesting ?? DEFAULT_REQUEST_LIMITS.nesting };

  for (const { kind, place, message } of application.warnings ?? []) logger.warn({ kind, place }, message);

  const authenticate = createAuthenticator(settings.auth, logger);
  const telemetry = await startTelemetry(logger);
  const pools = (await Promise.all(databases.map(poolsOf))).flat();
  const explorerFiles = settings.explorer === false ? undefined : await explorerRoutes();
  const metrics = createMetrics(pools);

  const plugins: ApolloServerPlugin<RequestContext>[] = [
    tracePlugin({
      tracerProvider: telemetry.tracerProvider,
      logger,
      slowStatementMs: settings.slowStatementMs,
      onOperation: metrics.onOperation,
      onStatement: metrics.onStatement,
      onWrite: metrics.onWrite,
      onList(report) {
        metrics.onList(report);
        onList?.(report);
      },
    }),
    limitsPlugin(documentLimits),
    ...(application.schema.getMutationType() ? [transactionPlugin(logger)] : []),
    directRecordsPlugin(application.schema),
  ];
  const apollo = createApollo(application, plugins, logger);
  await apollo.start();

  const server = createServer(HTTP_TIMEOUTS);
  const connections = new Connections(server);
  const { origin, loopback } = await listen(server, options.port, options.host);
  if (settings.needsLoopback && !loopback) {
    server.close();
    throw new StartupError(OPEN_WRITES);
  }
  const explorer = ((settings.explorer ?? loopback) && explorerFiles) || new Map<string, Route>();
  const router = createRouter({
    graphql: createGraphqlRoute({ apollo, authenticate, connections, limits, logger, metrics }),
    explorer,
    checkReadiness: createReadinessCheck(pools),
    connections,
    corsOrigins: settings.corsOrigins ?? [],
    isKnownHost: loopback && !settings.auth ? knownHosts([options.host, ...(settings.hosts ?? [])]) : undefined,
    logger,
    metrics,
  });
  // A client that asks before it sends a body is told to go on only if its headers pass.
  server.on('request', router).on('checkContinue', router);
  server.on('error', (error: NodeJS.ErrnoException) =>
    logger.error({ code: error.code }, 'could not accept a connection'),
  );

  if (!loopback && !settings.auth) {
    logger.warn({ host: options.host }, 'serving beyond loopback with no auth: whoever reaches it can read every list');
  }

  async function close(): Promise<void> {
    await connections.drain(DRAIN_MS);
    await apollo.stop();
    // Neither a dead collector nor a dead database may hold up the exit.
    const cleanUp = Promise.allSettled([telemetry.shutdown?.(), ...databases.map(({ orm }) => orm.close(true))]);
    await Promise.race([cleanUp, delay(CLEAN_UP_MS, undefined, { ref: false })]);
  }

  let closing: Promise<void> | undefined;
  return {
    url: `${origin}/graphql`,
    explorerUrl: explorer.has('/explorer') ? `${origin}/explorer` : undefined,
    close: () => (closing ??= close()),
  };
}
