import type { GraphQLFieldResolver } from 'graphql';
import type { MiddlewareFn, ResolverData } from 'type-graphql';
import { checkedQuery } from '../execute/checked-query.js';
import type { CheckedQuery } from '../execute/checked-query.js';
import { observerOf } from '../plan/events.js';
import type { ListObserver } from '../plan/events.js';
import { checkListAccess, planPage } from '../plan/plan-page.js';
import { planRecord } from '../plan/plan-record.js';
import type { BasePageRequest } from '../request/types.js';
import { openSession } from '../sql/run/open-session.js';
import { authorizeList } from './authorize.js';
import { declaredListOf, recordFieldOf } from './bound-list.js';
import type { BoundList, BoundRecordField } from './bound-list.js';
import { checkedQueries } from './checked-slot.js';
import { exactArguments } from './exact-arguments.js';
import { accessOf, executionOf } from './execution.js';
import { checkNestedLists } from './nested-lists.js';
import { reported } from './observed.js';

function check(
  bound: BoundList,
  record: BoundRecordField | undefined,
  { args, context, info }: ResolverData,
  observer?: ListObserver,
): ReturnType<typeof checkedQuery> {
  const { list, cursors, prepare } = bound;
  const reply = executionOf(context, info);
  const access = accessOf(reply, bound.callerOf);
  checkListAccess(list, access);
  const selection = (record ?? bound).readSelection(info, access.caller);
  const request = (args.request ?? {}) as BasePageRequest;
  const plan = record
    ? planRecord(list, record.key, exactArguments(args, info).key, selection, access)
    : planPage({ list, request, selection, access, cursors, observer });
  checkNestedLists(selection, plan, info, reply);
  return checkedQuery(plan, { access, cursors, prepare, reply, observer, openSession });
}

/** Checks the request before the resolver runs, and tells the trace what became of it. */
export const listMiddleware: MiddlewareFn = async (data, next) => {
  const { fieldName, parentType } = data.info;
  const field = parentType.getFields()[fieldName];
  const record = recordFieldOf(field);
  const bound = record?.bound ?? declaredListOf(field)?.bound;
  if (!bound) throw new Error(`${fieldName} is a list, so its schema must come from buildListSchema, not buildSchema.`);
  const observer = observerOf(data.context)?.list(bound.list.name);
  try {
    if (bound.authorization) await authorizeList(bound, data);
    const query = check(bound, record, data, observer);
    checkedQueries.set(data, query);
    const page: unknown = await next();
    observer?.ended({ records: query.recordsRead });
    return page;
  } catch (error) {
    throw reported(error, observer, bound.list);
  }
};

/** For a list with no other middleware or arguments. TypeGraphQL would make class instances of its request, for nobody. */
export function directResolver<T extends object, Context extends object>(
  read: (query: CheckedQuery<T>, context: Context) => Promise<unknown>,
): GraphQLFieldResolver<unknown, Context> {
  return (root, args: ResolverData['args'], context, info) => {
    const data = { root, args, context, info };
    return listMiddleware(data, () => read(checkedQueries.get(data) as CheckedQuery<T>, context));
  };
}
