import { quoteName } from '../../catalog/quote-name.js';
import { boundsOf } from '../../model/column-facts.js';
import type { Column } from '../../model/entity.js';
import type { Assignment } from '../../plan/write/assignment.js';
import { postgresZone } from '../../values/time-zone.js';
import type { ImageReader } from './row-image.js';
import type { SqlBuilder } from './sql-builder.js';

/** What an INSERT or UPDATE gives back, and the assignment behind each of its last parameters. */
export interface ChangeLayout {
  readonly read: ImageReader;
  readonly bound: readonly string[];
}

export function isBound(assignment: Assignment | undefined): assignment is Extract<Assignment, { value: unknown }> {
  return assignment?.kind === 'value' || assignment?.kind === 'add';
}

export function assignmentsShape(assignments: Iterable<Assignment>): string {
  return Array.from(assignments, ({ column, kind }) => `${column.id}${kind}`).join();
}

export function columnNameSql(builder: SqlBuilder, { fieldName }: Column): string {
  return builder.fragment(quoteName(fieldName));
}

/** The present, as the column stores it. */
export function nowSql({ columnType, entity }: Column, clock = 'now()'): string {
  if (columnType.name === 'timestamptz') return clock;
  const local = `(${clock} at time zone '${postgresZone(entity.timeZone)}')`;
  return columnType.name === 'date' ? `${local}::date` : local;
}

/** A timestamp moves on by at least the least step that its column keeps, or two writes could share one. */
export function nextVersionSql(column: Column, current: string): string {
  if (column.columnType.fieldType !== 'DATE_TIME') return `coalesce(${current}, 0) + 1`;
  const step = 10 ** (6 - (boundsOf(column, false).scale ?? 6));
  return `greatest(${nowSql(column, 'clock_timestamp()')}, ${current} + interval '${step} microseconds')`;
}
