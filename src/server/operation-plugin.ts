import { HeaderMap } from '@apollo/server';
import type { ApolloServerPlugin, GraphQLRequestListener } from '@apollo/server';
import { OperationTypeNode } from 'graphql';
import type { FormattedExecutionResult, GraphQLSchema } from 'graphql';
import { asWriteFault } from '../execute/write/write-faults.js';
import { causeOf } from '../plan/events.js';
import type { Incident } from '../plan/events.js';
import { compileOperations } from '../reply/compile-operation.js';
import type { Operation } from '../reply/compile-operation.js';
import { QueryError } from '../request/query-error.js';
import { OperationTransaction, operationTransactions } from '../sql/run/operation-transaction.js';
import { describeError } from '../trace/describe-error.js';
import { INTERNAL } from '../trace/reply-errors.js';
import type { TraceLogger } from '../trace/trace-options.js';
import type { RequestContext } from './application.js';

/** Commits the fields of a mutation together, if its whole reply has no error. */
async function settle(
  transaction: OperationTransaction,
  result: FormattedExecutionResult | undefined,
  logger: TraceLogger,
): Promise<void> {
  if (!transaction.hasBegun) return;
  if (!result || result.errors?.length) {
    // No field's data may suggest that its write was stored.
    if (result) result.data = null;
    await transaction.rollback();
    return;
  }
  try {
    await transaction.commit();
  } catch (error) {
    const fault = asWriteFault(error, { at: [] }, [...transaction.types]);
    const isKnown = fault instanceof QueryError;
    logger.warn(
      isKnown ? { code: fault.code, cause: causeOf(fault) } : { error: describeError(error) },
      'commit failed',
    );
    result.data = null;
    result.errors = [isKnown ? fault.toJSON() : { message: 'The commit failed.', extensions: { code: INTERNAL } }];
  }
}

/** Answers an operation from its compiled form where it can, and gives each mutation one transaction. */
export function operationPlugin(schema: GraphQLSchema, logger: TraceLogger): ApolloServerPlugin<RequestContext> {
  const runCompiled = compileOperations(schema);
  const onIncident = ({ cause }: Incident): void => logger.warn({ cause }, 'cancel request failed');
  const listener: GraphQLRequestListener<RequestContext> = {
    async responseForOperation(request) {
      const { contextValue } = request;
      // There is no operation if the request names one that the document lacks.
      const isMutation = (request as Operation).operation?.operation === OperationTypeNode.MUTATION;
      const transaction = isMutation && new OperationTransaction({ signal: contextValue.signal, onIncident });
      if (transaction) operationTransactions.set(contextValue, transaction);
      const data = await runCompiled(request);
      if (!data) return null;
      const singleResult = { data };
      if (transaction) await settle(transaction, singleResult, logger);
      return { http: { headers: new HeaderMap() }, body: { kind: 'single', singleResult } };
    },
    async executionDidStart({ contextValue, response }) {
      const transaction = operationTransactions.get(contextValue);
      return (
        transaction && {
          executionDidEnd: (crash) =>
            settle(
              transaction,
              !crash && response.body?.kind === 'single' ? response.body.singleResult : undefined,
              logger,
            ),
        }
      );
    },
  };
  return { requestDidStart: async () => listener };
}
