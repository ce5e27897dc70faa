import type { TracerProvider } from '@opentelemetry/api';
import type * as Sdk from '@opentelemetry/sdk-trace-base';
import { describeError } from '../trace/describe-error.js';
import type { TraceLogger } from '../trace/index.js';
import { settleOtelVariables } from './otel-variables.js';

export interface Telemetry {
  /** Missing when the global provider should be used, which records nothing unless a preloaded SDK registered it. */
  tracerProvider?: TracerProvider;
  /** Sends the spans that are still queued. */
  shutdown?: () => Promise<void>;
}

const WARNING_INTERVAL_MS = 60_000;

/** Exports spans as the standard OTEL_* variables say. The SDK is loaded only when they name an endpoint. */
export async function startTelemetry(logger: TraceLogger): Promise<Telemetry> {
  const settings = settleOtelVariables(process.env, logger);
  if (!settings) return {};
  const { protocol, randomRatio } = settings;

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
    ...(randomRatio !== undefined && { sampler: randomSampler(sdk, randomRatio) }),
    resource: resources
      .defaultResource()
      .merge(resources.resourceFromAttributes({ 'service.name': 'querygate' }))
      .merge(resources.detectResources({ detectors: [resources.envDetector] })),
    spanProcessors: [new sdk.BatchSpanProcessor(new OTLPTraceExporter())],
  });
  return { tracerProvider, shutdown: () => tracerProvider.shutdown().catch(warn) };
}

/** Draws lots for each operation, whatever id and flags its caller sent. The spans under it follow. */
function randomSampler(sdk: typeof Sdk, ratio: number): Sdk.Sampler {
  const { RECORD_AND_SAMPLED, NOT_RECORD } = sdk.SamplingDecision;
  const draw: Sdk.Sampler = {
    shouldSample: () => ({ decision: Math.random() < ratio ? RECORD_AND_SAMPLED : NOT_RECORD }),
    toString: () => `RandomRatio{${ratio}}`,
  };
  return new sdk.ParentBasedSampler({ root: draw, remoteParentSampled: draw, remoteParentNotSampled: draw });
}
