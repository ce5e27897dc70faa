import type { Column, Path } from '../../model/entity.js';
import type { Comparison, Condition } from '../../plan/condition.js';

/** A place where a bound value could change which plan is best. */
export interface ValueUse {
  /** Undefined where no column's statistics describe the predicate. */
  readonly column?: Column;
  readonly isEquality: boolean;
  /** Every row of the result passes it. */
  readonly isRequired: boolean;
  /** It starts an index scan at a cursor, which is the best plan wherever that lies. */
  readonly isSeek?: boolean;
}

/** The planner carries an equality on a parent's key over to the foreign key, so that column's statistics decide. */
function columnAt({ relations, column }: Path, comparison: Comparison): Column {
  const last = relations.at(-1);
  const place = last?.pointsAtTarget && comparison === '=' ? last.to.indexOf(column) : -1;
  return last?.from[place] ?? column;
}

export function valueUsesOf(condition: Condition, isRequired = true): ValueUse[] {
  switch (condition.kind) {
    case 'predicate': {
      const { operand, comparison, negated, ignoreCase } = condition;
      if (comparison === 'null') return [];
      // What an index on a part of a value would match, its column's statistics do not say.
      const isPlain = !ignoreCase && !/^(?:has|contains|overlaps|matches)/.test(comparison);
      const column = 'column' in operand && isPlain ? columnAt(operand, comparison) : undefined;
      const isEquality = !negated && (comparison === '=' || comparison === 'in');
      return [{ column, isEquality, isRequired: isRequired && comparison === '=' }];
    }
    case 'key': {
      const isEquality = condition.comparison === '=' || condition.comparison === 'in';
      return condition.paths.map(({ column }) => ({
        column,
        isEquality,
        isRequired: condition.comparison === 'in',
        isSeek: !isEquality,
      }));
    }
    case 'not':
      return valueUsesOf(condition.part, false);
    case 'exists':
      // How many keys it finds differs by caller, and a plan that is kept would not know.
      return valueUsesOf(condition.where, isRequired && !condition.isFew);
    case 'tree':
      return valueUsesOf(condition.where, false);
    case 'now':
      return [];
    default:
      return condition.parts.flatMap((part) => valueUsesOf(part, isRequired && condition.kind === 'and'));
  }
}
