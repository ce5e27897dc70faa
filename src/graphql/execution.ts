import type DataLoader from 'dataloader';
import type { FieldNode, GraphQLResolveInfo } from 'graphql';
import type { PageLoader } from '../execute/child-pages.js';
import type { Dictionary } from '../execute/dictionary.js';
import { ReplySize } from '../execute/reply-size.js';
import type { Column, Guard } from '../model/entity.js';
import type { Caller } from '../model/type-options.js';
import { createAccess } from '../plan/access.js';
import type { Access } from '../plan/access.js';
import type { PagePlan } from '../plan/plan-page.js';
import { replyByteLimits } from '../request/reply-bytes.js';
import { createSlot } from '../request/slot.js';
import type { ConvertedValue } from '../values/converter.js';

export type CallerOf = (context: object) => Caller | null | undefined;

/** The request of a list that is a field of another type. It is checked once, however many owners it has. */
export interface NestedPlan {
  readonly nodes: readonly FieldNode[];
  readonly plan: PagePlan;
  readonly load: PageLoader;
  /** With those of the lists under it. */
  readonly conditionCount: number;
  readonly relationCount: number;
}

/** What the fields of one GraphQL execution share. */
export interface Execution {
  readonly context: object;
  records: number;
  size?: ReplySize;
  access?: Access;
  /** What the `authChecker` has been asked, and what it has allowed. */
  verdicts?: { readonly asked: Map<Guard, Promise<void>>; readonly passed: Set<Guard> };
  /** By the first of their nodes. */
  nestedPlans?: Map<FieldNode, NestedPlan[]>;
  dictionaries?: Map<Column, Promise<Dictionary>>;
  labelLoaders?: Map<Column, DataLoader<ConvertedValue, string | null>>;
}

const executions = createSlot<Execution>('execution');

export function executionOf(context: object, info: GraphQLResolveInfo): Execution {
  // An application may reuse its context, but the coerced variables are new for every execution.
  let execution = executions.get(info.variableValues);
  if (!execution) {
    execution = { context, records: 0, size: new ReplySize(replyByteLimits.get(context)) };
    executions.set(info.variableValues, execution);
  }
  return execution;
}

export function accessOf(execution: Execution, callerOf: CallerOf | undefined): Access {
  if (execution.access) return execution.access;
  const caller = callerOf?.(execution.context) ?? undefined;
  // A promise would pass for a caller, and so for a valid token.
  if (caller instanceof Promise)
    throw new TypeError('`caller` returned a promise. Verify the token when making the context.');
  return (execution.access = createAccess(caller, execution.context));
}
