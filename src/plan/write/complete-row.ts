import { hasDefault, nameOfColumn, refusesNull } from '../../model/column-facts.js';
import type { Column, Entity } from '../../model/entity.js';
import type { Caller } from '../../model/type-options.js';
import { hasRole } from '../../model/visibility.js';
import type { InputPath } from '../../request/reasons.js';
import { quoted } from '../../request/suggest.js';
import { textOf } from '../../values/text-of.js';
import { claimOf } from '../access.js';
import { refuse } from '../checker.js';
import { assign } from './assignment.js';
import type { Assignment, Assignments } from './assignment.js';
import { convertQuietly } from './convert-written.js';
import { fieldFor } from './row-shape.js';
import type { RowShape } from './row-shape.js';
import { typeWritesOf } from './type-writes.js';
import type { WriteChecker } from './write-checker.js';

// What a write sets besides the values that it was sent.

export function isFilledOnCreate(entity: Entity, fieldName: string): boolean {
  const { fills, version, flag, scopes } = typeWritesOf(entity);
  const filled = [
    version,
    flag?.active.column,
    ...[...scopes, ...fills.filter(({ on }) => on !== 'update')].map(({ column }) => column),
  ];
  return filled.some((column) => column?.fieldName === fieldName);
}

/** A new row cannot do without it, and nothing else gives it a value. */
export function isRequired(column: Column): boolean {
  const isMissing =
    !hasDefault(column) && column.property.default == null && !isFilledOnCreate(column.entity, column.fieldName);
  return refusesNull(column) && isMissing;
}

function applyFills(
  assignments: Assignments,
  entity: Entity,
  moment: 'create' | 'update',
  caller: Caller | undefined,
): void {
  for (const { column, on, isDefault, assignmentFor } of typeWritesOf(entity).fills) {
    if ((on === moment || on === 'write') && !(isDefault && assignments.has(column.fieldName)))
      assign(assignments, assignmentFor(caller));
  }
}

export function withUpdateFills(
  entity: Entity,
  given: Iterable<[string, Assignment]>,
  caller: Caller | undefined,
): Assignments {
  const assignments = new Map(given);
  const { version } = typeWritesOf(entity);
  applyFills(assignments, entity, 'update', caller);
  if (version) assign(assignments, { column: version, kind: 'nextVersion' });
  return assignments;
}

function fillScopes(checker: WriteChecker, assignments: Assignments, shape: RowShape, at: InputPath): void {
  const { caller } = checker;
  for (const { scope, column } of typeWritesOf(shape.entity).scopes) {
    if (assignments.has(column.fieldName)) continue;
    const field = fieldFor(shape, column);
    const [only, ...others] = [claimOf(caller?.claims, scope.claim) ?? []].flat() as unknown[];
    const mustChoose = only == null || others.length > 0 || (field !== undefined && hasRole(caller, scope.exceptRoles));
    const value = mustChoose ? undefined : convertQuietly(column, only);
    if (value !== undefined) {
      assign(assignments, { column, kind: 'value', value });
      continue;
    }
    const name = field?.name ?? nameOfColumn(column);
    const remedy = field ? 'Send it.' : 'This write does not take it, so use a token with one value.';
    refuse(
      checker,
      'value.required',
      field ? [...at, name] : at,
      `The caller's "${scope.claim}" claim does not settle ${quoted(name)}. ${remedy}`,
      name,
    );
  }
}

/** A quick test that `withCreateFills` would refuse nothing. */
export function lacksNothing({ entity, fields }: RowShape, given: Assignments): boolean {
  const { fills, scopes } = typeWritesOf(entity);
  return (
    fills.length + scopes.length === 0 &&
    fields.every((field) => field.kind === 'column' && (given.has(field.column.fieldName) || !isRequired(field.column)))
  );
}

/** All that a new row is inserted with. What it lacks is refused through `checker`. */
export function withCreateFills(
  checker: WriteChecker,
  shape: RowShape,
  given: Assignments,
  at: InputPath,
): Assignments {
  const { entity } = shape;
  const { version, flag } = typeWritesOf(entity);
  const assignments = new Map(given);
  applyFills(assignments, entity, 'create', checker.caller);
  if (version)
    assign(
      assignments,
      version.columnType.fieldType === 'DATE_TIME'
        ? { column: version, kind: 'now' }
        : { column: version, kind: 'value', value: 1 },
    );
  if (flag) assign(assignments, flag.active);
  fillScopes(checker, assignments, shape, at);
  for (const column of entity.stored.values()) {
    if (assignments.has(column.fieldName)) continue;
    // A property's `default` may be one that only MikroORM knows.
    const initial = column.catalog?.default === null ? convertQuietly(column, column.property.default ?? null) : null;
    if (initial != null) assign(assignments, { column, kind: 'value', value: initial });
    const field = isRequired(column) ? fieldFor(shape, column) : undefined;
    if (!field) continue;
    const place = JSON.stringify([...at, field.name]);
    if (!checker.violations.some(({ inputPath }) => JSON.stringify(inputPath) === place)) {
      refuse(
        checker,
        'value.required',
        [...at, field.name],
        `A new ${entity.name} needs ${quoted(field.name)}.`,
        field.name,
      );
    }
  }
  return assignments;
}

/** Two different texts are then two different values. */
function comparesAsText({ type, columnType, catalog }: Column, isOffline: boolean): boolean {
  if (type === 'INTEGER' || type === 'LONG' || type === 'UUID' || type === 'ENUM') return true;
  if (columnType.name !== 'text') return false;
  return catalog ? catalog.type.operators === undefined && catalog.collation?.isDeterministic === true : isOffline;
}

/**
 * Refuses a scope column that plainly is someone else's, before a unique index can tell what rows they have.
 * PostgreSQL has the last word, when the row is read back.
 */
export function checkSentScopes(checker: WriteChecker, entity: Entity, assignments: Assignments): void {
  const { caller, isOffline } = checker;
  for (const { scope, column } of typeWritesOf(entity).scopes) {
    const sent = assignments.get(column.fieldName);
    if (sent?.kind !== 'value' || !sent.at || hasRole(caller, scope.exceptRoles) || !comparesAsText(column, isOffline))
      continue;
    const spelt = (value: unknown): string =>
      column.type === 'UUID' ? textOf(value).replaceAll('-', '') : textOf(value);
    const allowed = [claimOf(caller?.claims, scope.claim)]
      .flat()
      .map((value: unknown) => spelt(convertQuietly(column, value)));
    if (sent.value !== null && allowed.includes(spelt(sent.value))) continue;
    refuse(
      checker,
      'scope.outside',
      sent.at,
      `That would put the ${entity.name} outside the caller's scope.`,
      String(sent.at.at(-1)),
    );
  }
}
