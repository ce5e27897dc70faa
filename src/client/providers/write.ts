import type { InputPath } from '../../request/reasons.js';
import { typePrefixOf } from '../../request/writes.js';
import { failureOf, formFieldAt } from '../errors.js';
import { throwIfDenied } from './catalog.js';
import type { Input, List } from './catalog.js';
import { changesOf, formPathOf } from './changes.js';
import { ask } from './connection.js';
import { keyOf, notFound, partsOf } from './ids.js';
import { ProviderError, refusal, refusedFields } from './provider-error.js';
import type { FieldProblem, ReplyError } from './provider-error.js';
import type { DataRecord } from './record-shape.js';
import type { Session } from './session.js';
import { isRow, memberOf, plainValue } from './values.js';
import type { Row } from './values.js';

/** A write that is open to the caller. */
export interface Write extends Session {
  readonly inputs: readonly Input[];
  /** Such as `Product`, which its mutations and input types are named after. */
  readonly type: string;
}

/** A child is found by its own part of the key, so the part that is its owner's need not be shown. */
function hidesKey({ name, kind, key, writeOnly }: Input, { related }: List): boolean {
  const target = related.find((each) => each.name === name);
  if (!target || writeOnly) return false;
  if (kind === 'LINKS') return target.key.length === 0;
  return !key.every((part) => target.columns.some(({ path }) => path.join('.') === part));
}

/** `action` is `create`, `update`, `delete` or the name of an action. */
export async function open(session: Session, action: string): Promise<Write> {
  const { connection, list } = session;
  const type = typePrefixOf(list.record ?? '');
  const inputs = list.writes
    .find((write) => (write.name ?? write.action.toLowerCase()) === action)
    ?.fields.map((input) => ({
      ...input,
      version: list.related.find(({ name }) => name === input.name)?.version,
      isForeignKey: list.related.some(({ many, from }) => !many && from.join() === input.name),
      hidesKey: hidesKey(input, list),
    }));
  if (inputs) return { ...session, inputs, type };
  // With no row and no key, these can change nothing.
  const call = action === 'create' ? 'Many(values: [])' : '(key: {})';
  if (type) await throwIfDenied(connection, `mutation { ${action}${type}${call} { __typename } }`);
  throw refusal('NOT_OFFERED', `${list.name} has no "${action}" among its writes.`);
}

export function named({ shape }: Session, { path, message }: FieldProblem): FieldProblem {
  return { message, path: path.map((step, index) => (index === 0 ? shape.recordName(String(step)) : step)) };
}

export function valuesOf(write: Write, given: Row, before?: Row, isForm = false): Row {
  const problems: FieldProblem[] = [];
  const values = changesOf(write.inputs, given, before, { path: [], problems, isForm });
  if (problems.length > 0) throw refusedFields(problems.map((problem) => named(write, problem)));
  return values;
}

export function rowOf({ shape }: Session, data: unknown): Row {
  if (!isRow(data)) throw refusal('BAD_REQUEST', 'The values to write must be an object.');
  return shape.rowOf(data);
}

/** GraphQL itself refuses a name that an enum lacks, and says where only in its message. */
function coercionProblem({ message }: ReplyError): { inputPath: InputPath; message: string } {
  const [, place = '', problem = message] = / at "((?:values|changes)[\w.[\]]*)"; (.*)$/s.exec(message) ?? [];
  return {
    inputPath: (place.match(/\w+/g) ?? []).map((step) => (/^\d/.test(step) ? Number(step) : step)),
    message: problem,
  };
}

/** Puts a refusal on the fields of the form that `given` came from. */
export async function mutateRows(
  write: Write,
  given: readonly Row[],
  mutation: string,
  variables: object,
): Promise<(Row | null)[]> {
  try {
    const data = await ask(write.connection, `mutation ${mutation} ${write.shape.selection} }`, variables);
    return Object.values(data).flat() as (Row | null)[];
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    const { code, status, graphQLErrors } = error;
    const violations = code === 'BAD_USER_INPUT' ? graphQLErrors.map(coercionProblem) : failureOf(error)?.violations;
    if (!violations) throw error;
    const problems = violations.map(({ inputPath, message }) => {
      const { row = 0, path = [] } = formFieldAt(inputPath) ?? {};
      return named(write, { path: formPathOf(write.inputs, given[row] ?? given[0], path), message });
    });
    const message = [...new Set(problems.map((problem) => problem.message))].join(' ');
    throw new ProviderError(message, status, { code, graphQLErrors, problems });
  }
}

/** For a write that always returns its records. */
export async function mutate(
  write: Write,
  given: readonly Row[],
  mutation: string,
  variables: object,
): Promise<DataRecord[]> {
  return (await mutateRows(write, given, mutation, variables)).map((row) => write.shape.recordOf(row as Row));
}

/** A new record's `id` is the field of that name where there is one, or else its key. */
function newRow(write: Write, data: unknown): Row {
  const [row, id] = [rowOf(write, data), memberOf(data, 'id')];
  const { key } = write.list;
  const isCopy = memberOf(data, write.shape.recordName('id')) !== undefined;
  if (id === undefined || isCopy) return row;
  if (write.inputs.some(({ name }) => name === 'id')) return { ...row, id };
  const parts = partsOf(key, id);
  for (const [index, name] of key.entries()) row[name] ??= parts?.[index];
  return row;
}

export async function createOne(session: Session, data: unknown): Promise<DataRecord> {
  const write = await open(session, 'create');
  const row = newRow(write, data);
  const mutation = `($values: ${write.type}Create!) { create${write.type}(values: $values)`;
  return (await mutate(write, [row], mutation, { values: valuesOf(write, row) }))[0] as DataRecord;
}

export async function createMany(session: Session, data: readonly unknown[]): Promise<DataRecord[]> {
  const write = await open(session, 'create');
  const rows = data.map((each) => newRow(write, each));
  if (rows.length === 0) return [];
  const mutation = `($values: [${write.type}Create!]!) { create${write.type}Many(values: $values)`;
  return mutate(write, rows, mutation, { values: rows.map((row) => valuesOf(write, row)) });
}

/** The version that the first of these records has. A row may have NULL for one. */
export function versionIn({ list }: Session, ...records: unknown[]): unknown {
  const versions = records.map((record) => memberOf(record, list.version ?? ''));
  return plainValue(versions.find((version) => version != null && version !== '') ?? versions.at(-1));
}

export function requireRow({ list }: Session, id: unknown): Row {
  const key = keyOf(list, id);
  if (!key) throw notFound(list, id);
  return key;
}
