import { holdersOf, isGenerated } from '../../model/column-facts.js';
import type { Column, Relation } from '../../model/entity.js';
import type { Condition } from '../condition.js';
import { fixedCondition } from '../fixed-conditions.js';
import type { Assignment } from './assignment.js';
import { typeWritesOf } from './type-writes.js';

// What a new child or link gets from the relation that it is written through.

/** Each column that it takes from its owner's row, with the owner's: the scopes that both have, and the owner's key. */
export function inheritedPairs(relation: Relation): (readonly [Column, Column])[] {
  const { entity, link } = holdersOf(relation);
  const ownersScopes = relation.from[0] ? typeWritesOf(relation.from[0].entity).scopes : [];
  const scopes = typeWritesOf(entity).scopes.flatMap(({ scope, column }) => {
    const owners = ownersScopes.find((each) => each.scope.claim === scope.claim);
    return owners ? [[column, owners.column] as const] : [];
  });
  return [
    ...scopes,
    ...relation.from.flatMap((owners, index) => (link[index] ? [[link[index], owners] as const] : [])),
  ];
}

export function inheritedColumns(relation: Relation): Column[] {
  return inheritedPairs(relation).map(([column]) => column);
}

/** The columns of the row itself that a condition allows just one value for. */
function fixedValuesIn(condition: Condition): Assignment[] {
  if (condition.kind === 'and') return condition.parts.flatMap(fixedValuesIn);
  if (condition.kind !== 'predicate' || condition.negated) return [];
  const { operand, comparison, values } = condition;
  if (!('column' in operand) || operand.relations.length > 0 || isGenerated(operand.column)) return [];
  const allowed =
    comparison === 'null' ? [null] : comparison === '=' ? values : comparison === 'in' ? values.flat() : [];
  return allowed.length === 1 ? [{ column: operand.column, kind: 'value', value: allowed[0] }] : [];
}

/** What the relation's `where` says of a new child, such as `kind = 'bill'`. A value that is sent takes its place. */
export function relationDefaults(relation: Relation): Assignment[] {
  return relation.pivot ? [] : fixedValuesIn(fixedCondition(relation));
}
