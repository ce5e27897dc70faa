import type { GraphQLError, GraphQLFormattedError, OperationDefinitionNode } from 'graphql';
import { observeOperation, observerOf } from '../plan/events.js';
import { beginHolding } from '../reply/hold-records.js';
import type { Executing, Host } from '../reply/hold-records.js';
import { whenAnswered } from '../reply/when-answered.js';
import type { ApolloRequest, ServerPlugin } from '../request/server-plugin.js';
import { heldReports } from './held-reports.js';
import { OperationTrace } from './operation-trace.js';
import { codeOf, internalError, withoutStack } from './reply-errors.js';
import type { TraceSettings } from './trace-options.js';

interface Result {
  readonly data?: unknown;
  errors?: readonly GraphQLFormattedError[];
}

interface Answered {
  readonly operation?: OperationDefinitionNode;
  readonly errors?: readonly GraphQLError[];
  readonly response: {
    readonly http: { readonly status?: number };
    readonly body: { kind: 'single'; singleResult: Result } | { kind: 'incremental'; initialResult: Result };
  };
}

function finish(trace: OperationTrace, { operation, errors, response: { body, http } }: Answered): void {
  const result = body.kind === 'single' ? body.singleResult : body.initialResult;
  result.errors &&= result.errors.map((shown, index) => {
    const code = codeOf(shown, errors?.[index], http.status);
    const verdict = trace.review(code, errors?.[index]);
    if (verdict === 'hide') return internalError(trace.traceId, shown);
    return verdict === 'show' ? withoutStack(shown, code) : shown;
  });
  trace.named(operation?.operation);
  trace.end();
}

export function apolloHooks(
  settings: TraceSettings,
): Pick<ServerPlugin, 'requestDidStart' | 'unexpectedErrorProcessingRequest'> {
  const host: Host = { listensToFields: false };
  const executionDidStart = async (request: Executing & Answered): Promise<void> =>
    whenAnswered(request.response, beginHolding(request, host));
  return {
    async requestDidStart({ request, contextValue }: ApolloRequest) {
      const trace = new OperationTrace(
        settings,
        request.http?.headers.get('traceparent'),
        heldReports.get(contextValue),
      );
      observeOperation(contextValue, trace);
      return { executionDidStart, willSendResponse: async (answered: Answered) => finish(trace, answered) };
    },
    async unexpectedErrorProcessingRequest({ requestContext, error }: { requestContext: ApolloRequest; error: Error }) {
      const trace = observerOf(requestContext.contextValue);
      if (trace instanceof OperationTrace) trace.crashed(error);
    },
  };
}
