import { WRITE_ACTIONS, typePrefixOf } from '../../request/writes.js';
import { isName } from './catalog.js';
import type { Id } from './ids.js';
import { mergedWith, isToMany } from './merge.js';
import { refusal } from './provider-error.js';
import { readOne } from './read.js';
import type { DataRecord } from './record-shape.js';
import type { Session } from './session.js';
import { unwritableEdits } from './unwritable.js';
import { refuseEdits } from './update.js';
import type { Shown } from './update.js';
import { memberOf } from './values.js';
import type { Row } from './values.js';
import { mutateRows, open, requireRow, rowOf, valuesOf, versionIn } from './write.js';
import type { Write } from './write.js';

/**
 * The `meta` that makes a provider's `update` or `updateMany` run one of the list's actions.
 *
 * @example
 * provider.update('expensePage', { id, data: { comment }, meta: actionMeta('reject') });
 */
export function actionMeta(name: string): { action: { name: string; isAction: true } } {
  // Refine adds the URL's parameters to `meta`. They are all text, so no link can make a Save button run an action.
  return { action: { name, isAction: true } };
}

export function actionIn({ list }: Session, meta: unknown): string | undefined {
  const action = memberOf(meta, 'action');
  if (typeof action === 'string' && list.writes.some(({ name }) => name === action))
    throw refusal('BAD_REQUEST', `To run this action, pass actionMeta(${JSON.stringify(action)}) as "meta".`);
  if (memberOf(action, 'isAction') !== true) return undefined;
  const name = memberOf(action, 'name');
  if (isName(name) && !(WRITE_ACTIONS as readonly string[]).includes(name)) return name;
  throw refusal('BAD_REQUEST', `${JSON.stringify(name)} cannot be the name of an action.`);
}

/** What a form left as it was in `before` is not sent, unless the action requires it. A mask is never sent. */
function actionValues(write: Write, given: Row, before: Row | undefined): Row {
  const required = write.inputs.filter(({ required, masked }) => required && !masked).map(({ name }) => name);
  const compared = Object.fromEntries(Object.entries(before ?? {}).filter(([name]) => !required.includes(name)));
  const isForm = before !== undefined && Object.values(given).filter((value) => value !== undefined).length > 1;
  const values = valuesOf(write, given, compared, isForm);
  // With no record to compare with, every member was meant to be saved.
  refuseEdits(write, unwritableEdits(write, given, before ? values : {}, before ?? {}));
  return values;
}

/** The variable and the argument for `values`, which only an action with fields has. */
function valuesText({ type, inputs }: Write, action: string): [string, string] {
  return inputs.length > 0 ? [`$values: ${type}${typePrefixOf(action)}`, 'values: $values'] : ['', ''];
}

/** Null for a record that the caller can no longer read. The version is tested if the caller was shown one. */
export async function runAction(
  session: Session,
  action: string,
  id: Id,
  data: unknown,
  shown: Shown,
): Promise<DataRecord | null> {
  const write = await open(session, action);
  const { type, shape, inputs } = write;
  const [key, given] = [requireRow(write, id), rowOf(write, data ?? {})];
  const readRow = async (): Promise<Row> => shape.rowOf(await readOne(write, id));
  const mayBeCopy = memberOf(data, 'id') !== undefined || inputs.some(({ name, masked }) => masked && name in given);
  const before = shown.before ? shape.rowOf(shown.before) : mayBeCopy ? await readRow() : undefined;
  let values = actionValues(write, given, before);
  if (before && inputs.some((input) => isToMany(input) && input.name in values))
    values = mergedWith(inputs, values, before, await readRow());
  const version = versionIn(write, data, shown.later ?? shown.before);
  const [variable, argument] = valuesText(write, action);
  const mutation = `($key: ${type}Key!, $version: FilterValue ${variable}) { ${action}${type}(key: $key, version: $version ${argument})`;
  const [row] = await mutateRows(write, [given], mutation, { key, version, values });
  return row ? shape.recordOf(row) : null;
}

/** In one transaction. It gives each id's record, or null. */
export async function runActionMany(
  session: Session,
  action: string,
  ids: readonly Id[],
  data: unknown,
): Promise<Map<Id, DataRecord | null>> {
  const write = await open(session, action);
  const { type, shape } = write;
  const given = rowOf(write, data ?? {});
  const values = actionValues(write, given, undefined);
  const distinct = [...new Map(ids.map((id) => [String(id), id])).values()];
  if (distinct.length === 0) return new Map();
  const keys = distinct.map((id) => requireRow(write, id));
  const [variable, argument] = valuesText(write, action);
  const mutation = `($keys: [${type}Key!]! ${variable}) { ${action}${type}Many(keys: $keys ${argument})`;
  const rows = await mutateRows(write, [given], mutation, { keys, values });
  return new Map(distinct.map((id, index) => [id, rows[index] ? shape.recordOf(rows[index]) : null]));
}
