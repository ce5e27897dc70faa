import { foreignKeyOf, isUniqueOn, naturalKey } from '../catalog/catalog.js';
import { boundsOfModifier, boundsOfSpelling } from '../column-types/bounds.js';
import type { Bounds } from '../column-types/bounds.js';
import type { Column, Entity, Relation } from './entity.js';

// What a write must know of a column: from the catalog, or until that is read, from the entity.

/** A property that querygate adds for its own use. GraphQL reserves names that start with "__", so no field has one. */
export function isInternal(propertyName: string): boolean {
  return propertyName.startsWith('__');
}

/** For messages. An internal property goes by its column. */
export function nameOfColumn({ property, fieldName }: Column): string {
  return isInternal(property.name) ? fieldName : property.name;
}

export function refusesNull({ catalog, property }: Column): boolean {
  return catalog?.refusesNull ?? !property.nullable;
}

export function hasDefault({ catalog, property }: Column): boolean {
  if (catalog) return catalog.default !== null;
  return Boolean(property.autoincrement) || property.default != null || property.defaultRaw !== undefined;
}

export function isGenerated({ catalog, property }: Column): boolean {
  return (
    property.formula !== undefined ||
    (catalog?.isGenerated ?? /\b(?:stored|virtual)\b|^identity$/i.test(String(property.generated)))
  );
}

/** An entity's own lengths are often only MikroORM's defaults, so they count where no database will say better. */
export function boundsOf({ catalog, columnType, property }: Column, trustsEntity: boolean): Bounds {
  if (catalog) return boundsOfModifier(columnType, catalog.modifier);
  return trustsEntity ? boundsOfSpelling(columnType, property.columnTypes[0] ?? '') : {};
}

/** A `key` need only be unique among the rows that one caller sees. What this returns is so among all of them. */
export function identityOf({ key, tieBreakers, table, stored, columns, scope }: Entity): Column[] {
  const keyNames = key.map(({ fieldName }) => fieldName);
  const isUnique = table !== undefined && isUniqueOn(table, keyNames);
  const natural = table && naturalKey(table)?.map((name) => stored.get(name));
  const scoped = scope.map((part) => ('path' in part ? columns.get(part.path) : undefined));
  const others = isUnique ? [] : natural?.every(Boolean) ? natural : scoped;
  const extra = others.filter(
    (column): column is Column => column !== undefined && !keyNames.includes(column.fieldName),
  );
  return [...key, ...extra, ...tieBreakers.filter(({ expression }) => !expression)];
}

/** The one column behind a property, which may be a relation's foreign key. */
export function columnNamed(entity: Entity, name: string): Column | undefined {
  const relation = entity.relations.get(name);
  return (
    entity.columns.get(name) ?? (relation?.pointsAtTarget && relation.from.length === 1 ? relation.from[0] : undefined)
  );
}

/** The rows that point at a relation's owner: the target's, or those of the join table. */
export function holdersOf({ pivot, target, to }: Relation): { entity: Entity; link: readonly Column[] } {
  return pivot ? { entity: pivot.entity, link: pivot.from } : { entity: target, link: to };
}

/** Whether a foreign key ties those rows to their owner. A soft delete would not release it. */
export function isHeldByKey(relation: Relation): boolean {
  const { entity, link } = holdersOf(relation);
  const names = link.map(({ fieldName }) => fieldName);
  return foreignKeyOf(entity.table, names, relation.from[0]?.entity.table)?.isEnforced === true;
}

/** PostgreSQL locks a row only for a role that could update it. */
export function canLock({ table }: Entity): boolean {
  return !table || (table.lockFault === undefined && table.columns.some(({ updatable }) => updatable));
}

/** A lock passes over the rows that row-level security lets the role read but not update, also behind a view. */
export function mayLockFewerRows({ table }: Entity): boolean {
  return table?.rowSecurity === 'on' || table?.kind === 'view';
}

/** Whether a delete for good can lock its rows first. Under row-level security, the policies for an update would decide. */
export function canLockForDelete(entity: Entity): boolean {
  return canLock(entity) && entity.table?.rowSecurity !== 'on' && !entity.table?.isSecurityInvoker;
}
