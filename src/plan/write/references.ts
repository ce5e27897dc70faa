import { foreignKeyOf } from '../../catalog/catalog.js';
import { isInternal, refusesNull } from '../../model/column-facts.js';
import type { Column, Entity, Relation } from '../../model/entity.js';
import { restrictsReading } from '../../model/resolve-rule.js';
import { groupBy } from '../../request/group-by.js';
import { hasColumn } from './row-shape.js';
import { typeWritesOf } from './type-writes.js';

interface Target {
  readonly entity: Entity;
  readonly to: readonly Column[];
}

/** Columns that point at a row, which the caller must be able to read as one of `targets`. */
export interface Reference {
  readonly columns: readonly Column[];
  readonly targets: readonly Target[];
  /** When PostgreSQL tests it. An immediate foreign key also locks the row that it points at. */
  readonly enforced: 'immediately' | 'atCommit' | 'never';
}

const known = new WeakMap<Entity, Reference[]>();

function namesOf(columns: readonly Column[]): string[] {
  return columns.map(({ fieldName }) => fieldName);
}

function candidatesOf(entity: Entity): (Target & { columns: readonly Column[]; rank: number })[] {
  const rankOf = (target: Entity): number => (restrictsReading(target) || target.softDelete ? 1 : 2);
  const declared = [...entity.relations.values()]
    .filter(({ pointsAtTarget }) => pointsAtTarget)
    .map(({ name, from, to, target }) => ({
      columns: from,
      entity: target,
      to,
      rank: isInternal(name) ? rankOf(target) : 0,
    }));
  const found = (entity.table?.foreignKeys ?? []).flatMap((key) =>
    entity.database.entities.flatMap((target) => {
      const columns = key.columns.flatMap((name) => entity.stored.get(name) ?? []);
      const to = key.references.flatMap((name) => target.stored.get(name) ?? []);
      const isMapped =
        target.table?.id === key.targetId && columns.length === key.columns.length && to.length === columns.length;
      return isMapped ? [{ columns, entity: target, to, rank: rankOf(target) }] : [];
    }),
  );
  return [...declared, ...found];
}

export function enforcementOf(columns: readonly Column[], target: Entity): Reference['enforced'] {
  const key = foreignKeyOf(columns[0]?.entity.table, namesOf(columns), target.table);
  if (!key?.isEnforced) return 'never';
  return key.isDeferred ? 'atCommit' : 'immediately';
}

/** A relation says which type a foreign key leads to. Without one, the types that hide rows of its table decide. */
export function referencesOf(entity: Entity): Reference[] {
  let references = known.get(entity);
  if (references) return references;
  const groups = groupBy(candidatesOf(entity), ({ columns }) => JSON.stringify(namesOf(columns)));
  references = Array.from(groups.values(), (candidates) => {
    const best = Math.min(...candidates.map(({ rank }) => rank));
    const targets = [
      ...new Map(candidates.filter(({ rank }) => rank === best).map((each) => [each.entity, each])).values(),
    ];
    const columns = targets[0]?.columns ?? [];
    const [first = 'never', ...others] = targets.map((target) => enforcementOf(columns, target.entity));
    return { columns, targets, enforced: others.every((other) => other === first) ? first : 'never' };
  });
  if (entity.database.catalog) known.set(entity, references);
  return references;
}

/** Whether references lead from its targets back to the entity, so that rows may point at each other in a ring. */
export function isCircular(entity: Entity, { targets }: Reference): boolean {
  const reached = new Set(targets.map((target) => target.entity));
  for (const each of reached)
    for (const reference of referencesOf(each)) for (const target of reference.targets) reached.add(target.entity);
  return [...reached].some(({ meta }) => meta.tableName === entity.meta.tableName);
}

/**
 * The columns that become NULL when a reference is cleared. One NULL is enough to clear it, so a column stays if the
 * key, the scope or another reference needs it, or if it cannot be NULL.
 */
export function clearedColumnsOf({ from, target }: Relation): readonly Column[] {
  const entity = from[0]?.entity;
  if (!entity || from.length === 1) return from;
  const own = namesOf(from);
  if (foreignKeyOf(entity.table, own, target.table)?.matchesFull) return from;
  // A reference that has all of these columns depends on this one, and goes with it.
  const others = [
    ...referencesOf(entity).map(({ columns }) => namesOf(columns)),
    ...(entity.table?.foreignKeys ?? []).map(({ columns }) => columns),
  ].filter((names) => !own.every((name) => names.includes(name)));
  const needed = [...entity.key, ...typeWritesOf(entity).scopes.map(({ column }) => column)];
  const free = from.filter((column) => !hasColumn(needed, column));
  const nullable = free.filter((column) => !refusesNull(column));
  const unshared = nullable.filter(({ fieldName }) => !others.some((names) => names.includes(fieldName)));
  return [unshared, nullable, free].find(({ length }) => length > 0) ?? from;
}
