import { identityOf } from '../../model/column-facts.js';
import type { Column, Entity, Relation } from '../../model/entity.js';
import { hasColumn } from '../../plan/write/row-shape.js';
import { typeWritesOf } from '../../plan/write/type-writes.js';
import { publicValue, readingOf } from '../decode/decode-value.js';
import type { Row } from '../run/session.js';
import type { ReturnedLayout } from './returned-record.js';
import type { RecordLayout, SelectList } from './select-list.js';

/** What a write reads of a stored row, by column name. */
export interface RowImage {
  /** Its place among the keys that it was looked for by, from 0. */
  readonly index: number;
  /** In a form that goes back to PostgreSQL without loss. */
  readonly keys: ReadonlyMap<string, unknown>;
  /** As clients know them. */
  readonly values: ReadonlyMap<string, unknown>;
  /** Whether it has the version that came with its key. */
  readonly isCurrent: boolean;
  /** The record, if the statement that changed the row gave it as a read would. */
  readonly returned?: { readonly row: Row; readonly layout: RecordLayout };
}

export interface ImageColumns {
  readonly keys: readonly Column[];
  readonly values: readonly Column[];
}

export type ImageReader = (row: Row, position: number) => RowImage;

const images = new WeakMap<Entity, ImageColumns>();

/** The fields that an audit row has. */
export function auditedColumns({ columns, writeOptions }: Entity): Column[] {
  const isField = ({ property }: Column): boolean => !property.formula && !property.name.startsWith('__');
  return writeOptions.audit === undefined ? [] : [...columns.values()].filter(isField);
}

/** The to-one relations that an audit row has: those with a column that is no field of its own. */
export function auditedReferences(entity: Entity): Relation[] {
  const fields = auditedColumns(entity);
  return [...entity.relations.values()].filter(
    ({ name, pointsAtTarget, from }) =>
      fields.length > 0 &&
      pointsAtTarget &&
      !name.startsWith('__') &&
      !from.every((column) => hasColumn(fields, column)),
  );
}

/** The columns that choose a row's shard. */
export function shardKeyOf({ table, stored }: Entity): Column[] {
  return table?.isRemote ? table.partitionColumns.flatMap((name) => stored.get(name) ?? []) : [];
}

/** All that the later steps of any write may ask of a row. */
export function imageColumnsOf(entity: Entity): ImageColumns {
  let image = images.get(entity);
  if (image) return image;
  const pointing = (entity.table?.foreignKeys ?? []).flatMap(({ columns }) =>
    columns.flatMap((name) => entity.stored.get(name) ?? []),
  );
  const linking = [...entity.relations.values()].flatMap(({ from }) => from);
  const scoped = typeWritesOf(entity).scopes.map(({ column }) => column);
  const checked = [...entity.columns.values()].filter(
    ({ rules, property }) => !property.formula && (rules.mask ?? rules.values?.min ?? rules.values?.max) !== undefined,
  );
  const audited = [...auditedReferences(entity).flatMap(({ from }) => from), ...auditedColumns(entity)];
  const values = [...new Set([...entity.key, ...checked, ...audited])].filter(({ rules }) => !rules.writeOnly);
  images.set(
    entity,
    (image = {
      keys: [...new Set([...identityOf(entity), ...pointing, ...linking, ...scoped, ...shardKeyOf(entity)])],
      values,
    }),
  );
  return image;
}

export function imageShape({ keys, values }: ImageColumns): string {
  return `${keys.map(({ id }) => id).join()};${values.map(({ id }) => id).join()}`;
}

function valueReader(list: SelectList, alias: string, column: Column): (row: Row) => unknown {
  // A custom type may be what keeps the value secret, so only a mask gets it decoded.
  if (column.customType && !column.rules.mask) {
    const index = list.key(alias, column);
    return (row) => row[index];
  }
  const form = column.columnType.isStructured && !column.rules.mask ? 'json' : 'text';
  const [index, { decode }] = [list.value(alias, column, form), readingOf(column, form, column.entity)];
  return (row) => (row[index] === null ? null : publicValue(column, decode(row[index])));
}

/** `numberSql` counts from 1. Without it, rows are numbered as they come. */
export function layOutImage(
  list: SelectList,
  alias: string,
  columns: ImageColumns,
  numberSql?: string,
  isCurrentSql?: string,
  returned?: ReturnedLayout,
): ImageReader {
  const [number, current] = [numberSql, isCurrentSql].map((sql) => (sql === undefined ? undefined : list.add(sql)));
  const keys = columns.keys.map((column) => [column.fieldName, list.key(alias, column)] as const);
  const values = columns.values.map((column) => [column.fieldName, valueReader(list, alias, column)] as const);
  return (row, position) => {
    const [ownKeys, ownValues] = [new Map<string, unknown>(), new Map<string, unknown>()];
    for (const [name, index] of keys) ownKeys.set(name, row[index]);
    for (const [name, read] of values) ownValues.set(name, read(row));
    return {
      index: number === undefined ? position : Number(row[number]) - 1,
      keys: ownKeys,
      values: ownValues,
      isCurrent: current === undefined || row[current] === true,
      returned: returned && row[returned.isFinal] === true ? { row, layout: returned.record } : undefined,
    };
  };
}

export function keysOf(image: RowImage, columns: readonly Column[]): unknown[] {
  return columns.map(({ fieldName }) => image.keys.get(fieldName));
}
