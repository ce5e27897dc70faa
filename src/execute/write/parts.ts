import type { Entity } from '../../model/entity.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { isAudited } from '../../sql/build/audited-values.js';
import type { RowImage } from '../../sql/build/row-image.js';
import { auditedBytesOf } from '../../sql/build/row-measures.js';

/** About how much memory the rows of one statement may take. */
export const PART_BYTES = 8_000_000;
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

/** A deferrable index is tested when a statement ends, so rows can swap its values only within one. */
function mayTradeValues({ table }: Entity, rows: readonly Row[]): boolean {
  const keys = (table?.indexes ?? []).flatMap((index) => (index.deferrable ? index.keys : []));
  return keys.some(({ column }) => rows.some(({ sent }) => sent && (column === null || sent.has(column))));
}

/** Divides locked rows among statements, so that what is read of them at one time stays small. */
export function partsOf<Each extends Row>(entity: Entity, rows: readonly Each[]): (readonly Each[])[] {
  if (rows.length === 1 || mayTradeValues(entity, rows)) return [rows];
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
