import { Extensions, Mutation, UseMiddleware, createParameterDecorator } from 'type-graphql';
import type { MiddlewareFn, ResolverData } from 'type-graphql';
import { checkedWrite } from '../execute/write/checked-write.js';
import type { CheckedWrite } from '../execute/write/checked-write.js';
import { HIDDEN_RECORD } from '../execute/write/read-records.js';
import type { List } from '../list/define-list.js';
import { observerOf } from '../plan/events.js';
import { closeSelection, openSelection } from '../plan/open-selection.js';
import { checkWriteAccess, planWrite } from '../plan/write/plan-write.js';
import { createSlot } from '../request/slot.js';
import { operationTransactions } from '../sql/run/operation-transaction.js';
import { authorizeWrite } from './authorize.js';
import { recordFieldOf } from './bound-list.js';
import { exactArguments } from './exact-arguments.js';
import { accessOf, executionOf } from './execution.js';
import { checkNestedLists } from './nested-lists.js';
import { reported } from './observed.js';

const checked = createSlot<CheckedWrite>('checked write');
let declarations = 0;

/** Checks the write before the resolver runs, and tells the trace what became of it. */
const writeMiddleware: MiddlewareFn = async (data, next) => {
  const { context, info } = data;
  const { bound, write, readSelection } = recordFieldOf(info.parentType.getFields()[info.fieldName]) ?? {};
  if (!bound || !write || !readSelection)
    throw new Error('A schema with @ListWrite must come from buildListSchema, not buildSchema.');
  const observer = observerOf(context)?.write(bound.list.name, info.fieldName);
  try {
    const reply = executionOf(context, info);
    const access = accessOf(reply, bound.callerOf);
    checkWriteAccess(write, info.fieldName, access);
    if (bound.authorization) await authorizeWrite(bound, write, data);
    const selection =
      write.atMost === undefined
        ? readSelection(info, access.caller).record
        : closeSelection(openSelection(bound.list.entity));
    if (write.atMost === undefined) checkNestedLists(readSelection(info, access.caller), bound, info, reply);
    const args = exactArguments(data.args, info);
    const pending = checkedWrite(() => planWrite({ write, args, selection, access, observer }), args, {
      access,
      prepare: bound.prepare,
      reply,
      observer,
      transaction: operationTransactions.get(context),
      isLast: info.operation.selectionSet.selections.at(-1) === info.fieldNodes[0],
    });
    checked.set(data, pending);
    const result: unknown = await next();
    observer?.ended(pending.outcome);
    if (!write.named) return result;
    const shown = (record: unknown): unknown => (record === HIDDEN_RECORD ? null : record);
    return Array.isArray(result) ? result.map(shown) : shown(result);
  } catch (error) {
    throw reported(error, observer, bound.list, info.fieldName);
  }
};

/**
 * Makes a resolver method serve every mutation of a list's `writes`. The method's first parameter is the
 * `CheckedWrite`; it is not called for a write that the list refuses.
 */
export function ListWrite<T extends object>(list: List<T>): MethodDecorator {
  return (prototype, method, descriptor) => {
    createParameterDecorator((data: ResolverData) => checked.get(data))(prototype, method, 0);
    UseMiddleware(writeMiddleware)(prototype, method, descriptor);
    Extensions({ querygateWrites: list })(prototype, method, descriptor);
    // `buildListSchema` puts the real mutations in its place, once it knows the types of their inputs.
    Mutation(() => Boolean, { name: `querygateWrites${++declarations}` })(prototype, method, descriptor);
  };
}
