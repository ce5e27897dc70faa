import { isInternal } from '../../model/column-facts.js';
import { nextId } from '../../model/entity.js';
import type { Column, Entity, Relation } from '../../model/entity.js';
import { hasColumn } from '../../plan/write/row-shape.js';
import { imageColumnsOf, layOutImage } from './row-image.js';
import type { ImageColumns, ImageLayout } from './row-image.js';
import type { SelectList } from './select-list.js';

// What the audit reads of a row. These values can be long, so they are read only for the rows of one statement.

/** PostgreSQL returns at most 1,664 columns. */
const MOST_COLUMNS = 1650;

export interface AuditedLayout {
  readonly before?: ImageLayout;
  readonly after: ImageLayout;
}

export function isAudited({ options }: Entity): boolean {
  return options.audit !== undefined;
}

/** The fields that an audit row has. */
export function auditedColumns(entity: Entity): Column[] {
  const isField = ({ property }: Column): boolean => !property.formula && !isInternal(property.name);
  return isAudited(entity) ? [...entity.columns.values()].filter(isField) : [];
}

/** The to-one relations that an audit row has: those with a column that is no field of its own. */
export function auditedReferences(entity: Entity): Relation[] {
  const fields = auditedColumns(entity);
  return [...entity.relations.values()].filter(
    ({ name, pointsAtTarget, from }) =>
      fields.length > 0 && pointsAtTarget && !isInternal(name) && !from.every((column) => hasColumn(fields, column)),
  );
}

function keyColumnsOf(entity: Entity): Column[] {
  return [...entity.key, ...auditedReferences(entity).flatMap(({ from }) => from)];
}

export function auditedImageOf(entity: Entity): ImageColumns {
  const values = [...new Set([...keyColumnsOf(entity), ...auditedColumns(entity)])];
  return { keys: [], values: values.filter(({ rules }) => !rules.writeOnly) };
}

/** Whether an update can join the row as it was, and so return the changed values alone. If not, that is read first. */
export function comparesInUpdate(entity: Entity): boolean {
  const { table } = entity;
  const isPlain = table?.kind === 'table' && !table.isRemote && !table.commands.replaced.includes('UPDATE');
  if (!isAudited(entity) || !isPlain) return false;
  // Each value may come back as it was, as it is, and once more to watch its type.
  const { keys, values } = imageColumnsOf(entity);
  return 3 * auditedImageOf(entity).values.length + keys.length + values.length <= MOST_COLUMNS;
}

/** With `oldAlias`, a value that did not change is NULL in both images. Keys and references are always whole. */
export function layOutAudited(
  list: SelectList,
  entity: Entity,
  alias: string,
  oldAlias?: string,
): AuditedLayout | undefined {
  if (!isAudited(entity)) return undefined;
  const image = auditedImageOf(entity);
  if (oldAlias === undefined) return { after: layOutImage(list, alias, image) };
  const { builder } = list;
  const whole = keyColumnsOf(entity);
  const ifChanged = (at: string, column: Column): Column => {
    // It compares bytes, so it takes every type, also those that have no "=".
    const isSame = `record_image_eq(row(${builder.column(oldAlias, column)}), row(${builder.column(alias, column)}))`;
    const sql = `(case when not ${isSame} then ${builder.column(at, column)} end)`;
    return { ...column, id: nextId(), expression: () => sql };
  };
  const layOut = (at: string): ImageLayout =>
    layOutImage(list, at, {
      keys: [],
      values: image.values.map((column) => (hasColumn(whole, column) ? column : ifChanged(at, column))),
    });
  return { before: layOut(oldAlias), after: layOut(alias) };
}
