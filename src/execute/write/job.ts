import { identityOf, nameOfColumn } from '../../model/column-facts.js';
import type { Column, Entity } from '../../model/entity.js';
import type { ResolvedRule } from '../../model/resolved-rule.js';
import { ALWAYS } from '../../plan/condition.js';
import type { Condition, RowSet } from '../../plan/condition.js';
import type { Assignments } from '../../plan/write/assignment.js';
import type { RowPlan } from '../../plan/write/plan-row.js';
import { conditionOf } from '../../policy/row-sets.js';
import type { Rows } from '../../policy/row-sets.js';
import type { QueryError } from '../../request/query-error.js';
import type { InputPath } from '../../request/reasons.js';
import { findStatement } from '../../sql/build/find-statement.js';
import type { Search } from '../../sql/build/find-statement.js';
import type { Keys } from '../../sql/build/key-list.js';
import type { RowFilter } from '../../sql/build/list-rows.js';
import { RowImage, imageColumnsOf } from '../../sql/build/row-image.js';
import type { ImageColumns } from '../../sql/build/row-image.js';
import type { Session } from '../../sql/run/session.js';
import type { Transaction } from '../../sql/run/transaction.js';
import type { PageReader } from '../page-reader.js';

/** The way by which a write comes to some rows: from a list, through a relation, or down a cascade. */
export interface Route extends Omit<Rows, 'rowSet'> {
  readonly where?: Condition;
  /** Whether an author's own QueryBuilder narrows them. */
  readonly isChosen?: boolean;
}

/** A row, and where in the input an error about it points. */
export interface PlacedRow {
  readonly at: InputPath;
  readonly image: RowImage;
}

/** What a write has done so far, and what it still owes. */
export interface Progress {
  /** How many rows it has changed. */
  written: number;
  /** The rows that it deletes, by `idOf`. */
  readonly deleted: Map<Entity, Set<string>>;
  /** The rows that it has stored. When it ends, they must be in the caller's scope and meet the rules. */
  readonly stored: {
    readonly route: Route;
    readonly rules: readonly ResolvedRule[];
    readonly rows: readonly (PlacedRow & { readonly sent?: Assignments })[];
  }[];
  /** The children that were sent with the key of a row that existed, under whichever parent. */
  readonly existing: Set<RowPlan>;
  /** Audit rows that wait for their statement, as JSON. */
  readonly audit: { readonly entries: Map<Entity, string[]>; length: number };
  /** The refusal of a deferred reference, should the row that it points at not come before the commit. */
  deferredRefusal?: QueryError;
}

/** What the statements of one write share. */
export interface WriteJob {
  readonly transaction: Transaction;
  readonly reader: PageReader;
  readonly readerOn: (session: Session) => PageReader;
  /** Whether its statements may be prepared. */
  readonly isPrepared: boolean;
  /** Whether more rows may be stored before the commit: by its own children, a later mutation or the application. */
  readonly isFollowed: boolean;
  readonly progress: Progress;
  /** The types that have been written. One of them may have a message for a refusal at the commit. */
  readonly types: Set<Entity>;
}

/** One statement asks about at most so many rows, so that other requests are served in between. */
export const MOST_KEYS = 5000;

export function startJob(
  transaction: Transaction,
  settings: Pick<WriteJob, 'readerOn' | 'isPrepared' | 'isFollowed' | 'types'>,
): WriteJob {
  const progress = {
    written: 0,
    deleted: new Map(),
    stored: [],
    existing: new Set<RowPlan>(),
    audit: { entries: new Map(), length: 0 },
  };
  return { ...settings, transaction, reader: settings.readerOn(transaction.session), progress };
}

export function jobIn(job: WriteJob, transaction: Transaction): WriteJob {
  return { ...job, transaction, reader: job.readerOn(transaction.session) };
}

/** Runs `work` under a savepoint, so that the transaction outlives its failure. */
export function attempt<T>(job: WriteJob, work: (job: WriteJob) => Promise<T>): Promise<T> {
  return job.transaction.attempt((inner) => work(jobIn(job, inner)));
}

/** Runs `work` and undoes it, for what it finds out. */
export async function rehearse<T>(job: WriteJob, work: (job: WriteJob) => Promise<T>): Promise<T> {
  const undo = new Error('The rehearsal is over.');
  let result: T | undefined;
  await attempt(job, async (inner) => {
    result = await work(inner);
    throw undo;
  }).catch((error: unknown) => {
    if (error !== undo) throw error;
  });
  return result as T;
}

export function rowsOf({ reader }: WriteJob, { where = ALWAYS, ...rows }: Route, rowSet?: RowSet): RowFilter {
  return { rows: { ...rows, rowSet, em: reader.em }, where };
}

/** Whether the caller may be unable to read some of the rows that the table has. */
export async function hidesRows({ reader }: WriteJob, { entity, via }: Route): Promise<boolean> {
  return (
    entity.table?.kind !== 'table' ||
    entity.table.rowSecurity === 'on' ||
    via?.property.where !== undefined ||
    conditionOf({ entity, via }, reader.access) !== ALWAYS ||
    (await reader.hasOrmFilter(entity))
  );
}

export type Lookup = Omit<Search, 'image'> & { readonly image?: ImageColumns };

/** By default, with all that a write needs of the rows. */
export async function find({ reader }: WriteJob, lookup: Lookup): Promise<RowImage[]> {
  if (lookup.by?.rows.length === 0) return [];
  const statement = findStatement({ ...lookup, image: lookup.image ?? imageColumnsOf(lookup.rows.entity) });
  const isLocking = lookup.lock !== undefined && lookup.lock !== 'none';
  const rows = await reader.run(isLocking ? 'lock' : 'lookup', statement);
  return rows.map((row, position) => new RowImage(statement.layout, row, position));
}

export function keysOnly(columns: readonly Column[]): ImageColumns {
  return { keys: columns, values: [] };
}

export function identitiesOf(entity: Entity, rows: readonly { readonly image: RowImage }[]): Keys {
  const columns = identityOf(entity);
  return { columns, rows: rows.map(({ image }) => image.keys(columns)) };
}

/** The text is equal for two images of one stored row, since PostgreSQL printed both from it. */
export function idOf(entity: Entity, image: RowImage): string {
  return JSON.stringify(image.keys(identityOf(entity)));
}

export function chunksOf<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/**
 * Those of the rows that `filter` does not find now. A statement that waited for a lock tested its conditions on the
 * row as it was before, so only a new one can tell.
 */
export async function missingFrom<Row extends { readonly image: RowImage }>(
  job: WriteJob,
  filter: RowFilter,
  rows: readonly Row[],
): Promise<Row[]> {
  const missing: Row[] = [];
  for (const chunk of chunksOf(rows, MOST_KEYS)) {
    const found = await find(job, { ...filter, by: identitiesOf(filter.rows.entity, chunk), image: keysOnly([]) });
    const indexes = new Set(found.map(({ index }) => index));
    missing.push(...chunk.filter((_, index) => !indexes.has(index)));
  }
  return missing;
}

/** Those of the rows that `filter` finds now. */
export async function stillAmong<Row extends { readonly image: RowImage }>(
  job: WriteJob,
  filter: RowFilter,
  rows: readonly Row[],
): Promise<Row[]> {
  const missing = new Set(await missingFrom(job, filter, rows));
  return rows.filter((row) => !missing.has(row));
}

/** The first row that was found for each key, by the key's place. */
export function byIndex(images: readonly RowImage[]): (RowImage | undefined)[] {
  const found: (RowImage | undefined)[] = [];
  for (const image of images) found[image.index] ??= image;
  return found;
}

/** A row's key as clients know it. */
export function publicKeyOf({ key }: Entity, image: RowImage): Record<string, unknown> {
  return Object.fromEntries(key.map((column) => [nameOfColumn(column), image.value(column)]));
}

/** A row's key as its entity has it. */
export function entityKeyOf({ key, platform }: Entity, image: RowImage): Record<string, unknown> {
  const heldIn = (column: Column): unknown => {
    const value = image.value(column);
    if (column.customType) return column.customType.convertToJSValue(value, platform);
    return [...(column.enumMembers?.values() ?? [])].find(({ name }) => name === value)?.code ?? value;
  };
  return Object.fromEntries(key.map((column) => [nameOfColumn(column), heldIn(column)]));
}
