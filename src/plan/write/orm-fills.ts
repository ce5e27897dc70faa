import type { Column, Entity } from '../../model/entity.js';
import { attempt } from '../convert-value.js';
import type { Fill } from './assignment.js';
import { convertAuthored } from './convert-written.js';
import { hasColumn } from './row-shape.js';

function fillFrom(column: Column, on: Fill['on'], make: () => unknown): Fill {
  return {
    column,
    on,
    isDefault: true,
    assignmentFor() {
      const value = convertAuthored(column, make() ?? null);
      if (value !== undefined) return { column, kind: 'value', value };
      throw new TypeError(`${column.entity.name}.${column.property.name} gave itself a value that it cannot hold.`);
    },
  };
}

/** Those `onCreate` and `onUpdate` that need no entity. */
function hookFills(column: Column): Fill[] {
  return (['create', 'update'] as const).flatMap((on) => {
    const hook = column.property[on === 'create' ? 'onCreate' : 'onUpdate'] as (() => unknown) | undefined;
    return hook?.length === 0 ? [fillFrom(column, on, hook)] : [];
  });
}

/** Such as `createdAt = new Date()`. Each row gets that of an entity of its own, made with no arguments. */
function initialFills(column: Column): Fill[] {
  const { name, onCreate, autoincrement, persist } = column.property;
  if (onCreate || autoincrement || persist === false) return [];
  const Class = column.entity.meta.class as new () => Record<string, unknown>;
  const make = (): unknown => new Class()[name];
  const sample = attempt(make);
  return sample == null || convertAuthored(column, sample) === undefined ? [] : [fillFrom(column, 'create', make)];
}

function discriminatorFills({ meta, stored }: Entity): Fill[] {
  const column = stored.get(meta.root.properties[meta.root.discriminatorColumn ?? '']?.fieldNames[0] ?? '');
  if (!column || meta.discriminatorValue === undefined) return [];
  return [{ ...fillFrom(column, 'create', () => meta.discriminatorValue), isDefault: false }];
}

/** What MikroORM itself would set. The `scoped` columns take a claim, whatever their initial value. */
export function ormFills(entity: Entity, scoped: readonly Column[]): Fill[] {
  const columns = [...entity.columns.values()];
  return [
    ...columns.filter((column) => !hasColumn(scoped, column)).flatMap(initialFills),
    ...columns.flatMap(hookFills),
    ...discriminatorFills(entity),
  ];
}
