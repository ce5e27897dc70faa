import type { TracerProvider } from '@opentelemetry/api';
import { StartupError } from '../config/startup-error.js';
import { describeError } from '../trace/describe-error.js';
import type { TraceLogger } from '../trace/index.js';

export interface Telemetry {
  /** Missing when the global provider should be used, which records nothing unless a preloaded SDK registered it. */
  tracerProvider?: TracerProvider;
  /** Sends the spans that are still queued. */
  shutdown?: () => Promise<void>;
}

const WARNING_INTERVAL_MS = 60_000;

const variable = (name: string): string | undefined => process.env[name]?.trim().toLowerCase() || undefined;

/** Exports spans as the standard OTEL_* variables say. The SDK is loaded only when they name an endpoint. */
export async function startTelemetry(logger: TraceLogger): Promise<Telemetry> {
  const endpointName = ['OTEL_EXPORTER_OTLP_TRACES_ENDPOINT', 'OTEL_EXPORTER_OTLP_ENDPOINT'].find(variable);
  const exporter = variable('OTEL_TRACES_EXPORTER') ?? 'otlp';
  if (!endpointName || exporter === 'none' || variable('OTEL_SDK_DISABLED') === 'true') return {};

  // The SDK would pass over an endpoint that it cannot read, and send to its default one.
  const endpoint = variable(endpointName) ?? '';
  if (!/^https?:\/\//.test(endpoint) || !URL.canParse(endpoint)) {
    throw new StartupError(`${endpointName} must be a URL that starts with http:// or https://.`);
  }
  if (!exporter.split(/\s*,\s*/).includes('otlp')) {
    throw new StartupError(`OTEL_TRACES_EXPORTER must be otlp or none, but is "${exporter}".`);
  }
  const protocol =
    variable('OTEL_EXPORTER_OTLP_TRACES_PROTOCOL') ?? variable('OTEL_EXPORTER_OTLP_PROTOCOL') ?? 'http/protobuf';
  if (protocol !== 'http/protobuf' && protocol !== 'http/json') {
    throw new StartupError(`The OTLP protocol must be http/protobuf or http/json, but is "${protocol}".`);
  }

  const [{ OTLPTraceExporter }, sdk, resources, { setGlobalErrorHandler }] = await Promise.all([
    protocol === 'http/json'
      ? import('@opentelemetry/exporter-trace-otlp-http')
      : import('@opentelemetry/exporter-trace-otlp-proto'),
    import('@opentelemetry/sdk-trace-base'),
    import('@opentelemetry/resources'),
    import('@opentelemetry/core'),
  ]);

  let warnedAt = -Infinity;
  const warn = (error: unknown): void => {
    if (performance.now() - warnedAt < WARNING_INTERVAL_MS) return;
    warnedAt = performance.now();
    logger.warn({ error: describeError(error) }, 'could not export spans');
  };
  setGlobalErrorHandler(warn);

  const tracerProvider = new sdk.BasicTracerProvider({
    resource: resources
      .defaultResource()
      .merge(resources.resourceFromAttributes({ 'service.name': 'querygate' }))
      .merge(resources.detectResources({ detectors: [resources.envDetector] })),
    spanProcessors: [new sdk.BatchSpanProcessor(new OTLPTraceExporter())],
  });
  return { tracerProvider, shutdown: () => tracerProvider.shutdown().catch(warn) };
}
