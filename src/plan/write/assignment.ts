import type { Column, Relation } from '../../model/entity.js';
import type { Caller, FillOptions } from '../../model/type-options.js';
import type { InputPath } from '../../request/reasons.js';

/** What a write puts into one column. A `value` is in its stored form. */
export type Assignment = {
  readonly column: Column;
  /** Where the client sent it, if it did. */
  readonly at?: InputPath;
  /** The to-one relation that it was sent as. */
  readonly via?: Relation;
} & ({ readonly kind: 'value' | 'add'; readonly value: unknown } | { readonly kind: 'now' | 'nextVersion' });

/** Its value becomes a parameter. */
export type BoundAssignment = Extract<Assignment, { value: unknown }>;

/** By column name, since several properties may stand for one column. */
export type Assignments = Map<string, Assignment>;

/** A column that writes set by themselves. */
export interface Fill {
  readonly column: Column;
  readonly on: FillOptions['on'];
  /** A client may send the column instead. */
  readonly isDefault?: boolean;
  readonly assignmentFor: (caller: Caller | undefined) => Assignment;
}

export function assign(assignments: Assignments, assignment: Assignment): void {
  assignments.set(assignment.column.fieldName, assignment);
}

/** Undefined where the database decides the value. */
export function assignedValue(assignments: Assignments, { fieldName }: Column): unknown {
  const assignment = assignments.get(fieldName);
  return assignment?.kind === 'value' ? assignment.value : undefined;
}
