import type { InputPath } from '../../request/reasons.js';
import { isBareLongNumber } from '../parse-json.js';
import type { Input } from './catalog.js';
import { partsOf } from './ids.js';
import type { FieldProblem } from './provider-error.js';
import {
  inputValue,
  isBlank,
  isParsedDay,
  isRow,
  isUnchanged,
  isUntouched,
  jsonValue,
  memberOf,
  plainValue,
} from './values.js';
import type { Row } from './values.js';

/** Where a value is in the form, and the list that takes what is wrong with it. */
interface Place {
  path: InputPath;
  problems: FieldProblem[];
  /** A form sends all its inputs, edited or not. Any other caller means each value exactly. */
  isForm?: boolean;
}

const at = (place: Place, step: string | number): Place => ({ ...place, path: [...place.path, step] });

/** Gives the value to go on with, which is none. */
function complain({ path, problems }: Place, input: Input, problem: string): Row | undefined {
  problems.push({ path, message: `${JSON.stringify(input.name)} ${problem}.` });
  return undefined;
}

/** The values to send: those that may be written, and differ from `before`. A new row has no `before`. */
export function changesOf(inputs: readonly Input[], given: Row, before: Row | undefined, place: Place): Row {
  const values: Row = {};
  for (const input of inputs) {
    const here = at(place, input.name);
    const known = place.problems.length;
    const value = changeOf(input, memberOf(given, input.name), before, here);
    // An emptied input of a new row leaves the column to its default, unless it is null for a column that takes null.
    const isLeft = !before && value === null && (!input.nullable || given[input.name] !== null);
    if (value !== undefined && !isLeft) values[input.name] = value;
    else if (!before && input.required && place.problems.length === known) complain(here, input, 'is required');
  }
  return values;
}

function changeOf(input: Input, given: unknown, stored: Row | undefined, place: Place): unknown {
  const before = memberOf(stored, input.name);
  // A form cannot show a write-only value, so its input is blank until someone means to change it. react-admin
  // makes null of an input that was typed in and emptied again.
  if (given === undefined || (input.writeOnly && (given === '' || (given === null && place.isForm)))) return undefined;
  // A null that `visible` may have put there is no value to store, nor is what an input makes of it.
  const isEmpty = given === null || (place.isForm && (given === '' || (Array.isArray(given) && given.length === 0)));
  if (input.hiddenOnSomeRows && isEmpty && (!stored || before === null)) return undefined;
  if (input.kind === 'VALUE') {
    if (place.isForm && (input.itemType ?? input.type) === 'DATE' && isParsedDay(given, before)) return undefined;
    const value = contentOf(input, given);
    if ((place.isForm ? isUntouched : isUnchanged)(value, before, input.type)) return undefined;
    if (input.container === 'JSON' && isBareLongNumber(value))
      return complain(place, input, 'would lose digits as a number on its own. Put it in an object or a list');
    const result = inputValue(value, input.type);
    return 'value' in result ? result.value : complain(place, input, `must be ${result.expected}`);
  }
  if (!input.fields) return complain(place, input, 'is nested too deeply for a provider to write');
  if (input.kind === 'REFERENCE') {
    const key = keyIn(input, given, place);
    return before !== undefined && isUnchanged(key, keyIn(input, before, unheard())) ? undefined : key;
  }
  const items = given === null || isBlank(given) ? [] : given;
  if (!Array.isArray(items)) return complain(place, input, 'must be a list');
  const earlier = Array.isArray(before) ? before : undefined;
  // A form's input makes an empty list of rows that it was not shown.
  if (stored && !earlier && items.length === 0 && place.isForm && (input.writeOnly || input.hidesKey)) return undefined;
  if (stored && earlier?.length !== 0 && !canIdentify(input)) {
    if (isUnchanged(items, earlier)) return undefined;
    return complain(place, input, 'cannot be changed by a caller who is not shown the key of its rows');
  }
  return (input.kind === 'LINKS' ? linksOf : childrenOf)(input, items, earlier, place);
}

/** If not, the server would take each row that is sent for a new one, and delete those that exist. */
function canIdentify({ hidesKey, key, fields = [] }: Input): boolean {
  return !hidesKey && !fields.some(({ name, masked }) => masked && key.includes(name));
}

/** Blank text is no array, range or foreign key, and a picker's dates in an array take its items' type. */
function contentOf({ container, itemType, isForeignKey }: Input, given: unknown): unknown {
  if (given === '' && (container === 'ARRAY' || container === 'RANGE' || isForeignKey)) return null;
  if (container === 'JSON') return jsonValue(given);
  return container === 'ARRAY' ? plainValue(given, itemType) : given;
}

const unheard = (): Place => ({ path: [], problems: [] });

/** A related row's key, from its id or from the row. Null for none. */
function keyIn(input: Input, given: unknown, place: Place): Row | null | undefined {
  const fields = input.fields ?? [];
  const names = fields.map(({ name }) => name);
  const isCleared = (value: unknown): boolean => value === null || isBlank(value);
  if (isCleared(given) || names.every((name) => isCleared(memberOf(given, name)))) return null;
  const parts = partsOf(names, given) ?? partsOf(names, memberOf(given, 'id'));
  const key: Row = {};
  for (const [index, { name, type }] of fields.entries()) {
    const result = parts && inputValue(parts[index], type);
    if (!result || !('value' in result)) return complain(place, input, 'must be the id of a related record');
    key[name] = result.value;
  }
  return key;
}

function linksOf(input: Input, given: unknown[], before: unknown[] | undefined, place: Place): Row[] | undefined {
  const keys = given.flatMap<Row>((item) => keyIn(input, item, place) ?? []);
  const asSet = (items: unknown[]): string =>
    items
      .map((item) => JSON.stringify(item))
      .sort()
      .join();
  return before && asSet(keys) === asSet(before.map((item) => keyIn(input, item, unheard()))) ? undefined : keys;
}

/** The key of a link or a child. Undefined for a new child. */
export function itemKeyOf(input: Input, item: unknown): Row | undefined {
  const fields = input.fields?.filter(({ name }) => input.kind === 'LINKS' || input.key.includes(name)) ?? [];
  return (fields.length > 0 && keyIn({ ...input, fields }, item, unheard())) || undefined;
}

/** Every child is sent, since the server deletes the rest. One that exists has its key and what changed in it. */
function childrenOf(input: Input, given: unknown[], before: unknown[] | undefined, place: Place): Row[] | undefined {
  const fields = input.fields ?? [];
  const keyOf = (child: unknown): Row | undefined => itemKeyOf(input, child);
  const earlier = new Map(before?.map((child) => [JSON.stringify(keyOf(child)), child as Row]));
  const untouched = new Set<unknown>();

  const rows = given.map((child, index): Row => {
    if (!isRow(child)) return complain(at(place, index), input, 'must be a list of rows') ?? {};
    const key = keyOf(child);
    if (!key) return changesOf(fields, child, undefined, at(place, index));
    const stored = earlier.get(JSON.stringify(key));
    const values = changesOf(fields, child, stored ?? {}, at(place, index));
    if (Object.keys(values).length === 0) {
      if (stored) untouched.add(stored);
      return key;
    }
    const version = memberOf(child, input.version ?? '') ?? memberOf(stored, input.version ?? '');
    const takesVersion = version != null && !fields.some(({ name }) => name === 'version');
    return { ...values, ...key, ...(takesVersion && { version }) };
  });
  return before?.length === rows.length && untouched.size === rows.length ? undefined : rows;
}

/** The form's field for a place in what was sent. It has one input for a set of links, and one for a reference. */
export function formPathOf(inputs: readonly Input[], given: unknown, [name, ...rest]: InputPath): InputPath {
  const input = inputs.find((each) => each.name === name);
  if (!input) return name === undefined ? [] : [name];
  const value = memberOf(given, input.name);
  const [index, ...inner] = rest;
  if (input.kind === 'CHILDREN' && typeof index === 'number' && inner.length > 0 && Array.isArray(value))
    return [input.name, index, ...formPathOf(input.fields ?? [], value[index], inner)];
  const part = input.kind === 'REFERENCE' && isRow(value) ? (index ?? input.fields?.[0]?.name) : undefined;
  return part === undefined ? [input.name] : [input.name, part];
}
