import { sameNames } from '../catalog/catalog.js';
import { holdersOf } from '../model/column-facts.js';
import type { Column, Entity, Relation } from '../model/entity.js';
import type { Access } from '../plan/access.js';
import { ALWAYS, combine, not } from '../plan/condition.js';
import type { Condition, RowSet } from '../plan/condition.js';
import { fixedCondition } from '../plan/fixed-conditions.js';
import { ruleCondition } from './compile-rule.js';

interface Meaning {
  readonly state: 'live' | 'deleted' | 'any';
  /** `policy` is the caller's scope and the read policy. */
  readonly rules: 'policy' | 'scope' | 'none';
  readonly withDeleted: RowSet;
}

const ROW_SETS: Readonly<Record<RowSet, Meaning>> = {
  readable: { state: 'live', rules: 'policy', withDeleted: 'liveOrDeleted' },
  deleted: { state: 'deleted', rules: 'policy', withDeleted: 'liveOrDeleted' },
  liveOrDeleted: { state: 'any', rules: 'policy', withDeleted: 'liveOrDeleted' },
  // The rest are never shown. They serve rules, and tell that a row is in use or that a value is taken.
  inScope: { state: 'live', rules: 'scope', withDeleted: 'inScopeOrDeleted' },
  inScopeOrDeleted: { state: 'any', rules: 'scope', withDeleted: 'inScopeOrDeleted' },
  everyonesLive: { state: 'live', rules: 'none', withDeleted: 'all' },
  all: { state: 'any', rules: 'none', withDeleted: 'all' },
};

export interface Rows {
  readonly entity: Entity;
  /** The relation that leads here, which may have a condition of its own. */
  readonly via?: Relation;
  /** By default, those that the caller can read. */
  readonly rowSet?: RowSet;
  /** For the children of a cascade: the relations that it came down by, the nearest first. */
  readonly cascade?: readonly Relation[];
}

/** A relation's condition may lead back to the relation, and then holds only once. A rule always sees it. */
function relationCondition({ via, rowSet = 'readable' }: Rows, entered: readonly Rows[]): Condition {
  const isRepeated = ROW_SETS[rowSet].rules === 'policy' && entered.some((outer) => outer.via === via);
  return via && !isRepeated ? fixedCondition(via) : ALWAYS;
}

/**
 * Soft delete, the caller's scope, the read policy and the relation's condition, as one condition. `entered` holds the rows whose own
 * conditions are being written, so that one that leads back to its own type does not loop.
 */
export function conditionOf(rows: Rows, access: Access, entered: readonly Rows[] = []): Condition {
  const { entity, rowSet = 'readable' } = rows;
  const { state, rules } = ROW_SETS[rowSet];
  // Where a relation's condition was written too, that may be what led back here, and it must see the scope.
  const isInOwnScope = entered.some(
    (outer, index) => outer.entity === entity && relationCondition(outer, entered.slice(0, index)) === ALWAYS,
  );
  const live = fixedCondition(entity);
  return combine('and', [
    state === 'any' ? ALWAYS : state === 'live' ? live : not(live),
    rules !== 'none' && !isInOwnScope ? access.scopeOf(entity) : ALWAYS,
    rules === 'policy' && entity.policy.read ? ruleCondition(entity.policy.read, access, rows.cascade) : ALWAYS,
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
 * or rule may lead back up a cascade to the very parent that is being purged.
 */
export function reachedFrom<Inner extends Rows>(
  outer: Rows | undefined,
  route: readonly Relation[],
  inner: Inner,
): Inner {
  const { cascade } = outer ?? {};
  if (!cascade || route.length === 0 || !route.every((step, index) => leadsBackUp(step, cascade[index]))) return inner;
  return { ...inner, rowSet: ROW_SETS[inner.rowSet ?? 'readable'].withDeleted, cascade: cascade.slice(route.length) };
}
