import { NEVER, combine } from '../plan/condition.js';
import type { Condition, Subquery } from '../plan/condition.js';

// Rewrites the subqueries of a rule, so that PostgreSQL finds a good plan.

/** What stands for each subquery in the statements of a page, now that its keys have been read. */
export type FoundKeys = Map<Subquery, Condition>;

type Replace = (subquery: Subquery, isNested: boolean) => Condition;

/** Replaces the subqueries that may find few keys. It leaves those under `not`, where a key that is missed would help. */
function mapFew(condition: Condition, replace: Replace, isNested = false): Condition {
  if (condition.kind === 'and' || condition.kind === 'or') {
    const parts = condition.parts.map((part) => mapFew(part, replace, isNested));
    if (parts.every((part, index) => part === condition.parts[index])) return condition;
    return condition.kind === 'and' && parts.includes(NEVER) ? NEVER : combine(condition.kind, parts);
  }
  if (condition.kind !== 'exists' && condition.kind !== 'tree') return condition;
  if (condition.isFew || condition.mayBeFew) return replace(condition, isNested);
  if (condition.kind === 'tree') return condition;
  const where = mapFew(condition.where, replace, true);
  return where === condition.where ? condition : where === NEVER ? NEVER : { ...condition, where };
}

/** The subqueries that `narrowed` can replace. A nested one is about a related row. */
export function fewIn(condition: Condition): { subquery: Subquery; isNested: boolean }[] {
  const found: ReturnType<typeof fewIn> = [];
  mapFew(condition, (subquery, isNested) => {
    found.push({ subquery, isNested });
    return subquery;
  });
  return found;
}

/** For rows that are found by something other than this condition. */
export function asTest(condition: Condition, tests: Subquery['tests']): Condition {
  return mapFew(condition, (subquery, isNested) => ({ ...subquery, tests: isNested ? 'inLoop' : tests }));
}

/** Where some keys were too many to list, that helps only a page. A count does better to look them all up. */
export function narrowed(condition: Condition, foundKeys: FoundKeys, isPaged: boolean): Condition {
  if (!isPaged && [...foundKeys.values()].some(({ kind }) => kind === 'exists' || kind === 'tree')) return condition;
  return mapFew(condition, (subquery) => foundKeys.get(subquery) ?? subquery);
}
