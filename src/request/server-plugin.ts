import type { ExecutionArgs, ExecutionResult } from 'graphql';

// These name no server's types, so an application needs only its own, whichever way it imports them.

/** A plugin of Apollo Server, and of GraphQL Yoga or any other server on Envelop. Each calls only its own hooks. */
export interface ServerPlugin {
  requestDidStart(request: object): Promise<object | undefined>;
  unexpectedErrorProcessingRequest?(event: object): Promise<void>;
  onParams?(event: object): void;
  onParse?(event: object): void;
  onExecute(event: object): object | undefined;
  onSubscribe?(event: object): undefined;
}

export interface ApolloRequest {
  readonly contextValue: object;
  readonly request: {
    query?: string;
    operationName?: string;
    variables?: Record<string, unknown>;
    extensions?: Record<string, unknown>;
    readonly http?: { readonly headers: ReadonlyMap<string, string> };
  };
}

export interface EnvelopExecution {
  readonly args: ExecutionArgs & { readonly contextValue: object };
  readonly setResultAndStopExecution: (result: ExecutionResult) => void;
}
