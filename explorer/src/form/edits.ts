import { keyOf } from '../api/address.js';
import type { Input, Row } from '../api/list-info.js';
import { textOf } from '../api/text-of.js';

// A form holds only what differs from the stored record. So it sends only that, and it can be laid over a newer version.

export type Items = readonly (string | null)[];

export interface Reference {
  key: Readonly<Record<string, string>>;
}

export interface LinkEdits {
  added: readonly Row[];
  /** By `identityOf`. */
  removed: readonly string[];
}

export interface ChildEdits {
  added: readonly { id: string; edits: Edits }[];
  changed: ReadonlyMap<string, Edits>;
  removed: readonly string[];
}

/** Undefined is absent: the field keeps its value, or takes its default. */
export type Entry = undefined | null | string | Items | Reference | LinkEdits | ChildEdits;
export type Edits = ReadonlyMap<string, Entry>;

export interface Changes {
  values: Edits;
  add: Edits;
}

export const NO_EDITS: Edits = new Map();
export const NO_CHANGES: Changes = { values: NO_EDITS, add: NO_EDITS };
export const NO_LINK_EDITS: LinkEdits = { added: [], removed: [] };
export const NO_CHILD_EDITS: ChildEdits = { added: [], changed: new Map(), removed: [] };

let lastId = 0;
export const newChild = (edits = NO_EDITS): ChildEdits['added'][number] => ({ id: `new ${++lastId}`, edits });

export const partsOf = ({ fields }: Input): string[] => fields.map(({ name }) => name);

export function identityOf(input: Input, row: Row): string {
  return JSON.stringify(keyOf(input.kind === 'CHILDREN' ? input.key : partsOf(input), row));
}

export function storedRows({ name }: Input, record: Row | undefined): readonly Row[] {
  return (record?.[name] as Row[] | undefined) ?? [];
}

/** A stored child keeps its key, and a new one is given a key only where nothing else makes it. */
export function childInputs({ fields, key = [] }: Input, isNew: boolean): Input[] {
  return fields.filter(({ name, required }) => !key.includes(name) || (isNew && required));
}

export const holdsRows = ({ kind }: Input): boolean => kind === 'LINKS' || kind === 'CHILDREN';

export const isJson = ({ container }: Input): boolean => container === 'JSON' || container === 'ARRAY';

export function hasPlainItems({ container, itemType }: Input): boolean {
  return container === 'ARRAY' && Boolean(itemType) && itemType !== 'OTHER';
}

function referenceTo(input: Input, row: Row): Reference {
  return { key: Object.fromEntries(partsOf(input).map((name) => [name, textOf(row[name])])) };
}

/** What an input shows before it is touched. Masked text is no value to start from. */
export function storedEntry(input: Input, record: Row | undefined): Entry {
  const value = record?.[input.name];
  if (holdsRows(input)) return undefined;
  if (value === undefined || value === null) return value;
  if (input.masked) return undefined;
  if (input.kind === 'REFERENCE') return referenceTo(input, value as Row);
  if (hasPlainItems(input) && Array.isArray(value) && !value.some((item) => Array.isArray(item)))
    return value.map((item) => (item === null ? null : textOf(item)));
  return isJson(input) ? JSON.stringify(value, null, 2) : textOf(value);
}

export function isSame(left: unknown, right: unknown): boolean {
  return JSON.stringify(left) === JSON.stringify(right);
}

function changesNothing(entry: Entry): boolean {
  if (typeof entry !== 'object' || entry === null || !('added' in entry)) return entry === undefined;
  return entry.added.length + entry.removed.length + ('changed' in entry ? entry.changed.size : 0) === 0;
}

export function withEntry(edits: Edits, input: Input, record: Row | undefined, entry: Entry): Edits {
  const next = new Map(edits);
  if (changesNothing(entry) || isSame(entry, storedEntry(input, record))) next.delete(input.name);
  else next.set(input.name, entry);
  return next;
}
