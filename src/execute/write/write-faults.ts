import type { Entity } from '../../model/entity.js';
import { messageFor } from '../../model/messages.js';
import { withCause } from '../../plan/events.js';
import type { Assignments } from '../../plan/write/assignment.js';
import { hasColumn } from '../../plan/write/row-shape.js';
import { typeWritesOf } from '../../plan/write/type-writes.js';
import { QueryError, faultAt, writeRefusal } from '../../request/query-error.js';
import type { InputPath, QueryErrorReason } from '../../request/reasons.js';
import { quoted } from '../../request/suggest.js';
import { driverCodeOf, isRemoteFault } from '../../sql/run/faults.js';

/** The parts of PostgreSQL's error that are looked at. They quote the row, so only a `QG001` has its message shown. */
interface DatabaseError {
  code?: string;
  message?: string;
  table?: string;
  constraint?: string;
  column?: string;
  detail?: string;
  where?: string;
  routine?: string;
}

/** The row that a statement failed on, as far as that is known. */
interface RefusedRow {
  readonly entity?: Entity;
  readonly at: InputPath;
  readonly assignments?: Assignments;
  /** The column of each parameter, by its number. */
  readonly columnOfParameter?: (number: number) => string | undefined;
  readonly kind?: 'insert' | 'update' | 'delete' | 'call';
}

/** The SQLSTATE by which a trigger or a function says that its message is for the client. */
const FOR_CLIENT = 'QG001';

/** Whether PostgreSQL refused what was in a row, so that other rows might have passed. */
export function isDataFault(error: unknown): boolean {
  if (error instanceof QueryError) return driverCodeOf(error) === '22P05';
  const { code = '', routine } = error as DatabaseError;
  // A trigger may raise any code. These two say what is wrong with the role or the database, whoever raises them.
  const isRaised = routine === 'exec_stmt_raise' && code !== '42501' && code !== '25006';
  return (
    /^(?:22...|23...|44000|54000|P0...)$/.test(code) ||
    routine === 'ExecWithCheckOptions' ||
    isRaised ||
    code === FOR_CLIENT
  );
}

export function isUniqueViolation(error: unknown): boolean {
  return !(error instanceof QueryError) && driverCodeOf(error) === '23505';
}

export function isSameFault(one: unknown, other: unknown): boolean {
  const { constraint, column } = one as DatabaseError;
  const theirs = other as DatabaseError;
  return driverCodeOf(one) === driverCodeOf(other) && constraint === theirs.constraint && column === theirs.column;
}

/** A trigger's own statement was refused, on a table whose columns are not the row's. */
function isOfOtherTable({ table: name }: DatabaseError, { entity }: RefusedRow): boolean {
  const { table } = entity ?? {};
  return name !== undefined && table?.kind === 'table' && table.childIds.length === 0 && name !== table.name;
}

function columnsIn(error: DatabaseError, row: RefusedRow): readonly string[] {
  if (isOfOtherTable(error, row)) return [];
  const { entity, columnOfParameter } = row;
  const { constraint, column, detail } = error;
  // A shard's error quotes the statement that it got, whose parameters are not ours.
  const where = isRemoteFault(error) ? undefined : error.where;
  if (column !== undefined) return [column];
  if (error.code === FOR_CLIENT) return [];
  const parameter = columnOfParameter?.(Number(/\$(\d+)/.exec(where ?? '')?.[1]));
  if (parameter !== undefined) return [parameter];
  const { columns = [], checks = [], foreignKeys = [], indexes = [] } = entity?.table ?? {};
  const declared = [...checks, ...foreignKeys].find(({ name }) => name === constraint);
  if (declared) return declared.columns;
  // A partition's index has a name of its own, and only the detail tells its columns.
  const keys =
    indexes
      .find(({ name }) => name === constraint)
      ?.keys.map(({ printed }) => printed)
      .join() ?? /\((.*?)\)=/.exec(detail ?? '')?.[1];
  const words: readonly string[] = keys?.match(/"(?:[^"]|"")+"|[\w$]+/g) ?? [];
  return columns.filter(({ printed }) => words.includes(printed)).map(({ name }) => name);
}

function placeOf(error: DatabaseError, row: RefusedRow): InputPath | undefined {
  const { entity, assignments } = row;
  const sent = columnsIn(error, row)
    .flatMap((name) => assignments?.get(name) ?? [])
    .filter(({ at }) => at);
  const scopes = entity ? typeWritesOf(entity).scopes.map(({ column }) => column) : [];
  // An overflow names no column.
  const added = error.code === '22003' ? [...(assignments?.values() ?? [])].filter(({ kind }) => kind === 'add') : [];
  return (
    sent.find(({ column }) => !hasColumn(scopes, column)) ??
    sent[0] ??
    (added.length === 1 ? added[0] : undefined)
  )?.at;
}

function reasonOf(
  { code = '', message = '', routine, constraint }: DatabaseError,
  { entity, kind }: RefusedRow,
): [QueryErrorReason, string] {
  const isDelete = kind === 'delete';
  // The message tells which end of a foreign key was changed, if it is in English. A shard's names no constraint.
  const isOwnKey =
    !message.startsWith('update or delete') &&
    (message.startsWith('insert or update') ||
      kind === 'insert' ||
      isRemoteFault({ routine }) ||
      (entity?.table?.foreignKeys.some(({ name }) => name === constraint) ?? true));
  if (code === '23505') return ['unique.conflict', 'is taken by another row'];
  if (code === '23P01') return ['unique.conflict', 'clashes with another row'];
  if (code === '23502' && !isDelete) return ['value.required', 'lacks a value that the database requires'];
  if (code === '23503' && isOwnKey && !isDelete) return ['reference.unknown', NO_SUCH_ROW];
  if (['23503', '23001', '23502'].includes(code)) return ['reference.used', 'is in use by other rows'];
  if (routine === 'ExecWithCheckOptions') return ['scope.outside', "would be outside the caller's scope"];
  if (code === '22001' || code === '54000') return ['value.length', 'is too long for the database'];
  return code.startsWith('22')
    ? ['value.convert', 'is not in a form or range that the database takes']
    : ['check.failed', 'fails a check in the database'];
}

export function notFound({ name }: Entity, at: InputPath): QueryError {
  return faultAt('NOT_FOUND', at, `There is no such ${name}.`);
}

export function ambiguousKey({ name }: Entity, at: InputPath): QueryError {
  return writeRefusal('unique.conflict', at, `This key matches more than one ${name}.`);
}

export const NO_SUCH_ROW = 'refers to a row that does not exist';

/** A refusal that names the field at the end of `at`, if there is one. An author's `message` replaces its words. */
export function refusalAt(
  reason: QueryErrorReason,
  at: InputPath,
  predicate: string,
  subject?: string,
  message?: string,
): QueryError {
  const name = at.findLast((step) => typeof step === 'string') ?? '';
  return writeRefusal(
    reason,
    at,
    message ?? `${subject ?? quoted(name)} ${predicate}.`,
    subject === undefined ? name : undefined,
  );
}

/** In an author's own step, MikroORM adds the detail and the hint, which are not for the client. */
function raisedMessageOf({ message = '' }: DatabaseError): string {
  return message.replace(/\n - (?:detail|hint): .*$/s, '');
}

/** A view or a rule does not allow the statement. The server finds that out at start-up, and the library only now. */
function isImpossible({ code, routine = '', where }: DatabaseError): boolean {
  if (where !== undefined) return false;
  // A prepared statement that a migration has outdated fails with the same code, and is tried again.
  if (code === '0A000') return routine !== 'RevalidateCachedQuery';
  return code === '428C9' || (code === '55000' && /view|ResultRel|ReplicaIdentity/i.test(routine));
}

/**
 * The typed error for one of PostgreSQL's that a write caused, or else the error itself. At the commit no row is known,
 * only the types that were `written`.
 */
export function asWriteFault(
  error: unknown,
  row: RefusedRow,
  written: readonly Entity[] = row.entity ? [row.entity] : [],
): unknown {
  if (Object(error) !== error) return error;
  if (error instanceof QueryError) {
    return driverCodeOf(error) === '22P05' && error.code !== 'WRITE_REFUSED'
      ? writeRefusal('value.convert', row.at, error.message)
      : error;
  }
  const cause = error as DatabaseError;
  const { code } = cause;
  if (isDataFault(error)) {
    const [reason, predicate] = reasonOf(cause, row);
    const at = placeOf(cause, row);
    // For the log: a client is not told the names of what it cannot send.
    const name = code === FOR_CLIENT ? undefined : (cause.constraint ?? cause.column);
    const message = code === FOR_CLIENT ? raisedMessageOf(cause) : messageFor(cause, written);
    return withCause(
      refusalAt(reason, at ?? row.at, predicate, at ? undefined : `The ${row.entity?.name ?? 'row'}`, message),
      name === undefined ? { code } : { code, message: `refused by ${quoted(name)}` },
    );
  }
  if (code === '42501')
    return withCause(new QueryError('FORBIDDEN', 'The database role lacks a grant that this write needs.'), { code });
  if (isImpossible(cause)) {
    const fault = new QueryError('FORBIDDEN', 'PostgreSQL cannot do this write on the table or view behind this list.');
    return withCause(fault, { code, message: cause.message });
  }
  return code === '25006'
    ? withCause(new QueryError('DATABASE_UNAVAILABLE', 'The database is read-only at present.'), { code })
    : error;
}
