import type { ResolvedList } from '../list/resolve-list.js';
import { openFilter } from '../list/resolve-whitelist.js';
import { within } from '../model/definition-error.js';
import type { Report } from '../model/definition-error.js';
import type { Entity, Relation } from '../model/entity.js';
import { resolvePath } from '../model/resolve-path.js';
import type { QueryGroup } from '../request/types.js';
import { ALWAYS, NEVER } from './condition.js';
import type { Condition } from './condition.js';
import { planFixed } from './plan-fixed.js';

// A list's `where`, a relation's `where` and an entity's soft delete are planned once, at start-up.
const planned = new WeakMap<ResolvedList | Relation | Entity, Condition>();

function planAtStartUp(entity: Entity, group: QueryGroup | undefined, report: Report): Condition {
  if (!group) return ALWAYS;
  const { condition, violations } = planFixed(entity, group, report);
  for (const { inputPath, message } of violations) report(inputPath, message);
  if (!condition && violations.length === 0) report([], 'This group has no condition.');
  return condition ?? NEVER;
}

export function planListWhere(list: ResolvedList, report: Report): void {
  planned.set(list, planAtStartUp(list.entity, list.where, within(report, 'where')));
}

export function planTypeRules(entity: Entity): void {
  const { softDelete, report } = entity;
  const live: QueryGroup | undefined = softDelete && {
    filters: [{ field: softDelete.path, op: softDelete.active === null ? 'IS_NULL' : 'EQ', value: softDelete.active }],
  };
  planned.set(
    entity,
    planAtStartUp(entity, live, (_, message) => {
      report(['softDelete'], message);
    }),
  );

  for (const relation of entity.relations.values()) {
    planned.set(
      relation,
      planAtStartUp(relation.target, relation.where, within(report, 'relations', relation.name, 'where')),
    );
  }

  entity.scope.forEach((scope, index) => {
    const reportHere = within(report, 'scope', index);
    if ('where' in scope) {
      if (typeof scope.where !== 'function') reportHere(['where'], 'Expected a function of the context.');
      return;
    }
    if (!scope.claim) reportHere(['claim'], 'Expected the name of a claim.');
    const path = resolvePath(entity, scope.path, within(reportHere, 'path'));
    if (path && !openFilter(path).ops.includes('IN')) {
      reportHere(
        ['path'],
        `A claim cannot be compared with "${scope.path}", which is of type ${path.column.columnType.name}.`,
      );
    }
  });
}

/** What was never planned matches nothing. */
export function fixedCondition(owner: ResolvedList | Relation | Entity): Condition {
  return planned.get(owner) ?? NEVER;
}
