import type { Entity } from '../../model/entity.js';
import type { Caller } from '../../model/type-options.js';
import { MAX_VIOLATIONS } from '../../request/limits.js';
import { ofWrite, refusal } from '../../request/query-error.js';
import type { Violation } from '../../request/reasons.js';
import { createOutline } from '../checker.js';
import type { Checker } from '../checker.js';
import { NO_LIMITS } from '../plan-fixed.js';

export interface WriteChecker extends Checker {
  /** With no database to ask, an entity's declared lengths count. */
  readonly isOffline: boolean;
  rows: number;
  links: number;
}

// Only conditions and orders are outlined, and a checker is made for each value of a batch.
const UNUSED_OUTLINE = createOutline();

/** Written values are bounded by their columns, not by a list's limits. */
export function createWriteChecker({ timeZone }: Entity, caller: Caller | undefined, isOffline = false): WriteChecker {
  return {
    caller,
    limits: NO_LIMITS,
    timeZone,
    rejectsEmpty: true,
    takesEmptyLists: false,
    violations: [],
    outline: UNUSED_OUTLINE,
    size: 0,
    isOffline,
    rows: 0,
    links: 0,
  };
}

export function throwViolations(violations: readonly Violation[]): void {
  const [first, ...others] = violations.slice(0, MAX_VIOLATIONS).map(ofWrite);
  if (first) throw refusal(first, ...others);
}
