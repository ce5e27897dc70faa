import { ApolloServer } from '@apollo/server';
import type { ApolloServerOptions, ApolloServerPlugin } from '@apollo/server';
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { ApolloServerPluginLandingPageLocalDefault } from '@apollo/server/plugin/landingPage/default';
import type { DocumentNode, GraphQLFormattedError } from 'graphql';
import { LRUCache } from 'lru-cache/raw';
import type { TraceLogger } from '../trace/index.js';
import type { Application, RequestContext } from './application.js';

const MEGABYTE = 1024 * 1024;
// A token, with its share of nodes and locations.
const BYTES_PER_TOKEN = 300;
const MAX_ERRORS = 10;
const MAX_MESSAGE_LENGTH = 4000;

/** Apollo Server with nothing that runs for each field, calls out, or depends on NODE_ENV. */
export function createApollo(
  { schema, example }: Application,
  plugins: ApolloServerPlugin<RequestContext>[],
  logger: TraceLogger,
  persistedQueries: Cache<string>,
): ApolloServer<RequestContext> {
  return new ApolloServer<RequestContext>({
    schema,
    nodeEnv: 'production',
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    documentStore: boundedCache<DocumentNode>(12 * MEGABYTE, documentBytes),
    persistedQueries: { cache: persistedQueries },
    validationOptions: { maxErrors: MAX_ERRORS },
    executionOptions: { maxCoercionErrors: MAX_ERRORS },
    formatError: shorten,
    // Apollo's error lines quote the error's message. The trace plugin logs the same failures without it.
    logger: { debug() {}, info() {}, warn: (message) => logger.warn({}, String(message)), error() {} },
    plugins: [
      ...plugins,
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginLandingPageLocalDefault({
        embed: { runTelemetry: false },
        ...(example && { document: example.document, variables: example.variables as Record<string, unknown> }),
      }),
    ],
  });
}

/** Unlike validated documents, these hold for any schema, so they outlast a reload. */
export function createPersistedQueries(): Cache<string> {
  return boundedCache<string>(8 * MEGABYTE, (text) => 200 + 2 * text.length);
}

type Cache<Value> = Omit<NonNullable<ApolloServerOptions<RequestContext>['documentStore']>, 'get' | 'set'> & {
  get(key: string): Promise<Value | undefined>;
  set(key: string, value: Value): Promise<void>;
};

function boundedCache<Value extends object | string>(maxSize: number, sizeOf: (value: Value) => number): Cache<Value> {
  // One large entry must not push out all the others.
  const entries = new LRUCache<string, Value>({ maxSize, maxEntrySize: maxSize / 4, sizeCalculation: sizeOf });
  return {
    get: async (key) => entries.get(key),
    set: async (key, value) => void entries.set(key, value),
    delete: async (key) => entries.delete(key),
  };
}

function documentBytes({ loc }: DocumentNode): number {
  let bytes = 1000 + 2 * (loc?.source.body.length ?? 0);
  for (let token = loc?.startToken ?? null; token; token = token.next) bytes += BYTES_PER_TOKEN;
  return bytes;
}

/** graphql-js quotes a whole bad value in each error about it, and gives the cause last. */
function shorten(error: GraphQLFormattedError): GraphQLFormattedError {
  const { message } = error;
  if (message.length <= MAX_MESSAGE_LENGTH) return error;
  const half = MAX_MESSAGE_LENGTH / 2;
  return { ...error, message: `${message.slice(0, half)} … ${message.slice(-half)}` };
}
