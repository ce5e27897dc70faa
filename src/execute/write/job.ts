import { identityOf, nameOfColumn } from '../../model/column-facts.js';
import type { Column, Entity, Relation } from '../../model/entity.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { findStatement } from '../../sql/build/find-statement.js';
import type { Guard, Search } from '../../sql/build/find-statement.js';
import type { Keys } from '../../sql/build/key-list.js';
import type { ListRows } from '../../sql/build/list-rows.js';
import { imageColumnsOf, keysOf } from '../../sql/build/row-image.js';
import type { ImageColumns, RowImage } from '../../sql/build/row-image.js';
import type { PageReader } from '../page-reader.js';

/** One row that a write changed. */
export interface RowChange {
  readonly entity: Entity;
  readonly action: 'create' | 'update' | 'delete' | 'restore' | 'purge';
  readonly before?: RowImage;
  readonly after?: RowImage;
  readonly assignments?: Assignments;
  /** By relation: the keys that the row was linked to, and those that it is linked to now. */
  readonly links: Map<Relation, readonly [unknown[], unknown[]]>;
}

/** What the statements of one write share. They all run in one transaction. */
export interface WriteJob {
  readonly reader: PageReader;
  readonly changes: RowChange[];
  /** Whether its statements may be prepared. */
  readonly isPrepared: boolean;
  /** Runs `work` under a savepoint, so that the transaction outlives its failure. */
  attempt<T>(work: (job: WriteJob) => Promise<T>): Promise<T>;
}

export function noteChange(job: WriteJob, change: Omit<RowChange, 'links'>): RowChange {
  const noted = { ...change, links: new Map() };
  job.changes.push(noted);
  return noted;
}

/** The rows of an entity that the caller can read. */
export function guardFor({ reader }: WriteJob, rows: Omit<ListRows, 'em'>): Guard {
  return { rows: { ...rows, em: reader.em }, where: ALWAYS };
}

/** By default, with all that a write needs of the rows. */
export async function find(
  { reader }: WriteJob,
  search: Omit<Search, 'image'> & { image?: ImageColumns },
): Promise<RowImage[]> {
  if (search.by?.rows.length === 0) return [];
  const statement = findStatement({ image: imageColumnsOf(search.rows.entity), ...search });
  const isLocking = search.lock !== undefined && search.lock !== 'none';
  return (await reader.run(isLocking ? 'lock' : 'lookup', statement)).map(statement.layout);
}

export function keysOnly(columns: readonly Column[]): ImageColumns {
  return { keys: columns, values: [] };
}

export function identitiesOf(entity: Entity, images: readonly RowImage[]): Keys {
  const columns = identityOf(entity);
  return { columns, rows: images.map((image) => keysOf(image, columns)) };
}

/** Equal for two images of one stored row, since PostgreSQL printed both from it. */
export function idOf(entity: Entity, image: RowImage): string {
  return JSON.stringify(keysOf(image, identityOf(entity)));
}

/**
 * For each row, whether `guard` finds it now. A statement that waited for a lock tested its conditions on the row as
 * it was before, so only a new one can tell.
 */
export async function areFound(job: WriteJob, guard: Guard, images: readonly RowImage[]): Promise<boolean[]> {
  const found = await find(job, { ...guard, by: identitiesOf(guard.rows.entity, images), image: keysOnly([]) });
  return byIndex(found, images.length).map(({ length }) => length > 0);
}

/** The rows that were found for each of `count` keys. */
export function byIndex(images: readonly RowImage[], count: number): RowImage[][] {
  const groups = Array.from({ length: count }, (): RowImage[] => []);
  for (const image of images) groups[image.index]?.push(image);
  return groups;
}

/** A row's key as clients know it. */
export function publicKeyOf({ key }: Entity, { values }: RowImage): Record<string, unknown> {
  return Object.fromEntries(key.map((column) => [nameOfColumn(column), values.get(column.fieldName)]));
}

/** A row's key as its entity has it. */
export function entityKeyOf({ key, platform }: Entity, { values }: RowImage): Record<string, unknown> {
  const heldIn = ({ fieldName, customType, enumMembers }: Column): unknown => {
    const value = values.get(fieldName);
    if (customType) return customType.convertToJSValue(value, platform);
    return [...(enumMembers?.values() ?? [])].find(({ name }) => name === value)?.code ?? value;
  };
  return Object.fromEntries(key.map((column) => [nameOfColumn(column), heldIn(column)]));
}

/** PostgreSQL locks a row only for a role that could update it, under the policies for an update. */
export function canLock({ table }: Entity): boolean {
  return table?.kind !== 'table' || (table.rowSecurity !== 'on' && table.columns.some(({ updatable }) => updatable));
}

/** The lock that a foreign key takes on the row that it points at, where the role can take it. */
export function lockAgainstDeleting(entity: Entity): Search['lock'] {
  return entity.table?.kind === 'table' && canLock(entity) ? 'key share' : undefined;
}
