import type { ApolloServerPlugin } from '@apollo/server';
import { trace } from '@opentelemetry/api';
import { observeOperation, observerOf } from '../plan/events.js';
import { OperationTrace } from './operation-trace.js';
import { stderrLogger } from './stderr-logger.js';
import type { TraceOptions, TraceSettings } from './trace-options.js';

const DEFAULT_SLOW_STATEMENT_MS = 1000;

/**
 * Opens a span for each operation, list and statement, logs refusals, failures and slow statements, and replaces
 * internal errors in replies by a trace id. Nothing that a client typed is recorded.
 */
export function tracePlugin(options: TraceOptions = {}): ApolloServerPlugin {
  const settings: TraceSettings = {
    ...options,
    tracer: options.tracer ?? (options.tracerProvider ?? trace).getTracer('querygate'),
    logger: options.logger ?? stderrLogger,
    slowStatementMs: options.slowStatementMs ?? DEFAULT_SLOW_STATEMENT_MS,
  };

  return {
    async requestDidStart({ request, contextValue }) {
      const operation = new OperationTrace(settings, request.http?.headers.get('traceparent'));
      observeOperation(contextValue, operation);
      return operation;
    },
    async unexpectedErrorProcessingRequest({ requestContext, error }) {
      const operation = observerOf(requestContext.contextValue);
      if (operation instanceof OperationTrace) operation.crashed(error);
    },
  };
}
