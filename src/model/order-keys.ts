import { ReferenceKind } from '@mikro-orm/core';
import { alternatives, quoted } from '../request/suggest.js';
import type { BaseOrderItem } from '../request/types.js';
import { checkKeys } from './check-keys.js';
import { within } from './definition-error.js';
import type { Report } from './definition-error.js';
import { cipherOf } from './encrypted-text.js';
import type { Entity, OrderKey, Path } from './entity.js';
import { pathTo, resolveReadablePath } from './resolve-path.js';

export function isNullable(path: Path): boolean {
  return path.column.nullable || path.relations.length > 0;
}

export function orderKey(path: Path, item: Omit<BaseOrderItem, 'column'>): OrderKey {
  const descending = item.direction === 'DESC';
  return { path, descending, nullsFirst: item.nulls ? item.nulls === 'FIRST' : descending };
}

/** Where there are no NULLs, the default placement keeps a plain index usable. */
export function nullsComeFirst({ path, descending, nullsFirst }: OrderKey, nullable = isNullable(path)): boolean {
  return nullable ? nullsFirst : descending;
}

/** The placement that the entity's own declarations give, which is the same with and without a database. */
export function declaredNullsFirst(key: OrderKey): boolean {
  return nullsComeFirst(key, key.path.column.declared.nullable || key.path.relations.length > 0);
}

/** A total order as a statement has it, once the catalog is known. */
export function executedOrder(entity: Entity, order: readonly OrderKey[]): OrderKey[] {
  const direction = order.at(-1)?.descending ? 'DESC' : 'ASC';
  return [
    ...order.map((key) => ({ ...key, nullsFirst: nullsComeFirst(key) })),
    ...entity.tieBreakers.map((column) => orderKey(pathTo(column), { direction })),
  ];
}

/** Ends an order with the entity's key, so that no two rows tie. */
export function totalOrder(entity: Entity, keys: readonly OrderKey[]): OrderKey[] {
  const direction = keys.at(-1)?.descending ? 'DESC' : 'ASC';
  const all = [...keys, ...entity.key.map((column) => orderKey(pathTo(column), { direction }))];
  return all.filter((key, index) => all.findIndex(({ path }) => path.id === key.path.id) === index);
}

/** A path with one value for each row, which PostgreSQL can sort and group. */
export function resolveSortablePath(entity: Entity, text: string, report: Report): Path | undefined {
  const path = resolveReadablePath(entity, text, report);
  const toMany = path?.relations.find((relation) => relation.many);
  if (toMany) {
    report([], `${quoted(text)} crosses the to-many relation "${toMany.name}", so a row has no single value for it.`);
  } else if (path?.column.property.kind === ReferenceKind.EMBEDDED) {
    report([], `${quoted(text)} is a whole embeddable, which cannot be sorted or grouped.`);
  } else if (path && cipherOf(path.column)) {
    report([], `${quoted(text)} is encrypted, so it cannot be sorted or grouped.`);
  } else if (path && !path.column.columnType.isSortable) {
    report([], `PostgreSQL cannot sort or group ${quoted(text)}, which is of type ${path.column.columnType.name}.`);
  } else {
    return path;
  }
  return undefined;
}

function checkChoice(value: string | null | undefined, allowed: readonly string[], report: Report): void {
  if (value != null && !allowed.includes(value))
    report([], `Unknown ${quoted(value)}. ${alternatives(value, allowed)}`);
}

/** An author's own order: each `column` is one of `named`, or a property path. */
export function resolveOrder(
  entity: Entity,
  items: readonly BaseOrderItem[],
  report: Report,
  named?: ReadonlyMap<string, Path>,
): OrderKey[] {
  return items.flatMap((item, index) => {
    checkKeys(item, ['column', 'direction', 'nulls'], within(report, index));
    checkChoice(item.direction, ['ASC', 'DESC', 'NATURAL'], within(report, index, 'direction'));
    checkChoice(item.nulls, ['FIRST', 'LAST'], within(report, index, 'nulls'));
    const path = named?.get(item.column) ?? resolveSortablePath(entity, item.column, within(report, index, 'column'));
    return path && item.direction !== 'NATURAL' ? [orderKey(path, item)] : [];
  });
}
