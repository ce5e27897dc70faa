import type { InputPath } from '../../../src/client/index.js';
import { isBareLongNumber, parseJsonAsWritten } from '../../../src/client/parse-json.js';
import type { Input, Related, Row, Write } from '../api/list-info.js';
import { childInputs, identityOf, isJson, NO_EDITS, storedRows } from './edits.js';
import type { Changes, ChildEdits, Edits, Entry, Items, LinkEdits, Reference } from './edits.js';

export interface Submission {
  values: Row | undefined;
  add: Row | undefined;
  /** By a field's id: what GraphQL itself would refuse, without saying where. All the rest is for the server to judge. */
  faults: Map<string, string>;
  /** The id of the field at each `inputPath`, as JSON. */
  places: Map<string, string>;
}

interface Place {
  id: string;
  path: InputPath;
  submission: Submission;
}

const INT_BOUND = 2 ** 31;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const BARE_NUMBER = 'On its own, a number this long would lose digits. Put it in an object or a list.';

export const fieldId = (owner: string, name: string): string => `${owner}/${name}`;

function inside({ id, path, submission }: Place, name: string, step: string | number = name): Place {
  const place = { id: fieldId(id, name), path: [...path, step], submission };
  submission.places.set(JSON.stringify(place.path), place.id);
  return place;
}

function fault({ id, submission }: Place, message: string): undefined {
  submission.faults.set(id, message);
  return undefined;
}

/** Decimals and bigints stay text, so that no digit is lost. */
function scalarOf(type: Input['type'], text: string, place: Place): unknown {
  if (type === 'TEXT' || type === 'OTHER') return text;
  const trimmed = text.trim();
  if (type === 'BOOLEAN') return /^(true|false)$/.test(trimmed) ? trimmed === 'true' : fault(place, 'Choose a value.');
  const number = NUMBER.test(trimmed) ? Number(trimmed) : NaN;
  if (type === 'FLOAT') return Number.isFinite(number) ? number : fault(place, 'Enter a number.');
  if (type !== 'INTEGER') return trimmed;
  if (!/^[+-]?\d+$/.test(trimmed)) return fault(place, 'Enter a whole number.');
  return number >= -INT_BOUND && number < INT_BOUND ? number : fault(place, 'This number is too large for the field.');
}

function keyFrom({ fields }: Input, row: Row, place: Place): Row {
  const partOf = ({ name, type }: Input): unknown => {
    const part = row[name] ?? '';
    if (part === '') return fault(place, `Enter its ${name}.`);
    return typeof part === 'string' ? scalarOf(type, part, place) : part;
  };
  return Object.fromEntries(fields.map((part) => [part.name, partOf(part)]));
}

function linksOf(input: Input, { added, removed }: LinkEdits, record: Row | undefined, place: Place): Row[] {
  const kept = storedRows(input, record).filter((row) => !removed.includes(identityOf(input, row)));
  return [...new Map([...kept, ...added].map((row) => [identityOf(input, row), keyFrom(input, row, place)])).values()];
}

/** Every child that is to stay must be sent, but its key is enough. */
function childrenOf(input: Input, entry: ChildEdits, record: Row | undefined, place: Place, version?: string): Row[] {
  const kept = storedRows(input, record)
    .filter((row) => !entry.removed.includes(identityOf(input, row)))
    .map((row, index) => {
      const identity = identityOf(input, row);
      const edits = entry.changed.get(identity) ?? NO_EDITS;
      return {
        ...Object.fromEntries((input.key ?? []).map((name) => [name, row[name]])),
        ...(version && edits.size > 0 && { version: row[version] }),
        ...valuesOf(childInputs(input, false), edits, row, inside(place, identity, index)),
      };
    });
  const added = entry.added.map(({ id, edits }, index) =>
    valuesOf(childInputs(input, true), edits, undefined, inside(place, id, kept.length + index)),
  );
  return [...kept, ...added];
}

function valueOf(input: Input, entry: Entry, record: Row | undefined, place: Place, version?: string): unknown {
  if (entry === null) return null;
  if (input.kind === 'CHILDREN') return childrenOf(input, entry as ChildEdits, record, place, version);
  if (input.kind === 'LINKS') return linksOf(input, entry as LinkEdits, record, place);
  if (input.kind === 'REFERENCE') return keyFrom(input, (entry as Reference).key, place);
  if (typeof entry !== 'string')
    return (entry as Items).map((item) => (item === null ? null : scalarOf(input.itemType ?? 'TEXT', item, place)));
  if (!isJson(input)) return scalarOf(input.type, entry, place);
  try {
    const value = parseJsonAsWritten(entry);
    return isBareLongNumber(value) ? fault(place, BARE_NUMBER) : value;
  } catch {
    return fault(place, 'This is not JSON.');
  }
}

function valuesOf(
  inputs: readonly Input[],
  edits: Edits,
  record: Row | undefined,
  owner: Place,
  related: readonly Related[] = [],
): Row {
  const entries = inputs.flatMap((input) => {
    const [entry, place] = [edits.get(input.name), inside(owner, input.name)];
    if (input.required && !record && (entry === undefined || entry === null)) fault(place, 'This needs a value.');
    const version = related.find(({ name }) => name === input.name)?.version ?? undefined;
    return entry === undefined ? [] : [[input.name, valueOf(input, entry, record, place, version)] as const];
  });
  return Object.fromEntries(entries);
}

/** The arguments of a write: what was changed, and nothing else. */
export function submissionOf(
  write: Write,
  changes: Changes,
  record: Row | undefined,
  related?: readonly Related[],
): Submission {
  const submission: Submission = { values: undefined, add: undefined, faults: new Map(), places: new Map() };
  for (const [name, inputs] of [['values', write.fields] as const, ['add', write.add] as const]) {
    const sent = valuesOf(inputs, changes[name], record, { id: name, path: [name], submission }, related);
    if (Object.keys(sent).length > 0) submission[name] = sent;
  }
  return submission;
}
