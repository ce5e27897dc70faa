import { sameNames } from '../catalog/catalog.js';
import { holdersOf } from '../model/column-facts.js';
import type { Column, Entity, Relation } from '../model/entity.js';
import type { Access } from '../plan/access.js';
import { ALWAYS, combine, not } from '../plan/condition.js';
import type { Condition } from '../plan/condition.js';
import { fixedCondition } from '../plan/fixed-conditions.js';

const ROW_SETS = {
  readable: { state: 'live', isScoped: true },
  deleted: { state: 'deleted', isScoped: true },
  liveOrDeleted: { state: 'any', isScoped: true },
  // These two are never shown. They only tell that a row is in use, or that a value is taken.
  everyonesLive: { state: 'live', isScoped: false },
  all: { state: 'any', isScoped: false },
} as const;

/** Which of a type's rows a statement sees. */
export type RowSet = keyof typeof ROW_SETS;

export interface Rows {
  readonly entity: Entity;
  /** The relation that leads here, which may have a condition of its own. */
  readonly via?: Relation;
  /** By default, those that the caller can read. */
  readonly rowSet?: RowSet;
  /** For the children of a cascade: the relations that it came down by, the nearest first. */
  readonly cascade?: readonly Relation[];
}

function relationCondition({ via }: Rows, entered: readonly Rows[]): Condition {
  return via && !entered.some((outer) => outer.via === via) ? fixedCondition(via) : ALWAYS;
}

/**
 * Soft delete, the caller's scope and the relation's condition, as one condition. `entered` holds the rows whose own
 * conditions are being written, so that one that leads back to its own type does not loop.
 */
export function conditionOf(rows: Rows, access: Access, entered: readonly Rows[] = []): Condition {
  const { entity, rowSet = 'readable' } = rows;
  const { state, isScoped } = ROW_SETS[rowSet];
  // Where a relation's condition was written too, that may be what led back here, and it must see the scope.
  const isInOwnScope = entered.some(
    (outer, index) => outer.entity === entity && relationCondition(outer, entered.slice(0, index)) === ALWAYS,
  );
  const live = fixedCondition(entity);
  return combine('and', [
    state === 'any' ? ALWAYS : state === 'live' ? live : not(live),
    isScoped && !isInOwnScope ? access.scopeOf(entity) : ALWAYS,
    relationCondition(rows, entered),
  ]);
}

function leadsBackUp(step: Relation, down: Relation | undefined): boolean {
  const namesOf = (columns: readonly Column[]): string[] => columns.map(({ fieldName }) => fieldName);
  return (
    down !== undefined &&
    step.pointsAtTarget &&
    step.target.meta.tableName === down.from[0]?.entity.meta.tableName &&
    sameNames(namesOf(step.from), namesOf(holdersOf(down).link))
  );
}

/**
 * The rows that the condition of `outer` reaches by `route`. They are live ones, with one exception: a child's scope
 * may lead back up a cascade to the very parent that is being purged.
 */
export function reachedFrom<Inner extends Rows>(
  outer: Rows | undefined,
  route: readonly Relation[],
  inner: Inner,
): Inner {
  const { cascade } = outer ?? {};
  if (!cascade || route.length === 0 || !route.every((step, index) => leadsBackUp(step, cascade[index]))) return inner;
  return { ...inner, rowSet: 'liveOrDeleted', cascade: cascade.slice(route.length) };
}
