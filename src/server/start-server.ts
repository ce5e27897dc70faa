import { createServer } from 'node:http';
import type { RequestListener } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { ApolloServerPlugin } from '@apollo/server';
import { StartupError } from '../config/startup-error.js';
import { limitsPlugin } from '../limits/index.js';
import { DEFAULT_REQUEST_LIMITS } from '../limits/request-limits.js';
import { tracePlugin } from '../trace/index.js';
import type { ListReport, WriteReport } from '../trace/index.js';
import { createApollo, createPersistedQueries } from './apollo.js';
import type { Application, RequestContext } from './application.js';
import { Connections } from './connections.js';
import { driftPlugin } from './drift.js';
import { createDriftRecovery } from './drift-recovery.js';
import { explorerRoutes } from './explorer.js';
import type { Generation } from './generation.js';
import { createGraphqlRoute } from './graphql-route.js';
import { knownHosts } from './known-hosts.js';
import { listen } from './listen.js';
import { createLogger } from './logger.js';
import type { ServerLogger } from './logger.js';
import { createMetrics } from './metrics.js';
import { operationPlugin } from './operation-plugin.js';
import { poolsOf } from './pools.js';
import { createReadinessCheck } from './readiness.js';
import { Reloader } from './reloader.js';
import type { ReloadCause } from './reloader.js';
import type { Route } from './reply.js';
import { createRouter } from './router.js';
import type { Siblings } from './siblings.js';
import { startTelemetry } from './telemetry.js';
import { createAuthenticator, createVerifier } from './tokens.js';

export interface ServerOptions {
  port: number;
  host: string;
  logger?: ServerLogger;
  /** Reads the application anew. Without it, nothing is ever reloaded. */
  load?: () => Promise<Application>;
  siblings?: Siblings;
  onList?: (report: ListReport) => void;
  onWrite?: (report: WriteReport) => void;
}

export interface RunningServer {
  /** The GraphQL endpoint. */
  url: string;
  explorerUrl: string | undefined;
  /** Resolves to whether the new application is served. If not, the log says why, and the old one still is. */
  reload(cause: ReloadCause): Promise<boolean>;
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

export async function startServer(first: Application, options: ServerOptions): Promise<RunningServer> {
  const { logger = createLogger(), onList, load, siblings } = options;
  const announcer = siblings?.announcer ?? logger;
  const telemetry = await startTelemetry(announcer);
  const explorerFiles = await explorerRoutes();
  const metrics = createMetrics(() => reloader.current.pools);
  const persistedQueries = siblings?.persistedQueries ?? createPersistedQueries();

  async function prepare(application: Application, previous?: Generation): Promise<Generation> {
    const { settings, databases } = application;
    // The first is prepared before the address is known, and checked below.
    if (previous && settings.needsLoopback && !loopback) throw new StartupError(OPEN_WRITES);
    const { bodyBytes = DEFAULT_BODY_BYTES, ...documentLimits } = settings.limits ?? {};
    const limits = { bodyBytes, nesting: documentLimits.nesting ?? DEFAULT_REQUEST_LIMITS.nesting };

    for (const { kind, place, message } of application.warnings ?? []) announcer.warn({ kind, place }, message);

    // The keys that it has fetched may be all there is while their server is down.
    const keepsKeys = previous && isDeepStrictEqual(previous.application.settings.auth?.jwt, settings.auth?.jwt);
    const verifyToken = keepsKeys
      ? previous.verifyToken
      : settings.auth && createVerifier(settings.auth.jwt, announcer);
    const authenticate = createAuthenticator(settings.auth, logger, verifyToken);
    const pools = (await Promise.all(databases.map(poolsOf))).flat();

    const plugins: ApolloServerPlugin<RequestContext>[] = [
      tracePlugin({
        tracerProvider: telemetry.tracerProvider,
        logger,
        slowStatementMs: settings.slowStatementMs,
        logStatements: settings.logStatements,
        onOperation: metrics.onOperation,
        onStatement: metrics.onStatement,
        onCommit: metrics.onCommit,
        onWrite(report) {
          metrics.onWrite(report);
          options.onWrite?.(report);
        },
        onList(report) {
          metrics.onList(report);
          onList?.(report);
        },
      }),
      limitsPlugin(documentLimits),
      operationPlugin(application.schema, logger),
      ...(load ? [driftPlugin()] : []),
    ];
    const apollo = createApollo(application, plugins, logger, persistedQueries);
    await apollo.start();
    return { application, apollo, verifyToken, authenticate, limits, pools, running: new Set() };
  }

  const onReplaced = (): void => void (router = routerOf(reloader.current));
  const reloader: Reloader = new Reloader(await prepare(first), {
    load,
    prepare,
    onReplaced,
    reloadAll: siblings?.reloadAll,
    logger: announcer,
  });

  const server = createServer(HTTP_TIMEOUTS);
  const connections = new Connections(server);
  const { origin, loopback } =
    siblings?.join(server, metrics.registry) ?? (await listen(server, options.port, options.host));
  if (first.settings.needsLoopback && !loopback) {
    server.close();
    throw new StartupError(OPEN_WRITES);
  }
  const hasExplorer = ({ settings }: Application): boolean => (settings.explorer ?? loopback) && explorerFiles.size > 0;
  const throughDrift = createDriftRecovery(reloader, logger);
  const graphql = createGraphqlRoute({ current: () => reloader.current, throughDrift, connections, logger, metrics });

  function routerOf({ application, pools }: Generation): RequestListener {
    const { settings } = application;
    if (!loopback && !settings.auth) {
      announcer.warn(
        { host: options.host },
        'serving beyond loopback with no auth: whoever reaches it can read every list',
      );
    }
    return createRouter({
      graphql,
      explorer: hasExplorer(application) ? explorerFiles : new Map<string, Route>(),
      checkReadiness: createReadinessCheck(pools),
      connections,
      corsOrigins: settings.corsOrigins ?? [],
      isKnownHost: loopback && !settings.auth ? knownHosts([options.host, ...(settings.hosts ?? [])]) : undefined,
      logger,
      metrics,
      siblings,
    });
  }

  let router = routerOf(reloader.current);
  const route: RequestListener = (request, response) => router(request, response);
  // A client that asks before it sends a body is told to go on only if its headers pass.
  server.on('request', route).on('checkContinue', route);
  server.on('error', (error: NodeJS.ErrnoException) =>
    logger.error({ code: error.code }, 'could not accept a connection'),
  );

  async function close(): Promise<void> {
    await connections.drain(DRAIN_MS);
    // Neither a dead collector nor a dead database may hold up the exit.
    const cleanUp = Promise.allSettled([telemetry.shutdown?.(), reloader.close()]);
    await Promise.race([cleanUp, delay(CLEAN_UP_MS, undefined, { ref: false })]);
  }

  let closing: Promise<void> | undefined;
  return {
    url: `${origin}/graphql`,
    explorerUrl: hasExplorer(first) ? `${origin}/explorer` : undefined,
    reload: (cause) => (siblings ? reloader.reloadHere(cause) : reloader.reload(cause)),
    close: () => (closing ??= close()),
  };
}
