import type { ApolloServerPlugin, GraphQLRequestContext, GraphQLRequestExecutionListener } from '@apollo/server';
import type { EntityManager } from '@mikro-orm/postgresql';
import { OperationTypeNode } from 'graphql';
import { markAllOrNothing } from '../execute/write/checked-write.js';
import { asWriteFault } from '../execute/write/write-faults.js';
import { causeOf } from '../plan/events.js';
import type { Incident } from '../plan/events.js';
import { DEFAULT_TIMEOUT_MS } from '../request/limits.js';
import { QueryError, writeRefusal } from '../request/query-error.js';
import { beginTransaction } from '../sql/run/transaction.js';
import type { Transaction } from '../sql/run/transaction.js';
import { describeError } from '../trace/describe-error.js';
import { INTERNAL } from '../trace/reply-errors.js';
import type { TraceLogger } from '../trace/trace-options.js';
import type { RequestContext } from './application.js';

function watch(
  { contextValue, response }: GraphQLRequestContext<RequestContext>,
  logger: TraceLogger,
): GraphQLRequestExecutionListener<RequestContext> {
  let open: { database: object; transaction: Promise<Transaction> } | undefined;

  contextValue.transactionOn = async (em: EntityManager, timeoutMs = DEFAULT_TIMEOUT_MS) => {
    const onIncident = ({ cause }: Incident): void => logger.warn({ cause }, 'cancel request failed');
    open ??= {
      database: em.config,
      transaction: beginTransaction(em, { timeoutMs, prepare: false, signal: contextValue.signal, onIncident }),
    };
    if (open.database !== em.config) {
      throw writeRefusal(
        'database.second',
        [],
        'One operation cannot write to two databases, since they could not commit together.',
      );
    }
    const transaction = await open.transaction;
    markAllOrNothing(transaction.em);
    return transaction.em;
  };

  return {
    async executionDidEnd(crash) {
      const transaction = await open?.transaction.catch(() => undefined);
      const result = !crash && response.body?.kind === 'single' ? response.body.singleResult : undefined;
      if (!transaction) return;
      if (!result || result.errors?.length) {
        // No field's data may suggest that its write was stored.
        if (result) result.data = null;
        await transaction.rollback();
        return;
      }
      try {
        await transaction.commit();
      } catch (error) {
        const fault = asWriteFault(error);
        const isKnown = fault instanceof QueryError;
        logger.warn(
          isKnown ? { code: fault.code, cause: causeOf(fault) } : { error: describeError(error) },
          'commit failed',
        );
        result.data = null;
        result.errors = [isKnown ? fault.toJSON() : { message: 'The commit failed.', extensions: { code: INTERNAL } }];
      }
    },
  };
}

/** Commits the fields of a mutation together, once its whole reply is known to have no error. */
export function transactionPlugin(logger: TraceLogger): ApolloServerPlugin<RequestContext> {
  const listener: Awaited<ReturnType<NonNullable<ApolloServerPlugin<RequestContext>['requestDidStart']>>> = {
    executionDidStart: async (request) =>
      request.operation.operation === OperationTypeNode.MUTATION ? watch(request, logger) : undefined,
  };
  return { requestDidStart: async () => listener };
}
