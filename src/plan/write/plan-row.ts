import { nameOfColumn, refusesNull } from '../../model/column-facts.js';
import type { Column } from '../../model/entity.js';
import { looksMasked } from '../../model/masks.js';
import type { Caller } from '../../model/type-options.js';
import { isAuthorized, isMasked, mayWrite } from '../../model/visibility.js';
import { MAX_BATCH_LINKS, MAX_BATCH_ROWS } from '../../request/limits.js';
import { QueryError, writeRefusal } from '../../request/query-error.js';
import type { InputPath, Violation } from '../../request/reasons.js';
import { alternatives, quoted } from '../../request/suggest.js';
import type { InputValues } from '../../request/writes.js';
import { denial } from '../access.js';
import { refuse } from '../checker.js';
import { convertValue } from '../convert-value.js';
import { assign } from './assignment.js';
import type { Assignment, Assignments } from './assignment.js';
import { checkSentScopes, lacksNothing, withCreateFills } from './complete-row.js';
import { convertFieldValue, convertWritten } from './convert-written.js';
import { memberOf, planKey } from './plan-key.js';
import { clearedColumnsOf } from './references.js';
import { inheritedColumns, relationDefaults } from './related-rows.js';
import { fieldFor } from './row-shape.js';
import type { ChildrenField, ColumnField, InputField, KeysField, RowShape } from './row-shape.js';
import { typeWritesOf } from './type-writes.js';
import type { WriteChecker } from './write-checker.js';

/** Text for a masked field. It may be what the caller was shown, which only the stored row can tell. */
export interface MaskedText {
  readonly column: Column;
  readonly text: string;
  /** What is wrong with it as a new value. */
  readonly violations: readonly Violation[];
}

export interface SentLinks {
  readonly field: KeysField;
  readonly at: InputPath;
  readonly keys: readonly (readonly unknown[])[];
}

/** One row of a write, as it was sent. */
export interface RowPlan {
  readonly shape: RowShape;
  readonly at: InputPath;
  /** Where its fields are. */
  readonly valuesAt: InputPath;
  readonly key?: readonly unknown[];
  /** Where an error about the stored row points. For a child or an upsert, that is where its fields are. */
  readonly keyAt?: InputPath;
  readonly version?: { readonly value: unknown };
  readonly assignments: Assignments;
  readonly maskedTexts: readonly MaskedText[];
  readonly links: readonly SentLinks[];
  readonly children: readonly { readonly field: ChildrenField; readonly rows: readonly RowPlan[] }[];
}

type Parts = Pick<RowPlan, 'assignments'> & {
  maskedTexts: MaskedText[];
  links: SentLinks[];
  children: RowPlan['children'][number][];
};

function checkMayWrite(field: InputField, { entity }: RowShape, caller: Caller | undefined, needsSight = false): void {
  if (mayWrite(field.rules, caller) && !(needsSight && isMasked(field.rules, caller))) return;
  const what = `Writing ${entity.name}.${field.name}`;
  if (!isAuthorized(field.rules, caller)) throw new QueryError('FORBIDDEN', `${what} is not authorized.`);
  throw denial(caller, what, `${what} needs a role that the caller lacks.`);
}

/** GraphQL refuses these itself. This is for a write that is checked without it. */
function checkNames(
  checker: WriteChecker,
  values: InputValues,
  allowed: readonly { name: string }[],
  at: InputPath,
): void {
  for (const name of Object.keys(values)) {
    if (allowed.some((each) => each.name === name)) continue;
    const names = allowed.map((each) => each.name);
    refuse(checker, 'field.unknown', [...at, name], `Cannot write ${quoted(name)}. ${alternatives(name, names)}`, name);
  }
}

export function countRows(checker: WriteChecker, count: number, at: InputPath): void {
  if ((checker.rows += count) <= MAX_BATCH_ROWS) return;
  throw writeRefusal('batch.size', at, `A write may have at most ${MAX_BATCH_ROWS} rows, children included.`);
}

function assignOnce(checker: WriteChecker, assignments: Assignments, assignment: Assignment & { at: InputPath }): void {
  const { column, at } = assignment;
  const earlier = assignments.get(column.fieldName);
  if (earlier && !(earlier.kind === 'value' && assignment.kind === 'value' && earlier.value === assignment.value)) {
    refuse(
      checker,
      'value.convert',
      at,
      `${quoted(nameOfColumn(column))} is given twice. Send it once.`,
      String(at.at(-1)),
    );
  }
  assign(assignments, assignment);
}

function planColumn(
  checker: WriteChecker,
  { column, name, rules }: ColumnField,
  sent: unknown,
  at: InputPath,
  parts: Parts,
  mayExist: boolean,
): void {
  const isMaskedText = typeof sent === 'string' && isMasked(rules, checker.caller);
  const own = isMaskedText && mayExist ? { ...checker, violations: [] } : checker;
  if (isMaskedText && typeof rules.mask?.as === 'string' && looksMasked(sent)) {
    refuse(
      own,
      'value.convert',
      at,
      `${quoted(name)} is masked text, which would replace the real value. Send the whole value, or leave it out.`,
      name,
    );
  }
  const value =
    own.violations.length > 0 && own !== checker ? undefined : convertFieldValue(own, column, sent, name, at);
  if (value !== undefined) assignOnce(checker, parts.assignments, { column, at, kind: 'value', value });
  if (own !== checker) parts.maskedTexts.push({ column, text: sent as string, violations: own.violations });
}

function planReference(
  checker: WriteChecker,
  { relation, key, name }: KeysField,
  sent: unknown,
  at: InputPath,
  parts: Parts,
): void {
  const values = sent === null ? key.map(() => null) : planKey(checker, key, sent, at);
  const cleared = sent === null ? clearedColumnsOf(relation) : relation.from;
  relation.from.forEach((column, index) => {
    if (!values || !cleared.includes(column)) return;
    const value = sent === null ? convertFieldValue(checker, column, null, name, at) : values[index];
    if (value !== undefined)
      assignOnce(checker, parts.assignments, { column, at, via: relation, kind: 'value', value });
  });
}

function tooManyLinks(at: InputPath): QueryError {
  return writeRefusal('batch.size', at, `A write may have at most ${MAX_BATCH_LINKS} links.`);
}

/** For values that go to many rows. */
export function checkLinkCount({ links }: RowPlan, rowCount: number): void {
  const tooMany = links.find(({ keys }) => keys.length * rowCount > MAX_BATCH_LINKS);
  if (tooMany) throw tooManyLinks(tooMany.at);
}

function planLinks(checker: WriteChecker, field: KeysField, sent: readonly unknown[], at: InputPath): SentLinks {
  if ((checker.links += sent.length) > MAX_BATCH_LINKS) throw tooManyLinks(at);
  return { field, at, keys: sent.map((key, index) => planKey(checker, field.key, key, [...at, index]) ?? []) };
}

/** With a natural key, which clients write themselves, a child that is not found is a new one. */
export function hasNaturalKey({ key, shape }: ChildrenField): boolean {
  return key.length > 0 && key.every(({ column }) => fieldFor(shape, column));
}

function planChild(checker: WriteChecker, field: ChildrenField, sent: InputValues, at: InputPath): RowPlan {
  const { shape, key, relation } = field;
  const hasKey = key.some(({ name }) => memberOf(sent, name) != null);
  const own = [...key.map(({ name }) => name), ...(key.length > 0 ? ['version'] : [])];
  const isField = (name: string): boolean => !own.includes(name) || shape.fields.some((each) => each.name === name);
  const values = Object.fromEntries(Object.entries(sent).filter(([name]) => isField(name)));
  const row = planRow(checker, shape, { values, at, valuesAt: at, mayExist: hasKey });
  if (!hasKey) {
    checkNewRow(checker, row, [
      ...inheritedColumns(relation),
      ...relationDefaults(relation).map(({ column }) => column),
    ]);
    return row;
  }
  const version = isField('version')
    ? undefined
    : planVersion(checker, shape, memberOf(sent, 'version'), [...at, 'version'], false);
  return { ...row, key: planKey(checker, key, sent, at), version };
}

/** Refuses now what inserting the row would refuse later. */
export function checkNewRow(
  checker: WriteChecker,
  { shape, assignments, valuesAt }: RowPlan,
  inherited: readonly Column[] = [],
): void {
  if (lacksNothing(shape, assignments)) return;
  const given = new Map(assignments);
  // The entity's own code is to run once, when the row is inserted.
  const authored = typeWritesOf(shape.entity).fills.filter(({ isDefault, on }) => isDefault && on === 'create');
  for (const column of [...inherited, ...authored.map((fill) => fill.column)])
    assign(given, { column, kind: 'value', value: null });
  withCreateFills(checker, shape, given, valuesAt);
}

export function planVersion(
  checker: WriteChecker,
  { entity }: Pick<RowShape, 'entity'>,
  sent: unknown,
  at: InputPath,
  isNeeded: boolean,
): RowPlan['version'] {
  const { version: column } = typeWritesOf(entity);
  if (column && sent != null) {
    const [value] = convertValue(checker, sent, { name: 'version', kind: column, platform: entity.platform }, at) ?? [];
    return { value };
  }
  // A row from before its table had versions has none to send.
  if (column && sent === null && !refusesNull(column) && isNeeded) return { value: null };
  if (sent != null) refuse(checker, 'value.convert', at, `${entity.name} has no version. Leave it out.`, 'version');
  else if (column && isNeeded)
    refuse(
      checker,
      'value.required',
      at,
      `Send the "version" that the ${entity.name} had when it was read.`,
      'version',
    );
  return undefined;
}

export interface SentRow {
  readonly values: InputValues;
  readonly add?: InputValues;
  readonly at: InputPath;
  readonly valuesAt: InputPath;
  readonly mayExist: boolean;
}

export function planRow(
  checker: WriteChecker,
  shape: RowShape,
  { values, add = {}, at, valuesAt, mayExist }: SentRow,
): RowPlan {
  const parts: Parts = { assignments: new Map(), maskedTexts: [], links: [], children: [] };
  checkNames(checker, values, shape.fields, valuesAt);
  checkNames(checker, add, shape.add, [...at, 'add']);
  for (const field of shape.fields) {
    const sent = memberOf(values, field.name);
    if (sent === undefined) continue;
    const here = valuesAt.concat(field.name);
    checkMayWrite(field, shape, checker.caller);
    const items = (field.kind === 'column' ? [] : [sent ?? []].flat()) as InputValues[];
    if (field.kind === 'column') planColumn(checker, field, sent, here, parts, mayExist);
    else if (field.kind === 'children') {
      countRows(checker, items.length, here);
      parts.children.push({
        field,
        rows: items.map((child, index) => planChild(checker, field, child, [...here, index])),
      });
    } else if (field.kind === 'links') parts.links.push(planLinks(checker, field, items, here));
    else planReference(checker, field, sent, here, parts);
  }
  for (const field of shape.add) {
    const { name, column } = field;
    const [sent, here] = [memberOf(add, name), [...at, 'add', name]];
    if (sent === undefined) continue;
    // The rules on the result would tell the number.
    checkMayWrite(field, shape, checker.caller, true);
    const value = convertWritten(checker, column, sent, name, here);
    if (value !== undefined) assignOnce(checker, parts.assignments, { column, at: here, kind: 'add', value });
  }
  checkSentScopes(checker, shape.entity, parts.assignments);
  const { assignments, maskedTexts, links, children } = parts;
  return { shape, at, valuesAt, assignments, maskedTexts, links, children };
}
