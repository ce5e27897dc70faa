import { GraphQLError, OperationTypeNode, getArgumentValues } from 'graphql';
import type { FieldNode, GraphQLResolveInfo } from 'graphql';
import type { MiddlewareFn } from 'type-graphql';
import { runPlan } from '../execute/checked-query.js';
import { createPageLoader, ownerKeyOf } from '../execute/child-pages.js';
import type { PageLoader } from '../execute/child-pages.js';
import { openSource } from '../execute/open-source.js';
import { observerOf } from '../plan/events.js';
import type { RequestOutline } from '../plan/events.js';
import { checkListAccess, planPage } from '../plan/plan-page.js';
import type { PagePlan } from '../plan/plan-page.js';
import { QueryError, refusal, violation } from '../request/query-error.js';
import { createSlot } from '../request/slot.js';
import type { BasePageRequest } from '../request/types.js';
import type { ListRecord } from '../sql/decode/decode-record.js';
import { openSession } from '../sql/run/open-session.js';
import { operationTransactions } from '../sql/run/operation-transaction.js';
import { authorizeList } from './authorize.js';
import { declaredListOf } from './bound-list.js';
import type { BoundList } from './bound-list.js';
import { checkedQueries } from './checked-slot.js';
import { accessOf, executionOf } from './execution.js';
import type { Execution, NestedPlan } from './execution.js';
import { reported } from './observed.js';
import { checkRelationCount } from './read-selection.js';
import type { FieldSelection } from './read-selection.js';
import type { Field, NestedList } from './record-type.js';

/** The record that a nested list is being resolved on, before an author's code gets the entity in its place. */
export const nestedOwners = createSlot<{ record: ListRecord; list: NestedList }>('owner');

function loaderFor(
  bound: BoundList,
  plan: PagePlan,
  outline: RequestOutline | undefined,
  info: GraphQLResolveInfo,
  execution: Execution,
): PageLoader {
  const { list, cursors, prepare, callerOf } = bound;
  const usesPrimary = info.operation.operation === OperationTypeNode.MUTATION;
  return createPageLoader(async (reading) => {
    const observer = observerOf(execution.context)?.list(list.name);
    if (outline) observer?.checked(outline);
    try {
      const setting = {
        access: accessOf(execution, callerOf),
        cursors,
        prepare,
        usesPrimary,
        reply: execution,
        observer,
        openSession: operationTransactions.get(execution.context)?.openSession ?? openSession,
      };
      const { pages, records } = await runPlan(plan, setting, reading);
      observer?.ended({ records });
      return pages;
    } catch (error) {
      throw reported(error, observer, list);
    }
  });
}

export function planNested(bound: BoundList, field: Field, info: GraphQLResolveInfo, execution: Execution): NestedPlan {
  const { fieldNodes: nodes, variableValues } = info;
  const [node] = nodes as [(typeof nodes)[number]];
  const known = (execution.nestedPlans ??= new Map<typeof node, NestedPlan[]>()).get(node) ?? [];
  const same = known.find(
    (each) =>
      each.plan.list === bound.list &&
      each.nodes.length === nodes.length &&
      each.nodes.every((other, index) => other === nodes[index]),
  );
  if (same) return same;

  const { list, cursors } = bound;
  const access = accessOf(execution, bound.callerOf);
  checkListAccess(list, access);
  const selection = bound.readSelection(info, access.caller);
  const request = (getArgumentValues(field as never, node, variableValues).request ?? {}) as BasePageRequest;
  let outline: RequestOutline | undefined;
  const plan = planPage({
    list,
    request,
    selection,
    access,
    cursors,
    observer: { checked: (each) => (outline = each) },
  });
  const nested = {
    nodes,
    plan,
    load: loaderFor(bound, plan, outline, info, execution),
    ...checkNestedLists(selection, plan, info, execution),
  };
  execution.nestedPlans.set(node, [...known, nested]);
  return nested;
}

/** The outer list's field reports a nested request's refusal, so that must say which request it is about. */
function withinChild<Result>([node]: readonly FieldNode[], check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof QueryError) || error.violations.length === 0 || !node) throw error;
    const key = (node.alias ?? node.name).value;
    const placed = error.violations.map((each) => ({ ...each, childPath: [key, ...(each.childPath ?? [])] }));
    throw new QueryError(error.code, error.message, placed);
  }
}

/** Checks the requests of the lists under a field before any SQL runs. They count toward the limits of its own. */
export function checkNestedLists(
  selection: FieldSelection,
  { list, conditionCount: own = 0 }: Pick<PagePlan, 'list' | 'conditionCount'>,
  info: GraphQLResolveInfo,
  execution: Execution,
): Pick<NestedPlan, 'conditionCount' | 'relationCount'> {
  let { relationCount } = selection;
  let conditionCount = own;
  for (const {
    list: { bound, field },
    nodes,
  } of selection.nested) {
    const inner = withinChild(nodes, () =>
      planNested(bound, field, { ...info, fieldNodes: nodes, returnType: field.type }, execution),
    );
    checkRelationCount((relationCount += inner.relationCount + 1));
    if ((conditionCount += inner.conditionCount) <= list.limits.querySize) continue;
    const message = `A request may have at most ${list.limits.querySize} conditions and groups, those of its nested requests included.`;
    throw refusal(violation('query.size', ['query'], message));
  }
  return { conditionCount, relationCount };
}

/** Gives the resolver a query whose pages are read together with those of the other owners. */
export const nestedListMiddleware: MiddlewareFn = async (data, next) => {
  const { context, info } = data;
  const field = info.parentType.getFields()[info.fieldName] as Field;
  const bound = declaredListOf(field as never)?.bound;
  if (!bound)
    throw new Error(`${field.name} is a list, so its schema must come from buildListSchema, not buildSchema.`);
  const fail = (error: unknown): GraphQLError =>
    reported(error, observerOf(context)?.list(bound.list.name), bound.list);
  let load: PageLoader;
  try {
    const execution = executionOf(context, info);
    // Under another list, that one has asked already.
    if (bound.authorization && !execution.nestedPlans?.has(info.fieldNodes[0] as FieldNode))
      await authorizeList(bound, data);
    ({ load } = planNested(bound, field, info, execution));
  } catch (error) {
    throw fail(error);
  }

  checkedQueries.set(data, {
    async page(source, options) {
      const { em, chosenKeys } = await openSource(source, bound.list);
      const { record, list } = nestedOwners.get(info) ?? {};
      const via = chosenKeys === undefined || list?.isNamed ? list?.relation : undefined;
      if (list && !via && chosenKeys === undefined) {
        throw new TypeError(
          `No single relation ties ${bound.list.name} to its owner. Give @ListQuery the "relation", or page a QueryBuilder.`,
        );
      }
      return load({ em, chosenKeys, via, signal: options?.signal }, via && record ? ownerKeyOf(record, via) : []);
    },
  });
  try {
    return (await next()) as unknown;
  } catch (error) {
    // A page that could not be read has been told already, once for all its owners.
    throw error instanceof GraphQLError ? error : fail(error);
  }
};
