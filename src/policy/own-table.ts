import { holdersOf } from '../model/column-facts.js';
import type { Entity, Relation } from '../model/entity.js';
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

/**
 * Whether a rule goes to a parent and back down to rows of the entity's own table, as "a member may add members" does.
 * A stored row could then be what allows its own write.
 */
export function looksAtOwnTable(entity: Entity, rule: ResolvedRule): boolean {
  const relations = relationsOf(rule);
  const leadsDownToOwn = (relation: Relation): boolean =>
    !relation.pointsAtTarget && holdersOf(relation).entity.table === entity.table;
  return relations.some(({ pointsAtTarget }) => pointsAtTarget) && relations.some(leadsDownToOwn);
}
