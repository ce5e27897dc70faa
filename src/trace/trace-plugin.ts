import { trace } from '@opentelemetry/api';
import type { ServerPlugin } from '../request/server-plugin.js';
import { apolloHooks } from './apollo-hooks.js';
import { envelopHooks } from './envelop-hooks.js';
import { stderrLogger } from './stderr-logger.js';
import type { TraceOptions, TraceSettings } from './trace-options.js';

const DEFAULT_SLOW_STATEMENT_MS = 1000;

/**
 * Opens a span for each operation, list and statement, logs refusals, failures and slow statements, and replaces
 * internal errors in replies by a trace id. Nothing that a client typed is recorded. For Apollo Server and Yoga.
 */
export function tracePlugin(options: TraceOptions = {}): ServerPlugin {
  const maskErrors: unknown = options.maskErrors ?? 'all';
  if (maskErrors !== 'all' && maskErrors !== 'querygate')
    throw new TypeError(`Expected maskErrors to be "all" or "querygate", received "${String(maskErrors)}".`);
  const settings: TraceSettings = {
    ...options,
    tracer: options.tracer ?? (options.tracerProvider ?? trace).getTracer('querygate'),
    logger: options.logger ?? stderrLogger,
    slowStatementMs: options.slowStatementMs ?? DEFAULT_SLOW_STATEMENT_MS,
  };

  return { ...apolloHooks(settings), ...envelopHooks(settings) };
}
