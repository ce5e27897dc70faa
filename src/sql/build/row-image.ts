import { identityOf } from '../../model/column-facts.js';
import type { Column, Entity } from '../../model/entity.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { referencesOf } from '../../plan/write/references.js';
import { typeWritesOf } from '../../plan/write/type-writes.js';
import { publicValue, readingOf } from '../decode/decode-value.js';
import type { Row } from '../run/session.js';
import type { ReturnedLayout } from './returned-record.js';
import type { RecordLayout, SelectList } from './select-list.js';

export interface ImageColumns {
  readonly keys: readonly Column[];
  readonly values: readonly Column[];
}

/** Where the parts of an image are in a row. The maps go by column name. */
export interface ImageLayout {
  readonly number: number | undefined;
  readonly isCurrent: number | undefined;
  readonly keys: ReadonlyMap<string, number>;
  readonly values: ReadonlyMap<string, (row: Row) => unknown>;
  readonly returned: ReturnedLayout | undefined;
}

/** What a write reads of a stored row. A bulk write holds one for each match, so it is little more than the row. */
export class RowImage {
  /** Its place among the keys that it was looked for by, from 0. */
  index: number;
  /** The caller can read it, but row-level security kept it from being locked for a change. */
  isReadOnly = false;
  /** It was read for a delete that takes no lock, and has been locked since. */
  isLocked = false;

  constructor(
    private readonly layout: ImageLayout,
    private readonly row: Row,
    position: number,
  ) {
    this.index = layout.number === undefined ? position : Number(row[layout.number]) - 1;
  }

  /** In a form that goes back to PostgreSQL without loss. */
  key({ fieldName }: Column): unknown {
    return this.row[this.layout.keys.get(fieldName) ?? -1];
  }

  keys(columns: readonly Column[]): unknown[] {
    return columns.map((column) => this.key(column));
  }

  /** An image that has these keys, and has let go of most of the rest. */
  only(columns: readonly Column[]): RowImage {
    const last = Math.max(...columns.map(({ fieldName }) => this.layout.keys.get(fieldName) ?? 0));
    return last + 1 < this.row.length ? new RowImage(this.layout, this.row.slice(0, last + 1), this.index) : this;
  }

  /** As clients know it. */
  value({ fieldName }: Column): unknown {
    return this.layout.values.get(fieldName)?.(this.row);
  }

  /** Whether it has the version, or the values, that came with its key. */
  get isCurrent(): boolean {
    return this.layout.isCurrent === undefined || this.row[this.layout.isCurrent] === true;
  }

  /** The record, if the statement that changed the row gave it as a read would. */
  get returned(): { readonly row: Row; readonly layout: RecordLayout } | undefined {
    const { returned } = this.layout;
    return returned && this.row[returned.isFinal] === true ? { row: this.row, layout: returned.record } : undefined;
  }
}

const images = new WeakMap<Entity, ImageColumns>();

/** The columns that choose a row's shard. */
export function shardKeyOf({ table, stored }: Entity): Column[] {
  return table?.isRemote ? table.partitionColumns.flatMap((name) => stored.get(name) ?? []) : [];
}

/** What the later steps of any write may ask of a row: its keys, and the numbers that have bounds. No long value. */
export function imageColumnsOf(entity: Entity): ImageColumns {
  let image = images.get(entity);
  if (image) return image;
  const pointing = (entity.table?.foreignKeys ?? []).flatMap(({ columns }) =>
    columns.flatMap((name) => entity.stored.get(name) ?? []),
  );
  const linking = [...entity.relations.values()].flatMap(({ from }) => from);
  const scoped = typeWritesOf(entity).scopes.map(({ column }) => column);
  const bounded = [...entity.columns.values()].filter(
    ({ rules, property }) => !property.formula && (rules.values?.min ?? rules.values?.max) !== undefined,
  );
  image = {
    keys: [...new Set([...identityOf(entity), ...pointing, ...linking, ...scoped, ...shardKeyOf(entity)])],
    values: [...new Set([...entity.key, ...bounded])].filter(({ rules }) => !rules.writeOnly),
  };
  images.set(entity, image);
  return image;
}

/**
 * The least that a delete or a bulk update needs of each row that it locks. A table may have dozens of foreign keys,
 * so of those it has only the ones that share a column with what is `sent`.
 */
export function leanImageOf(entity: Entity, sent?: Assignments): ImageColumns {
  const touched = referencesOf(entity).filter(({ columns }) => columns.some(({ fieldName }) => sent?.has(fieldName)));
  const owning = [...entity.relations.values()].flatMap(({ from, pointsAtTarget }) => (pointsAtTarget ? [] : from));
  const scoped = typeWritesOf(entity).scopes.map(({ column }) => column);
  const keys = [
    ...identityOf(entity),
    ...owning,
    ...scoped,
    ...shardKeyOf(entity),
    ...touched.flatMap(({ columns }) => columns),
  ];
  return { keys: [...new Set(keys)], values: entity.key };
}

export function withKeys({ keys, values }: ImageColumns, more: readonly Column[]): ImageColumns {
  return { keys: [...keys, ...more], values };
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
  { numberSql, isCurrentSql, returned }: { numberSql?: string; isCurrentSql?: string; returned?: ReturnedLayout } = {},
): ImageLayout {
  return {
    number: numberSql === undefined ? undefined : list.add(numberSql),
    isCurrent: isCurrentSql === undefined ? undefined : list.add(isCurrentSql),
    keys: new Map(columns.keys.map((column) => [column.fieldName, list.key(alias, column)])),
    values: new Map(columns.values.map((column) => [column.fieldName, valueReader(list, alias, column)])),
    returned,
  };
}
