import { hasDefault, refusesNull } from '../../model/column-facts.js';
import type { Column } from '../../model/entity.js';
import type { InputPath, Violation } from '../../request/reasons.js';
import { quoted } from '../../request/suggest.js';
import type { QueryFilters, QueryGroup } from '../../request/types.js';
import { WRITES } from '../../request/writes.js';
import type { Change, InputValues, WriteArguments } from '../../request/writes.js';
import { denial } from '../access.js';
import type { Access } from '../access.js';
import { createChecker, refuse } from '../checker.js';
import type { Checker } from '../checker.js';
import type { Condition } from '../condition.js';
import type { ListObserver } from '../events.js';
import { fixedCondition } from '../fixed-conditions.js';
import { checkScopes } from '../plan-page.js';
import { planQuery, whereOf } from '../plan-query.js';
import type { RecordSelection } from '../selection.js';
import { isFilledOnCreate } from './complete-row.js';
import { checkLookUp, memberOf, planKey } from './plan-key.js';
import { checkLinkCount, checkNewRow, countRows, planRow, planVersion } from './plan-row.js';
import type { RowPlan } from './plan-row.js';
import type { NamedAction } from './resolve-action.js';
import { mayUseWrite } from './resolve-writes.js';
import type { ResolvedWrite } from './resolve-writes.js';
import { columnsOfField, hasColumn } from './row-shape.js';
import { typeWritesOf } from './type-writes.js';
import { uniqueIndexOn } from './unique-index.js';
import { createWriteChecker, throwViolations } from './write-checker.js';
import type { WriteChecker } from './write-checker.js';

/** The rows that a write changes: the one of each key, or all that a query matches. */
export type WriteTarget =
  { readonly by: 'key' } | { readonly by: 'query'; readonly atMost: number; readonly isDryRun: boolean };

export type WritePlan = {
  readonly write: ResolvedWrite;
  readonly isBatch: boolean;
  /** A write by query has one, which goes for every row that it matches. */
  readonly rows: readonly RowPlan[];
  /** What the rows that exist must meet: the list's `where`, and the query. */
  readonly where: Condition;
  readonly selection: RecordSelection;
} & (
  | { readonly kind: 'create' | 'upsert'; readonly target?: undefined }
  | { readonly kind: 'update' | 'delete' | 'restore' | 'purge'; readonly target: WriteTarget }
);

export interface WriteRequest {
  readonly write: ResolvedWrite;
  readonly args: WriteArguments;
  readonly selection: RecordSelection;
  readonly access: Access;
  readonly isOffline?: boolean;
  readonly observer?: ListObserver;
}

export function checkWriteAccess(write: ResolvedWrite, name: string, { caller }: Access): void {
  if (!mayUseWrite(write, caller)) throw denial(caller, name, `${name} needs a role that the caller lacks.`);
}

function hasAny(values: InputValues | null | undefined): boolean {
  return Object.values(values ?? {}).some((value) => value !== undefined);
}

function planChange(
  checker: WriteChecker,
  { shape, action, key }: ResolvedWrite,
  change: Partial<Change>,
  at: InputPath,
): RowPlan {
  const { values, add } = change;
  const { kind, by } = WRITES[action];
  const isBulk = by === 'query';
  const sentKey = isBulk ? undefined : planKey(checker, key, change.key, [...at, 'key']);
  const needsVersion = !isBulk && (kind === 'delete' || (kind === 'update' && hasAny(values)));
  const version = planVersion(checker, shape, change.version, [...at, 'version'], needsVersion);
  if (kind === 'update' && !hasAny(values) && !hasAny(add)) {
    refuse(checker, 'write.empty', [...at, 'values'], 'There is nothing to write. Send at least one field.');
  }
  const row = planRow(checker, shape, {
    values: values ?? {},
    add: add ?? {},
    at,
    valuesAt: [...at, 'values'],
    mayExist: true,
  });
  for (const { field } of isBulk ? row.children : []) {
    refuse(
      checker,
      'value.convert',
      ['values', field.name],
      'Children belong to one row, so a bulk write cannot set them.',
      field.name,
    );
  }
  return { ...row, key: sentKey, keyAt: isBulk ? [] : [...at, 'key'], version };
}

/** The rows of an action. They share its values. */
function planAction(checker: WriteChecker, write: ResolvedWrite, named: NamedAction, args: WriteArguments): RowPlan[] {
  const { shape, key } = write;
  const sent = (args.values ?? {}) as InputValues;
  const missing = named.required.filter(({ name }) => {
    const value = memberOf(sent, name);
    return (
      value == null || (typeof value === 'string' ? value.trim() === '' : Array.isArray(value) && value.length === 0)
    );
  });
  for (const { name } of missing)
    refuse(checker, 'value.required', ['values', name], `${named.name} needs ${quoted(name)}.`, name);
  const values = Object.fromEntries(
    Object.entries(sent).filter(([name]) => !missing.some((field) => field.name === name)),
  );
  const row = planRow(checker, shape, { values, at: [], valuesAt: ['values'], mayExist: true });
  if (!args.keys) {
    const version = planVersion(checker, shape, args.version, ['version'], false);
    return [{ ...row, key: planKey(checker, key, args.key, ['key']), keyAt: ['key'], version }];
  }
  countRows(checker, args.keys.length, ['keys']);
  if (args.keys.length === 0)
    refuse(checker, 'write.empty', ['keys'], 'There is nothing to write. Send at least one key.');
  checkLinkCount(row, args.keys.length);
  return args.keys.map((each, index) => {
    const keyAt = ['keys', index];
    return { ...row, key: planKey(checker, key, each, keyAt), keyAt, valuesAt: keyAt };
  });
}

/** Whether an upsert can do without a column of its index: a claim or a default fills it, or the index matches NULL. */
function mayBeLeftOut(
  column: Column,
  { on }: ResolvedWrite,
  { isOffline }: WriteChecker,
  isSentAsNull: boolean,
): boolean {
  const { entity, fieldName } = column;
  if (typeWritesOf(entity).scopes.some((each) => hasColumn([each.column], column))) return true;
  if (!isSentAsNull && (hasDefault(column) || isFilledOnCreate(entity, fieldName))) return true;
  if (refusesNull(column)) return false;
  // The write is planned again once the catalog is known.
  return entity.table ? uniqueIndexOn(entity, on.flatMap(columnsOfField))?.index.hasEqualNulls === true : !isOffline;
}

function planNewRow(checker: WriteChecker, write: ResolvedWrite, values: InputValues, at: InputPath): RowPlan {
  const { shape, action, on } = write;
  const row = planRow(checker, shape, { values, at, valuesAt: at, mayExist: action === 'upsert' });
  if (action === 'create') checkNewRow(checker, row);
  for (const field of on) {
    if (field.kind === 'column') checkLookUp(field, checker.caller);
    const sent = memberOf(values, field.name);
    if (sent != null || columnsOfField(field).every((column) => mayBeLeftOut(column, write, checker, sent === null)))
      continue;
    refuse(
      checker,
      'value.required',
      [...at, field.name],
      `An upsert finds its row by ${quoted(field.name)}. Send it.`,
      field.name,
    );
  }
  return row;
}

function planRows(
  checker: WriteChecker,
  write: ResolvedWrite,
  { values, changes, ...change }: WriteArguments,
): RowPlan[] {
  const isNew = WRITES[write.action].by === 'values';
  const [name, batch] = isNew
    ? ['values', Array.isArray(values) ? (values as InputValues[]) : undefined]
    : ['changes', changes];
  countRows(checker, batch?.length ?? 1, [name]);
  if (batch?.length === 0) refuse(checker, 'write.empty', [name], 'There is nothing to write. Send at least one row.');
  const plan = (sent: object, at: InputPath): RowPlan =>
    isNew ? planNewRow(checker, write, sent as InputValues, at) : planChange(checker, write, sent, at);
  if (batch) return batch.map((sent, index) => plan(sent, [name, index]));
  return [isNew ? plan(values ?? {}, ['values']) : plan({ ...change, values }, [])];
}

function checkNoEmptyGroup(checker: Checker, group: QueryGroup, at: InputPath): void {
  // SOME and NONE ask whether there are related rows at all. EVERY with no condition holds for any row.
  const asksByItself = group.relation != null && group.quantifier !== 'EVERY';
  if (!group.filters?.length && !group.groups?.length && !asksByItself) {
    refuse(checker, 'query.empty', at, 'This group has no condition. A bulk write drops none.');
  }
  group.groups?.forEach((inner, index) => checkNoEmptyGroup(checker, inner, [...at, 'groups', index]));
}

/** Whatever a list would drop is refused, since it would widen the write. */
function planBulkQuery(
  { list }: ResolvedWrite,
  query: QueryFilters,
  request: WriteRequest,
  violations: Violation[],
): Condition {
  const { limits, entity } = list;
  const checker = createChecker({
    caller: request.access.viewer,
    limits,
    timeZone: entity.timeZone,
    rejectsEmpty: true,
    takesEmptyLists: false,
  });
  const { filters, group, keyword } = query;
  const where = whereOf(planQuery(checker, list, query));
  request.observer?.checked(checker.outline);
  if (keyword?.trim() === '')
    refuse(checker, 'value.empty', ['query', 'keyword'], 'The keyword is empty. Leave it out, or fill it in.');
  else if (!filters?.length && !group && keyword == null)
    refuse(checker, 'query.empty', ['query'], 'A bulk write needs at least one condition.');
  if (group && checker.violations.length === 0) checkNoEmptyGroup(checker, group, ['query', 'group']);
  violations.push(...checker.violations);
  return where;
}

/** Checks a write against its list and caller, with no I/O. Throws a QueryError with all that is wrong with it. */
export function planWrite(request: WriteRequest): WritePlan {
  const { write, args, selection, access, isOffline } = request;
  const { list, atMost: most } = write;
  checkScopes(selection, access);
  const checker = createWriteChecker(list.entity, access.viewer, isOffline);
  const where =
    most === undefined ? fixedCondition(list) : planBulkQuery(write, args.query ?? {}, request, checker.violations);
  const { atMost = 0 } = args;
  if (most !== undefined && !(Number.isInteger(atMost) && atMost >= 0 && atMost <= most)) {
    refuse(checker, 'atMost.exceeded', ['atMost'], `"atMost" must be from 0 to ${most}, not ${atMost}.`);
  }
  const rows = write.named ? planAction(checker, write, write.named, args) : planRows(checker, write, args);
  throwViolations(checker.violations);
  const common = {
    write,
    isBatch: Array.isArray(args.values) || (args.changes ?? args.keys) !== undefined,
    rows,
    where,
    selection,
  };
  const { kind, by } = WRITES[write.action];
  if (kind === 'create' || kind === 'upsert') return { ...common, kind };
  return { ...common, kind, target: by === 'query' ? { by, atMost, isDryRun: args.dryRun === true } : { by: 'key' } };
}

export function isDryRun({ target }: WritePlan): boolean {
  return target?.by === 'query' && target.isDryRun;
}
