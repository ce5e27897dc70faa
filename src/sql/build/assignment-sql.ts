import { quoteName } from '../../catalog/quote-name.js';
import { boundsOf } from '../../model/column-facts.js';
import type { Column, Entity } from '../../model/entity.js';
import type { Assignment, Assignments, BoundAssignment } from '../../plan/write/assignment.js';
import { postgresZone } from '../../values/time-zone.js';
import type { AuditedLayout } from './audited-values.js';
import { typedLike } from './compare-sql.js';
import { storedValueSql } from './predicate-sql.js';
import type { ImageLayout } from './row-image.js';
import type { SqlBuilder } from './sql-builder.js';

/** What an INSERT, UPDATE or DELETE gives back. */
export interface ChangeLayout {
  readonly image: ImageLayout;
  /** How many columns the image takes. The audited values come after those, so that they can be cut off. */
  readonly width: number;
  readonly audited?: AuditedLayout;
  /** The column behind each of the last parameters. */
  readonly bound: readonly string[];
}

/** What a change tests on each row that it stores, with the other rows as they were before it. */
export interface RowTests {
  /** The image has it as a key. */
  readonly verdict?: Column;
  /** The image's `isCurrent` then tells whether the row is in the caller's scope. */
  readonly isInScope?: boolean;
}

export function isBound(assignment: Assignment | undefined): assignment is BoundAssignment {
  return assignment?.kind === 'value' || assignment?.kind === 'add';
}

/** Gives each value the next parameter. */
export type Bind = (assignment: BoundAssignment) => string;

export function binderOf(builder: SqlBuilder): Bind {
  let count = 0;
  return ({ column }) => storedValueSql(builder, column, builder.extraParameter(count++));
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

/** For an assignment that does not depend on what the row holds. */
export function cellSql(assignment: Assignment, bind: Bind): string {
  return isBound(assignment) ? bind(assignment) : nowSql(assignment.column);
}

/** A NULL of the column's type, from which the values under it take theirs. */
export function sampleSql(builder: SqlBuilder, entity: Entity, columnName: string): string {
  const table = builder.fromTable(entity);
  const column = builder.fragment(`${quoteName(table.alias)}.${quoteName(columnName)}`);
  return typedLike(`(${builder.select(table, { columns: [column] })})`, 'null');
}

/** The columns and values of an INSERT. It is uniform if every row assigns the same columns in the same way. */
export function valuesClauseOf(
  entity: Entity,
  rows: readonly Assignments[],
): { bound: BoundAssignment[]; isUniform: boolean; clauseSql: (builder: SqlBuilder) => string } {
  const assigned = new Map<string, Column>();
  for (const row of rows) for (const { column } of row.values()) assigned.set(column.fieldName, column);
  const columns = assigned.size > 0 ? [...assigned.values()] : entity.key.slice(0, 1);
  const cells = rows.map((row) => columns.map(({ fieldName }) => row.get(fieldName)));
  const bound: BoundAssignment[] = [];
  for (const row of cells) for (const cell of row) if (isBound(cell)) bound.push(cell);
  return {
    bound,
    isUniform: cells.every((row) => row.every((cell, index) => cell?.kind === cells[0]?.[index]?.kind)),
    clauseSql(builder) {
      const bind = binderOf(builder);
      const values = cells.map((row) => `(${row.map((cell) => (cell ? cellSql(cell, bind) : 'default')).join(', ')})`);
      return `(${columns.map((column) => columnNameSql(builder, column)).join(', ')}) values ${values.join(', ')}`;
    },
  };
}
