import { openFilter } from '../list/resolve-whitelist.js';
import type { Filter } from '../list/resolve-whitelist.js';
import { checkKeys } from '../model/check-keys.js';
import { within } from '../model/definition-error.js';
import type { Report } from '../model/definition-error.js';
import type { Entity } from '../model/entity.js';
import { resolvePath, resolveRelations, targetOf } from '../model/resolve-path.js';
import { DEFAULT_LIMITS } from '../request/limits.js';
import type { ListLimits } from '../request/limits.js';
import type { Violation } from '../request/reasons.js';
import type { QueryGroup } from '../request/types.js';
import { createChecker } from './checker.js';
import type { Condition } from './condition.js';
import { planGroup } from './plan-group.js';
import type { Vocabulary } from './plan-group.js';

export const NO_LIMITS = Object.fromEntries(
  Object.keys(DEFAULT_LIMITS).map((name) => [name, Infinity]),
) as unknown as ListLimits;

const filters = new WeakMap<Entity, Map<string, Filter>>();

/** A scope is planned for every request. Until the catalog is known, a column's type may still change. */
function filterOn(entity: Entity, name: string, report: Report): Filter | undefined {
  const known = filters.get(entity)?.get(name);
  if (known) return known;
  const path = resolvePath(entity, name, report);
  const filter = path && openFilter(path);
  if (filter && entity.database.catalog)
    filters.set(entity, (filters.get(entity) ?? new Map<string, Filter>()).set(name, filter));
  return filter;
}

/** An author's conditions may name any property path. */
function openVocabulary(entity: Entity): Vocabulary {
  let problem = '';
  const report: Report = (_, message) => (problem = message);
  return {
    field(name) {
      const filter = filterOn(entity, name, report);
      return filter ? { filter, ops: filter.ops } : problem;
    },
    relation(name) {
      const route = resolveRelations(entity, name, report);
      return route ? { route, vocabulary: openVocabulary(targetOf(entity, route)) } : problem;
    },
  };
}

/** A misspelt `filters` or `logic` would widen the group without a word. */
function checkForm(group: QueryGroup, report: Report): void {
  checkKeys(group, ['logic', 'filters', 'groups', 'not', 'relation', 'quantifier'], report);
  if (!['AND', 'OR'].includes(group.logic ?? 'AND')) report(['logic'], 'Expected AND or OR.');
  if (!['SOME', 'NONE', 'EVERY'].includes(group.quantifier ?? 'SOME'))
    report(['quantifier'], 'Expected SOME, NONE or EVERY.');
  group.groups?.forEach((inner, index) => {
    checkForm(inner, within(report, 'groups', index));
  });
}

/** Plans a group that an author wrote. Nothing in it is dropped: an empty value is a violation. */
export function planFixed(
  entity: Entity,
  group: QueryGroup,
  report: Report,
): { condition: Condition | undefined; violations: readonly Violation[] } {
  checkForm(group, report);
  const checker = createChecker({
    caller: undefined,
    limits: NO_LIMITS,
    timeZone: entity.timeZone,
    rejectsEmpty: true,
    takesEmptyLists: true,
  });
  const condition = planGroup(checker, group, openVocabulary(entity), []);
  return { condition, violations: checker.violations };
}
