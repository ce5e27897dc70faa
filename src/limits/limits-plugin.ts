import { GraphQLError, parse } from 'graphql';
import type { Source } from 'graphql';
// Not the main entry: Apollo requires that file, and jest cannot both import and require one module.
import { LRUCache } from 'lru-cache/raw';
import { replyByteLimits } from '../request/reply-bytes.js';
import type { ApolloRequest, EnvelopExecution, ServerPlugin } from '../request/server-plugin.js';
import type { Breach } from './breach.js';
import { checkSelections } from './check-selections.js';
import { checkText } from './check-text.js';
import { checkPersistedQuery, checkVariables } from './check-json.js';
import { resolveLimits } from './request-limits.js';
import type { LimitsOptions, RequestLimits } from './request-limits.js';

const CACHED_DOCUMENTS = 2000;
const CACHED_CHARACTERS = 2_000_000;

function refusalOf({ message, extensions }: Breach): GraphQLError {
  return new GraphQLError(message, { extensions: { ...extensions, http: { status: 400 } } });
}

/**
 * Refuses, with HTTP 400, a request that would be costly to parse, validate or execute, before any of the three. For
 * Apollo Server and Yoga.
 */
export function limitsPlugin(options: LimitsOptions = {}): ServerPlugin {
  const limits = resolveLimits(options);
  const verdicts = new LRUCache<string, Breach | false>({
    max: CACHED_DOCUMENTS,
    maxSize: CACHED_CHARACTERS,
    maxEntrySize: CACHED_CHARACTERS / 20,
    sizeCalculation: (_verdict, text) => text.length,
  });

  function verdictOn(text: string): Breach | false {
    let verdict = verdicts.get(text);
    if (verdict === undefined) verdicts.set(text, (verdict = checkDocument(text, limits) ?? false));
    return verdict;
  }

  function limitReply(context: unknown): void {
    if (options.replyBytes !== undefined) replyByteLimits.set(context as object, limits.replyBytes);
  }

  function checkExecution({ args, setResultAndStopExecution }: EnvelopExecution): undefined {
    limitReply(args.contextValue);
    const breach = checkVariables(args.variableValues, limits.nesting);
    if (breach) setResultAndStopExecution({ errors: [refusalOf(breach)] });
  }

  return {
    onParse({ params: { source } }: { params: { source: string | Source } }) {
      const text = typeof source === 'string' ? source : source.body;
      const breach = text && verdictOn(text);
      if (breach) throw refusalOf(breach);
    },
    onExecute: checkExecution,
    onSubscribe: checkExecution,
    async requestDidStart({ request, contextValue }: ApolloRequest) {
      limitReply(contextValue);
      // A request with only a hash has no text to check: Apollo persists a document only after it passed here.
      const breach =
        (request.query && verdictOn(request.query)) ||
        checkVariables(request.variables, limits.nesting) ||
        checkPersistedQuery(request.extensions?.persistedQuery);
      if (!breach) return undefined;

      // Apollo answers a throw from any hook before didResolveOperation with a bare 500, and parses and validates
      // before that hook. So it gets a harmless document to work on until the refusal can be thrown.
      request.query = '{ __typename }';
      request.operationName = undefined;
      request.variables = undefined;
      request.extensions = { ...request.extensions, persistedQuery: undefined };
      return {
        async didResolveOperation() {
          throw refusalOf(breach);
        },
      };
    },
  };
}

function checkDocument(text: string, limits: RequestLimits): Breach | undefined {
  try {
    return checkText(text, limits) ?? checkSelections(parse(text, { noLocation: true }), limits);
  } catch (error) {
    // The server's parser stops at the same place, or sooner, and reports it in the usual way.
    if (error instanceof GraphQLError) return undefined;
    throw error;
  }
}
