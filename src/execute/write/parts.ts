import { columnsNamedIn } from '../../catalog/catalog.js';
import type { Entity } from '../../model/entity.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { comparesInUpdate, isAudited } from '../../sql/build/audited-values.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { auditedBytesOf, mayBeLong } from '../../sql/build/row-measures.js';

/** About how much memory the rows of one statement may take. */
export const PART_BYTES = 8_000_000;
/** The same for an update that is better not divided. */
const MOST_WHOLE_BYTES = 64_000_000;
/** What a write holds for any row, however narrow. */
const ROW_BYTES = 1600;

interface Row {
  readonly image: RowImage;
  readonly sent?: Assignments;
}

function lengthOf(value: unknown): number {
  if (typeof value === 'string' || Buffer.isBuffer(value)) return value.length;
  return Array.isArray(value) ? value.reduce((sum: number, item) => sum + lengthOf(item) + 1, 0) : 0;
}

function bytesOf(entity: Entity, { image, sent }: Row): number {
  if (!isAudited(entity)) return ROW_BYTES;
  let bytes = ROW_BYTES + Number(image.key(auditedBytesOf(entity)) ?? 0);
  for (const assignment of sent?.values() ?? []) if (assignment.kind === 'value') bytes += lengthOf(assignment.value);
  return bytes;
}

/** A deferrable index, a statement trigger or a constraint trigger looks at all the rows once a statement has ended. */
function isTestedWhole({ table }: Entity, rows: readonly Row[]): boolean {
  const keys = (table?.indexes ?? []).flatMap((index) => (index.deferrable ? index.keys : []));
  const named = keys.flatMap(({ printed }) => (table ? columnsNamedIn(table, printed) : []));
  return (
    table?.commands.testsWholeUpdates === true || named.some(({ name }) => rows.some(({ sent }) => sent?.has(name)))
  );
}

/** Long values that an update leaves alone stay in the database. */
function fitsOneStatement(entity: Entity, rows: readonly Row[]): boolean {
  const changesLongValue = ({ sent }: Row): boolean =>
    [...(sent?.values() ?? [])].some(({ kind, column }) => kind !== 'add' && mayBeLong(column));
  if (comparesInUpdate(entity) && !rows.some(changesLongValue)) return true;
  return rows.reduce((sum, row) => sum + bytesOf(entity, row) - ROW_BYTES, 0) <= MOST_WHOLE_BYTES;
}

/** Divides the rows of an update among statements, unless the database must see them all at once. */
export function updatePartsOf<Each extends Row>(entity: Entity, rows: readonly Each[]): (readonly Each[])[] {
  const isWhole =
    rows.length === 1 || (rows.length > 1 && isTestedWhole(entity, rows) && fitsOneStatement(entity, rows));
  return isWhole ? [rows] : partsOf(entity, rows);
}

/** Divides locked rows so that what is read of them at one time stays small. */
export function partsOf<Each extends Row>(entity: Entity, rows: readonly Each[]): Each[][] {
  const parts: Each[][] = [];
  let room = 0;
  for (const row of rows) {
    const bytes = bytesOf(entity, row);
    if (bytes > room) {
      parts.push([]);
      room = PART_BYTES;
    }
    parts.at(-1)?.push(row);
    room -= bytes;
  }
  return parts;
}
