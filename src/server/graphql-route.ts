import { randomBytes } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { HeaderMap } from '@apollo/server';
import { trace } from '@opentelemetry/api';
import { describeError } from '../trace/describe-error.js';
import { heldReports } from '../trace/held-reports.js';
import type { TraceLogger } from '../trace/index.js';
import { parentContext } from '../trace/parent-context.js';
import { internalError } from '../trace/reply-errors.js';
import type { Connections } from './connections.js';
import { sightings } from './drift.js';
import type { Sightings } from './drift.js';
import type { DriftRecovery } from './drift-recovery.js';
import type { Generation } from './generation.js';
import { readJsonBody } from './json-body.js';
import type { Metrics } from './metrics.js';
import { HttpRefusal, send, sendError } from './reply.js';

export interface GraphqlRouteParts {
  current: () => Generation;
  throughDrift: DriftRecovery;
  connections: Connections;
  logger: TraceLogger;
  metrics: Metrics;
}

export type GraphqlRoute = (request: IncomingMessage, response: ServerResponse, search: string) => Promise<void>;

// The status that proxies record for a client that left before its reply.
const CLIENT_GONE = 499;

export function createGraphqlRoute(parts: GraphqlRouteParts): GraphqlRoute {
  const { current, throughDrift, connections, logger, metrics } = parts;

  async function answer(request: IncomingMessage, response: ServerResponse, search: string): Promise<void> {
    const { method = 'GET', headers } = request;
    const signal = connections.signalOf(request.socket);
    const invite = headers.expect === undefined ? undefined : (): void => response.writeContinue();
    const body = method === 'POST' ? await readJsonBody(request, current().limits, invite) : undefined;

    const reply = await throughDrift(async ({ apollo, authenticate }, reports) => {
      const { caller, authError } = await authenticate(headers.authorization);
      const context = { caller, authError, signal };
      const seen: Sightings = { drifts: [], isRepeatable: false };
      sightings.set(context, seen);
      heldReports.set(context, reports);
      const answered = await apollo.executeHTTPGraphQLRequest({
        httpGraphQLRequest: { method, headers: apolloHeaders(method, headers), search, body },
        context: async () => context,
      });
      return { reply: answered, drifts: seen.drifts, isRepeatable: seen.isRepeatable };
    });
    if (reply.body.kind !== 'complete') throw new Error('Incremental delivery is not supported.');

    const replyHeaders: OutgoingHttpHeaders = method === 'POST' ? {} : { 'cache-control': 'no-store' };
    for (const [name, value] of reply.headers) replyHeaders[name] = value;
    send(response, reply.status ?? 200, replyHeaders, reply.body.string);
  }

  function answerError(request: IncomingMessage, response: ServerResponse, error: unknown): void {
    const traceId = traceIdOf(request.headers);
    if (error instanceof HttpRefusal) {
      const { status, message, extensions } = error;
      const reason = extensions.limit && `limit.${extensions.limit}`;
      metrics.onRefusal(reason ?? extensions.code);
      logger.warn({ traceId, code: extensions.code, reason, status }, 'request refused');
      sendError(response, status, { message, extensions });
    } else {
      logger.error({ traceId, error: describeError(error) }, 'request failed');
      if (response.headersSent) response.destroy();
      else sendError(response, 500, internalError(traceId));
    }
  }

  return async (request, response, search) => {
    const startedAt = performance.now();
    const { socket } = request;
    try {
      await answer(request, response, search);
    } catch (error) {
      if (!socket.destroyed) answerError(request, response, error);
    }
    metrics.onReply(socket.destroyed ? CLIENT_GONE : response.statusCode, performance.now() - startedAt);
  };
}

/** Apollo parses each header that it is given, some more than once, so it gets only those that change its answer. */
function apolloHeaders(method: string, headers: IncomingHttpHeaders): HeaderMap {
  const map = new HeaderMap();
  const { accept, traceparent } = headers;
  if (accept !== undefined && accept !== '*/*' && accept !== 'application/json') map.set('accept', accept);
  if (typeof traceparent === 'string') map.set('traceparent', traceparent);

  if (method === 'GET') {
    for (const name of ['content-type', 'apollo-require-preflight', 'x-apollo-operation-name']) {
      const value = headers[name];
      if (typeof value === 'string') map.set(name, value);
    }
  } else {
    // A POST that came this far was JSON, which is the proof against cross-site requests that Apollo looks for.
    map.set('apollo-require-preflight', 'true');
  }
  return map;
}

function traceIdOf({ traceparent }: IncomingHttpHeaders): string {
  const parent = parentContext(typeof traceparent === 'string' ? traceparent : undefined);
  return trace.getSpanContext(parent)?.traceId ?? randomBytes(16).toString('hex');
}
