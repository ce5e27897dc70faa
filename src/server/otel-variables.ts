import { readFileSync } from 'node:fs';
import { StartupError } from '../config/startup-error.js';
import type { TraceLogger } from '../trace/index.js';

export interface ExportSettings {
  protocol: string;
  /** The share of operations to trace, when the sampler is the server's own. */
  randomRatio: number | undefined;
}

interface Rule {
  expected: string;
  /** The value as the SDK wants it, or nothing if it is bad. */
  read(value: string): string | undefined;
}

const rule = (expected: string, isGood: (value: string) => boolean): Rule => ({
  expected,
  read: (value) => (isGood(value) ? value : undefined),
});

const oneOf = (...words: string[]): Rule => ({
  expected: `one of ${words.join(', ')}`,
  read: (value) => words.find((word) => word === value.toLowerCase()),
});

const wholeFrom = (least: number): Rule =>
  rule(`a whole number from ${least}`, (value) => Number.isInteger(+value) && +value >= least && +value < 2 ** 31);

function succeeds(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

const itemsOf = (list: string): string[] => list.split(/\s*,\s*/).filter(Boolean);
const arePairs = (list: string, pair: RegExp): boolean =>
  itemsOf(list).every((item) => pair.test(item) && succeeds(() => decodeURIComponent(item)));

/** The second wins. */
const otlp = (suffix: string): [string, string] => [
  `OTEL_EXPORTER_OTLP_${suffix}`,
  `OTEL_EXPORTER_OTLP_TRACES_${suffix}`,
];

const RANDOM_SAMPLER = 'randomratio';
const SAMPLERS = ['always_on', 'always_off', 'traceidratio'].flatMap((name) => [name, `parentbased_${name}`]);
const OTHER_EXPORTERS = ['zipkin', 'jaeger', 'console', 'logging', 'otlp/stdout'];
const RATIO = rule('a number from 0 to 1', (value) => +value >= 0 && +value <= 1);
const ENDPOINT: Rule = {
  expected: 'a URL that starts with http:// or https://',
  read: (value) => (/^https?:\/\//i.test(value) ? URL.parse(value)?.href : undefined),
};

const RULES: [names: string[], rule: Rule][] = [
  [['OTEL_TRACES_SAMPLER'], oneOf(...SAMPLERS, RANDOM_SAMPLER)],
  [otlp('PROTOCOL'), { ...oneOf('http/protobuf', 'http/json', 'grpc'), expected: 'http/protobuf or http/json' }],
  [otlp('COMPRESSION'), oneOf('gzip', 'none')],
  [
    [...otlp('TIMEOUT'), 'OTEL_BSP_EXPORT_TIMEOUT', 'OTEL_BSP_MAX_QUEUE_SIZE', 'OTEL_BSP_MAX_EXPORT_BATCH_SIZE'],
    wholeFrom(1),
  ],
  [['OTEL_ATTRIBUTE_VALUE_LENGTH_LIMIT', 'OTEL_SPAN_ATTRIBUTE_VALUE_LENGTH_LIMIT'], wholeFrom(1)],
  [['OTEL_BSP_SCHEDULE_DELAY', 'OTEL_ATTRIBUTE_COUNT_LIMIT', 'OTEL_SPAN_ATTRIBUTE_COUNT_LIMIT'], wholeFrom(0)],
  [
    ['CERTIFICATE', 'CLIENT_CERTIFICATE', 'CLIENT_KEY'].flatMap(otlp),
    rule('a file that can be read', (path) => succeeds(() => readFileSync(path))),
  ],
  [
    ['OTEL_RESOURCE_ATTRIBUTES'],
    rule(
      'key=value pairs, percent-encoded, with at most 255 characters on each side',
      (list) =>
        arePairs(list, /^[^=]+=[^=]*$/) &&
        list.split(/[,=]/).every((side) => decodeURIComponent(side.trim()).length < 256),
    ),
  ],
];

/**
 * Says how to export spans, or nothing if none are to be sent. The SDK reads `env` itself, knows only lower case and
 * passes over bad values in silence. So this respells the good ones in place, and removes the bad with a warning.
 */
export function settleOtelVariables(env: NodeJS.ProcessEnv, logger: TraceLogger): ExportSettings | undefined {
  const given = (name: string): string | undefined => env[name]?.trim() || undefined;
  // The value is left out, since some hold secrets.
  const warn = (variable: string, expected: string, effect: string): void =>
    logger.warn({ variable }, `${variable} must be ${expected}, so ${effect}`);

  function settle(name: string, wanted: Rule, effect = 'it is ignored'): string | undefined {
    const text = given(name);
    const value = text && wanted.read(text);
    if (text && !value) warn(name, wanted.expected, effect);
    if (value) env[name] = value;
    else Reflect.deleteProperty(env, name);
    return value;
  }

  const endpointName = otlp('ENDPOINT').findLast(given);
  if (!endpointName || settle('OTEL_SDK_DISABLED', oneOf('true', 'false')) === 'true') return undefined;

  const exporters = itemsOf(given('OTEL_TRACES_EXPORTER')?.toLowerCase() ?? '');
  const wantsOtlp = exporters.includes('otlp');
  if (!wantsOtlp && exporters.some((name) => OTHER_EXPORTERS.includes(name))) {
    throw new StartupError(`OTEL_TRACES_EXPORTER must be otlp or none, but is "${exporters.join()}".`);
  }
  if (exporters.some((name) => name !== 'otlp' && name !== 'none')) {
    warn('OTEL_TRACES_EXPORTER', 'otlp or none', 'other names are ignored');
  }
  if (!wantsOtlp && exporters.includes('none')) return undefined;

  // The SDK would send to its default endpoint instead.
  if (!settle(endpointName, ENDPOINT, 'no spans are sent')) return undefined;

  for (const [names, wanted] of RULES) for (const name of names) settle(name, wanted);
  for (const name of otlp('HEADERS')) {
    if (!arePairs(given(name) ?? '', /^[^=;]+=[^;]+$/)) {
      warn(name, 'key=value pairs, percent-encoded', 'some headers are left out or cut short');
    }
  }

  const protocol = otlp('PROTOCOL').map(given).findLast(Boolean) ?? 'http/protobuf';
  if (protocol === 'grpc') {
    throw new StartupError('The OTLP protocol must be http/protobuf or http/json, but is "grpc".');
  }
  const sampler = given('OTEL_TRACES_SAMPLER');
  const ratio = sampler?.endsWith('ratio') ? settle('OTEL_TRACES_SAMPLER_ARG', RATIO, 'the ratio is 1') : undefined;
  return { protocol, randomRatio: sampler === RANDOM_SAMPLER ? Number(ratio ?? 1) : undefined };
}
