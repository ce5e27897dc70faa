import { isToMany, mergedWith } from './merge.js';
import { refusal, refusedFields } from './provider-error.js';
import { readEach, readOne } from './read.js';
import type { DataRecord } from './record-shape.js';
import type { Session } from './session.js';
import { unwritableEdits } from './unwritable.js';
import type { Edit } from './unwritable.js';
import { memberOf } from './values.js';
import type { Row } from './values.js';
import { mutate, named, open, requireRow, rowOf, valuesOf, versionIn } from './write.js';
import type { Write } from './write.js';

const isEmpty = (values: Row): boolean => Object.keys(values).length === 0;

/** Saying "saved" would be untrue if an edit was left out. */
export function refuseEdits(write: Write, edits: readonly Edit[]): void {
  const problems = edits.map(({ path }) =>
    named(write, { path: [...path], message: `"${path.join('.')}" cannot be changed.` }),
  );
  if (problems.length > 0) throw refusedFields(problems);
}

/** What the caller was given of the row. */
export interface Shown {
  /** The record that the form started from; without it, the row as it is now. */
  before?: object | null | undefined;
  /** A later one, where it is not known which of the two the caller went by. */
  later?: object | undefined;
}

export async function updateOne(session: Session, id: unknown, data: unknown, shown: Shown): Promise<DataRecord> {
  const write = await open(session, 'update');
  const { inputs, list, shape } = write;
  const [key, given] = [requireRow(write, id), rowOf(write, data)];
  let reading: Promise<DataRecord> | undefined;
  const read = (): Promise<DataRecord> => (reading ??= readOne(write, id));
  const readRow = async (): Promise<Row> => shape.rowOf(await read());
  const before = shape.rowOf(shown.before ?? (await read()));
  const isForm =
    Object.entries(data as Row).filter(([name, value]) => name !== list.version && value !== undefined).length > 1;
  let values = valuesOf(write, given, before, isForm);

  // A value that is as it was in `before` and has changed since is either left alone or set back. To guess would lose
  // one person's edit.
  const refuseDoubt = (later: Row): void => {
    const again = valuesOf(write, given, later, isForm);
    const doubtful = inputs.filter((input) => {
      const { name } = input;
      const hasChanged = (): boolean => name in valuesOf(write, { [name]: memberOf(later, name) }, before, true);
      return name in again && (name in values ? isToMany(input) : isForm) && hasChanged();
    });
    if (doubtful.length === 0) return;
    const names = doubtful.map(({ name }) => JSON.stringify(name)).join(', ');
    throw refusal('STALE_VERSION', `Someone else has changed ${names} since this record was loaded. Load it again.`);
  };
  if (shown.later) refuseDoubt(shape.rowOf(shown.later));
  // Without an id it is no copy of a record, so the caller may mean a value that `before` has.
  if (isEmpty(values) && memberOf(data, 'id') === undefined) {
    refuseDoubt(await readRow());
    values = valuesOf(write, given, await readRow(), isForm);
  } else if (inputs.some((input) => isToMany(input) && input.name in values)) {
    values = mergedWith(inputs, values, before, await readRow());
  }

  // A record from a list may have come without its children.
  const lacksRows = inputs.some((input) => isToMany(input) && input.name in values && !(input.name in before));
  const edits = unwritableEdits(write, given, values, lacksRows ? { ...(await readRow()), ...before } : before);
  if (edits.length > 0) {
    const current = await readRow();
    refuseEdits(
      write,
      edits.filter(({ isIn }) => !isIn(current)),
    );
  }
  if (isEmpty(values)) return read();

  let version = versionIn(write, data, before);
  if (list.version && version === undefined) version = versionIn(write, await read());
  const declared = `$key: ${write.type}Key!, $version: FilterValue, $values: ${write.type}Update`;
  const mutation = `(${declared}) { update${write.type}(key: $key, version: $version, values: $values)`;
  return (await mutate(write, [given], mutation, { key, version, values }))[0] as DataRecord;
}

/** Gives each row the same values, in one transaction. */
export async function updateMany(session: Session, ids: readonly unknown[], data: unknown): Promise<DataRecord[]> {
  const write = await open(session, 'update');
  const given = rowOf(write, data);
  const records = await readEach(write, ids);
  const changes = records.flatMap((record) => {
    const stored = write.shape.rowOf(record);
    const values = valuesOf(write, given, stored);
    refuseEdits(write, unwritableEdits(write, given, values, stored));
    return isEmpty(values) ? [] : [{ key: requireRow(write, record.id), version: versionIn(write, record), values }];
  });
  if (changes.length === 0) return records;
  const mutation = `($changes: [${write.type}Change!]!) { update${write.type}Many(changes: $changes)`;
  const changed = new Map((await mutate(write, [given], mutation, { changes })).map((record) => [record.id, record]));
  return records.map((record) => changed.get(record.id) ?? record);
}
