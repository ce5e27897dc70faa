import { isName } from './catalog.js';
import type { Input, List } from './catalog.js';
import { idOf } from './ids.js';
import type { Id } from './ids.js';
import { refusal } from './provider-error.js';
import { isRow, memberOf } from './values.js';
import type { Row } from './values.js';

export type DataRecord = Row & { id: Id };

/** How a list's rows are selected, and turned into records that have an `id` and back. */
export interface RecordShape {
  readonly selection: string;
  /** The same without links and children. */
  readonly flatSelection: string;
  /** `position` counts from 0, and stands in for a key that the caller cannot see. */
  recordOf: (row: Row, position?: number) => DataRecord;
  /** A record's or a form's values under the list's own names. */
  rowOf: (record: object) => Row;
  /** A field's name in a record, and the other way round. */
  recordName: (name: string) => string;
  listName: (name: string) => string;
}

interface Selection {
  readonly fields: Map<string, Selection>;
  /** Set for related rows that a record holds as their ids. */
  idsBy?: readonly string[] | undefined;
}

function select(selection: Selection, ...path: readonly string[]): Selection {
  return path.reduce(({ fields }, name) => {
    const inner = fields.get(name) ?? { fields: new Map<string, Selection>() };
    fields.set(name, inner);
    return inner;
  }, selection);
}

function selectIds(selection: Selection, key: readonly string[]): void {
  for (const name of key) select(selection, name);
  selection.idsBy = key;
}

function selectInput(owner: Selection, { name, kind, writeOnly, fields }: Input): void {
  if (writeOnly || (kind !== 'VALUE' && !fields?.some((field) => !field.writeOnly))) return;
  const selection = select(owner, name);
  for (const field of fields ?? []) selectInput(selection, field);
  if (kind === 'LINKS') selection.idsBy = fields?.map((field) => field.name);
}

/** A form must start from the links and children that it will replace. */
function selectWritable(top: Selection, { writes, related }: List): void {
  for (const input of writes.flatMap(({ action, fields }) => (/^(CREATE|UPDATE)$/.test(action) ? fields : []))) {
    const target = related.find(({ name }) => name === input.name);
    if (!target?.many || input.writeOnly) continue;
    if (input.kind === 'LINKS' && target.key.length > 0) selectIds(select(top, input.name), target.key);
    if (input.kind !== 'CHILDREN') continue;
    for (const { path } of target.columns) select(top, input.name, ...path);
    for (const field of input.fields ?? []) if (field.kind !== 'VALUE') selectInput(select(top, input.name), field);
  }
}

/** `meta.fields`, as Refine writes it: `['name', { colours: ['name'] }]`. */
function selectAsked(selection: Selection, fields: unknown, related: List['related'] = []): void {
  for (const field of Array.isArray(fields) ? (fields as unknown[]) : [undefined]) {
    if (isName(field)) {
      const target = related.find(({ name }) => name === field);
      const inner = select(selection, field);
      if (target?.many && target.key.length > 0) selectIds(inner, target.key);
      // Rows that do not show their whole key have no ids, so they come as rows.
      else if (target?.many) for (const { path } of target.columns) select(inner, ...path);
    } else if (isRow(field) && Object.keys(field).every(isName)) {
      for (const [name, inner] of Object.entries(field)) {
        select(selection, name).idsBy = undefined;
        selectAsked(select(selection, name), inner);
      }
    } else throw refusal('BAD_REQUEST', `"meta.fields" must be a list such as ['name', { tags: ['label'] }].`);
  }
}

function print({ fields }: Selection): string {
  const printed = [...fields].map(([name, inner]) => (inner.fields.size > 0 ? `${name} ${print(inner)}` : name));
  return `{ ${printed.join(' ') || '__typename'} }`;
}

function withIds(value: unknown, selection: Selection | undefined): unknown {
  if (!selection?.fields.size || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => withIds(item, selection));
  if (selection.idsBy) return idOf(selection.idsBy, value as Row);
  const members = Object.entries(value as Row);
  return Object.fromEntries(members.map(([name, member]) => [name, withIds(member, selection.fields.get(name))]));
}

export function shapeOf(list: List, asked: unknown): RecordShape {
  const top: Selection = { fields: new Map() };
  for (const { path } of list.columns) select(top, ...path);
  const flatSelection = print(top);
  selectWritable(top, list);
  // Each answer costs a rule for each row, so `can` comes only when it is asked for.
  const wantsCan = list.can != null && Array.isArray(asked) && asked.includes('can');
  for (const name of wantsCan ? (list.can ?? []) : []) selectAsked(select(top, 'can', name), ['allowed', 'message']);
  if (asked != null) selectAsked(top, wantsCan ? asked.filter((field) => field !== 'can') : asked, list.related);

  // A field named `id` that is not the whole key has to make way.
  const isKey = list.key.join() === 'id';
  let moved = 'id_';
  while (top.fields.has(moved)) moved += '_';
  const recordName = (name: string): string => (name === 'id' && !isKey ? moved : name);

  return {
    selection: print(top),
    flatSelection: asked == null ? flatSelection : print(top),
    recordName,
    listName: (name) => (name === moved && !isKey ? 'id' : name),
    recordOf(row, position = 0) {
      const members = Object.entries(withIds(row, top) as Row).map(([name, value]) => [recordName(name), value]);
      const id = list.key.length > 0 ? idOf(list.key, row) : `row-${String(position + 1)}`;
      return { id, ...(wantsCan && { can: {} }), ...(Object.fromEntries(members) as Row) };
    },
    rowOf(record) {
      if (isKey) return { ...record };
      const { id: _id, [moved]: _moved, ...row } = record as Row;
      return { ...row, id: memberOf(record, moved) };
    },
  };
}
