import { GraphQLError, getOperationAST } from 'graphql';
import type { ExecutionResult } from 'graphql';
import { observeOperation } from '../plan/events.js';
import type { EnvelopExecution, ServerPlugin } from '../request/server-plugin.js';
import { createSlot } from '../request/slot.js';
import { OperationTrace } from './operation-trace.js';
import { INTERNAL, internalError } from './reply-errors.js';
import type { TraceSettings } from './trace-options.js';

type Outcome = ExecutionResult | AsyncIterable<ExecutionResult>;
type ParamsHandler = (event: { context: object; request: Request }) => Outcome | Promise<Outcome>;

interface Params {
  readonly paramsHandler: ParamsHandler;
  /** Older versions of Yoga lack it, and are traced as plain Envelop is. */
  readonly setParamsHandler?: (handler: ParamsHandler) => void;
}

interface Executed<Result> {
  readonly result: Result;
  readonly setResult: (result: ExecutionResult) => void;
}

/** A trace that Yoga's request has opened, until the execution takes it over. */
const waiting = createSlot<OperationTrace | undefined>('waiting trace');

/** On Envelop, a GraphQLError is written for clients whether or not it has a code. */
function isForClients(error: unknown): boolean {
  return error instanceof GraphQLError && (!error.originalError || isForClients(error.originalError));
}

function codeOf(error: GraphQLError): unknown {
  if (!isForClients(error)) return INTERNAL;
  return error.extensions.code ?? (error.path ? 'OTHER' : 'BAD_USER_INPUT');
}

function reviewed(trace: OperationTrace, result: ExecutionResult): ExecutionResult {
  if (!result.errors) return result;
  const errors = result.errors.map((error) => {
    const verdict = trace.review(codeOf(error), error);
    if (verdict !== 'hide') return error;
    const { message, extensions } = internalError(trace.traceId);
    const http = error.path ? undefined : { status: 500 };
    return new GraphQLError(message, {
      nodes: error.nodes,
      path: error.path,
      extensions: { ...extensions, ...(http && { http }) },
    });
  });
  return { ...result, errors };
}

/** Traces what Yoga ends before the execution: a document that it refuses, or a context that fails. */
function traced(handle: ParamsHandler, settings: TraceSettings): ParamsHandler {
  return async (event) => {
    const { context, request } = event;
    const trace = new OperationTrace(settings, request.headers.get('traceparent') ?? undefined);
    waiting.set(context, trace);
    try {
      const outcome = await handle(event);
      return waiting.get(context) && !(Symbol.asyncIterator in outcome) ? reviewed(trace, outcome) : outcome;
    } finally {
      if (waiting.get(context)) trace.end();
      waiting.set(context, undefined);
    }
  };
}

export function envelopHooks(settings: TraceSettings): Pick<ServerPlugin, 'onParams' | 'onExecute'> {
  return {
    onParams({ paramsHandler, setParamsHandler }: Params) {
      setParamsHandler?.(traced(paramsHandler, settings));
    },
    onExecute({ args: { contextValue, document, operationName } }: EnvelopExecution) {
      const opened = waiting.get(contextValue);
      const { request } = contextValue as { request?: { headers?: Partial<Headers> } };
      const trace = opened ?? new OperationTrace(settings, request?.headers?.get?.('traceparent') ?? undefined);
      observeOperation(contextValue, trace);
      trace.named(getOperationAST(document, operationName)?.operation);
      const onNext = ({ result, setResult }: Executed<ExecutionResult>): void => setResult(reviewed(trace, result));
      return {
        // Before the server's own masking, which would leave nothing to tell the errors apart by.
        onExecuteDone({ result, setResult }: Executed<Outcome>) {
          waiting.set(contextValue, undefined);
          if (Symbol.asyncIterator in result) return { onNext, onEnd: () => trace.end() };
          onNext({ result, setResult });
          trace.end();
          return undefined;
        },
      };
    },
  };
}
