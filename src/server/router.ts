import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { describeError } from '../trace/describe-error.js';
import type { TraceLogger } from '../trace/index.js';
import type { Connections } from './connections.js';
import { createCors } from './cors.js';
import type { GraphqlRoute } from './graphql-route.js';
import type { HostCheck } from './known-hosts.js';
import type { Metrics } from './metrics.js';
import type { Readiness } from './readiness.js';
import { JSON_TYPE, send, TEXT_TYPE } from './reply.js';
import type { Route } from './reply.js';
import type { Siblings } from './siblings.js';

export interface RouterParts {
  graphql: GraphqlRoute;
  explorer: ReadonlyMap<string, Route>;
  checkReadiness: () => Promise<Readiness>;
  connections: Connections;
  corsOrigins: readonly string[];
  isKnownHost: HostCheck | undefined;
  logger: TraceLogger;
  metrics: Metrics;
  siblings?: Siblings;
}

function sendText(response: ServerResponse, status: number, text: string, headers?: object): void {
  send(response, status, { 'content-type': TEXT_TYPE, ...headers }, `${text}\n`);
}

function sendStatus(response: ServerResponse, status: number, body: object): void {
  send(response, status, { 'content-type': JSON_TYPE, 'cache-control': 'no-store' }, `${JSON.stringify(body)}\n`);
}

export function createRouter(parts: RouterParts): RequestListener {
  const { graphql, explorer, checkReadiness, connections, isKnownHost, logger, metrics, siblings } = parts;
  const cors = createCors(parts.corsOrigins);
  const home = explorer.has('/explorer') ? '/explorer' : '/graphql';

  const routes = new Map<string, Route>(explorer)
    .set('/', (_request, response) => sendText(response, 302, `See ${home}`, { location: home }))
    .set('/healthz', (_request, response) => sendStatus(response, 200, { status: 'ok' }))
    .set('/readyz', async (_request, response) => {
      const [{ ready, databases }, workers] = await Promise.all([checkReadiness(), siblings?.workerCounts()]);
      const status = connections.draining ? 'stopping' : ready ? 'ok' : 'unavailable';
      sendStatus(response, status === 'ok' ? 200 : 503, { status, databases, workers });
    })
    .set('/metrics', async (_request, response) => {
      const text = await (siblings ?? metrics.registry).metrics();
      send(response, 200, { 'content-type': metrics.registry.contentType }, text);
    });

  async function serve(route: Route | undefined, request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!route) sendText(response, 404, 'Not found. The API is at /graphql.');
    else if (request.method === 'GET' || request.method === 'HEAD') await route(request, response);
    else sendText(response, 405, 'Only GET is allowed here.', { allow: 'GET, HEAD' });
  }

  return (request, response) => {
    connections.track(request.socket, response);
    if (isKnownHost?.(request.headers.host) === false) {
      sendText(response, 403, 'This server does not answer to that host name. Add it to "hosts" in its configuration.');
      return;
    }
    const url = request.url ?? '/';
    const mark = url.indexOf('?');
    const fullPath = mark < 0 ? url : url.slice(0, mark);
    const path = fullPath.length > 1 && fullPath.endsWith('/') ? fullPath.slice(0, -1) : fullPath;

    if (path === '/graphql') {
      cors(request, response);
      if (request.method === 'OPTIONS') response.writeHead(204, { allow: 'GET, POST, OPTIONS' }).end();
      else void graphql(request, response, mark < 0 ? '' : url.slice(mark));
      return;
    }
    serve(routes.get(path), request, response).catch((error: unknown) => {
      logger.error({ error: describeError(error) }, 'request failed');
      response.destroy();
    });
  };
}
