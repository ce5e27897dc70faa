import { holdersOf } from '../model/column-facts.js';
import type { Column, Entity, Relation } from '../model/entity.js';
import type { ResolvedRule } from '../model/resolved-rule.js';

function relationsOf(rule: ResolvedRule): readonly Relation[] {
  switch (rule.kind) {
    case 'all':
    case 'any':
      return rule.parts.flatMap(relationsOf);
    case 'not':
      return relationsOf(rule.part);
    case 'some':
      return [...rule.route, ...relationsOf(rule.where)];
    case 'tree':
      return relationsOf(rule.where);
    case 'can': {
      const { read, [rule.action]: own } = rule.route.at(-1)?.target.policy ?? {};
      return [...rule.route, ...[read, own].flatMap((each) => (each ? relationsOf(each) : []))];
    }
    default:
      return [];
  }
}

/** The relations of a rule that lead down to rows of the entity's own table. Any table may be behind a view. */
function relationsToOwnRows(entity: Entity, rule: ResolvedRule): Relation[] {
  return relationsOf(rule).filter((relation) => {
    const { table } = holdersOf(relation).entity;
    return (
      !relation.pointsAtTarget && (table === entity.table || table?.kind === 'view' || entity.table?.kind === 'view')
    );
  });
}

function areSame(left: readonly Column[], right: readonly Column[]): boolean {
  return left.length === right.length && left.every(({ fieldName }, index) => fieldName === right[index]?.fieldName);
}

/**
 * Whether a rule reaches rows of the entity's own table through a parent or a shared column, as "a member may add
 * members" does. A stored row could then be what allows its own write.
 */
export function looksAtOwnTable(entity: Entity, rule: ResolvedRule): boolean {
  const goesUp = relationsOf(rule).some(({ pointsAtTarget }) => pointsAtTarget);
  return relationsToOwnRows(entity, rule).some(({ from, to, pivot }) => goesUp || (!pivot && areSame(from, to)));
}

/** Whether the rule finds the rows of the entity's own table by `link` alone. */
export function findsOwnRowsOnlyBy(entity: Entity, rule: ResolvedRule, link: readonly Column[]): boolean {
  return relationsToOwnRows(entity, rule).every((relation) => areSame(holdersOf(relation).link, link));
}
