import { GraphQLError } from 'graphql';
import type { MiddlewareFn, ResolverData } from 'type-graphql';
import { checkedQuery } from '../execute/checked-query.js';
import type { CheckedQuery } from '../execute/checked-query.js';
import { observerOf } from '../plan/events.js';
import type { ListObserver } from '../plan/events.js';
import { checkListAccess, planPage } from '../plan/plan-page.js';
import { QueryError } from '../request/query-error.js';
import { createSlot } from '../request/slot.js';
import type { BasePageRequest } from '../request/types.js';
import { openSession } from '../sql/run/open-session.js';
import { declaredListOf } from './bound-list.js';
import type { BoundList } from './bound-list.js';
import { accessOf, executionOf } from './execution.js';

const checked = createSlot<CheckedQuery>('checked query');

export function checkedQueryOf(data: ResolverData): CheckedQuery | undefined {
  return checked.get(data);
}

function check(
  bound: BoundList,
  { args, context, info }: ResolverData,
  observer?: ListObserver,
): ReturnType<typeof checkedQuery> {
  const { list, cursors, prepare } = bound;
  const reply = executionOf(context, info);
  const access = accessOf(reply, bound.callerOf);
  checkListAccess(list, access);
  const selection = bound.readSelection(info, access.caller);
  const request = (args.request ?? {}) as BasePageRequest;
  const plan = planPage({ list, request, selection, access, cursors, observer });
  return checkedQuery(plan, { access, cursors, prepare, reply, observer, openSession });
}

/** A driver's message can hold SQL and values, so only errors that were written for clients go out. */
function forClient(error: unknown): GraphQLError {
  if (error instanceof GraphQLError) return error;
  const internal = new GraphQLError('The list could not be read.', { extensions: { code: 'INTERNAL_SERVER_ERROR' } });
  return Object.defineProperty(internal, 'cause', { value: error });
}

/** Checks the request before the resolver runs, and tells the trace what became of it. */
export const listMiddleware: MiddlewareFn = async (data, next) => {
  const { fieldName, parentType } = data.info;
  const bound = declaredListOf(parentType.getFields()[fieldName])?.bound;
  if (!bound) throw new Error(`${fieldName} is a list, so its schema must come from buildListSchema, not buildSchema.`);
  const observer = observerOf(data.context)?.list(bound.list.name);
  try {
    const query = check(bound, data, observer);
    checked.set(data, query);
    const page: unknown = await next();
    observer?.ended({ records: query.recordsRead });
    return page;
  } catch (error) {
    observer?.ended(
      error instanceof QueryError && error.name !== 'AbortError' ? { refusal: error } : { failure: error },
    );
    throw forClient(error);
  }
};
