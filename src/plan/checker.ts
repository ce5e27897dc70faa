import type { Caller } from '../model/type-options.js';
import { MAX_VIOLATIONS } from '../request/limits.js';
import type { ListLimits } from '../request/limits.js';
import { refusal, violation } from '../request/query-error.js';
import type { InputPath, QueryErrorReason, Violation } from '../request/reasons.js';

/** What is known and what has been found while one request is checked. */
export interface Checker {
  readonly caller: Caller | undefined;
  readonly limits: ListLimits;
  readonly timeZone: string;
  /** The zone of `timestamp` columns, where a request has another of its own. */
  readonly storedZone?: string;
  readonly rejectsEmpty: boolean;
  /** In an author's condition an empty list is data, such as a user's departments, and no mistake. */
  readonly takesEmptyLists: boolean;
  readonly violations: Violation[];
  readonly outline: {
    filterCount: number;
    droppedCount: number;
    orderCount: number;
    unpaged: boolean;
    readonly filterFields: Set<string>;
    readonly filterOps: Set<string>;
    readonly orderColumns: Set<string>;
    readonly orderDirections: Set<string>;
  };
  /** Conditions and groups met so far. */
  size: number;
}

export function createOutline(): Checker['outline'] {
  return {
    filterCount: 0,
    droppedCount: 0,
    orderCount: 0,
    unpaged: false,
    filterFields: new Set<string>(),
    filterOps: new Set<string>(),
    orderColumns: new Set<string>(),
    orderDirections: new Set<string>(),
  };
}

export function createChecker(settings: Omit<Checker, 'violations' | 'outline' | 'size'>): Checker {
  const { caller, limits, timeZone, storedZone, rejectsEmpty, takesEmptyLists } = settings;
  const outline = createOutline();
  return { caller, limits, timeZone, storedZone, rejectsEmpty, takesEmptyLists, violations: [], outline, size: 0 };
}

export function refuse(
  checker: Checker,
  reason: QueryErrorReason,
  at: InputPath,
  message: string,
  data?: string,
): void {
  if (!isFull(checker)) checker.violations.push(violation(reason, at, message, data));
}

export function isFull(checker: Checker): boolean {
  return checker.violations.length >= MAX_VIOLATIONS;
}

/** Returns the items, or none after refusing them as too many. */
export function atMost<T>(
  checker: Checker,
  items: readonly T[] | null | undefined,
  most: number,
  reason: QueryErrorReason,
  at: InputPath,
): readonly T[] {
  if (!items || items.length <= most) return items ?? [];
  refuse(checker, reason, at, `"${at.at(-1) ?? ''}" has ${items.length} items; at most ${most} are allowed.`);
  return [];
}

export function throwIfRefused(checker: Checker): void {
  const [first, ...others] = checker.violations;
  if (first) throw refusal(first, ...others);
}
