import type { SqlType } from '../catalog/catalog.js';
import type { ColumnType } from './column-type.js';

// The dates and times inside the text of a range, an array or a composite. PostgreSQL would read them in the session's
// time zone, and drop the offset of a `timestamp`.

export type TimeType = 'date' | 'timestamp' | 'timestamptz';

/** Gives the text to store, or undefined to refuse it. */
type Rewrite = (text: string) => string | undefined;
type ConvertTime = (text: string, type: TimeType) => string | undefined;

/** Where a type has dates and times. An attribute that has none is undefined. */
export type TimePlaces =
  | TimeType
  | { readonly item: TimePlaces }
  | { readonly end: TimePlaces }
  | { readonly attributes: readonly (TimePlaces | undefined)[] };

const TIME_TYPES = new Map<string | undefined, TimeType>([
  ['date', 'date'],
  ['timestamp', 'timestamp'],
  ['timestamp without time zone', 'timestamp'],
  ['timestamptz', 'timestamptz'],
  ['timestamp with time zone', 'timestamptz'],
]);

/** Undefined for a type without any. */
export function timePlacesOf(type: SqlType | ColumnType): TimePlaces | undefined {
  const { name, item, end, attributes: parts } = type as Partial<SqlType & ColumnType>;
  const inner = item ?? end;
  const places = inner && timePlacesOf(inner);
  if (places) return item ? { item: places } : { end: places };
  const attributes = parts?.map(timePlacesOf);
  return attributes?.some(Boolean) ? { attributes } : TIME_TYPES.get(name);
}

/** Rewrites the parts between the `separators` that stand outside quotes. `isAbsent` is asked of a part as it is written. */
function rewriteParts(
  text: string,
  separators: string,
  isAbsent: RegExp,
  rewrite: (part: string, commas: number) => string | undefined,
): string | undefined {
  let [result, part, start, commas, isQuoted] = ['', '', 0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === '\\' || (isQuoted && text.startsWith('""', at))) part += text.charAt(++at);
    else if (character === '"') isQuoted = !isQuoted;
    else if (isQuoted || !separators.includes(character)) part += character;
    else {
      const written = text.slice(start, at);
      const stored = isAbsent.test(written) ? part : rewrite(part, commas);
      if (stored === undefined) return undefined;
      result += (stored === part ? written : `"${stored.replace(/["\\]/g, '\\$&')}"`) + character;
      [part, start] = ['', at + 1];
      if (character === ',') commas++;
    }
  }
  return result + text.slice(start);
}

/** The text with each date and time converted. Whether the rest of it is well formed is left to PostgreSQL. */
export function convertNestedTimes(text: string, places: TimePlaces, convert: ConvertTime): string | undefined {
  if (typeof places === 'string') return convert(text, places);
  const within =
    (inner: TimePlaces | undefined): Rewrite =>
    (part) =>
      inner ? convertNestedTimes(part, inner, convert) : part;
  if ('end' in places) return rewriteParts(text, '{}[](),', /^\s*(?:empty\s*)?$/i, within(places.end));
  // An array may have its bounds before the brace.
  const start = text.indexOf('item' in places ? '{' : '(') + 1;
  const rest =
    'item' in places
      ? rewriteParts(text.slice(start), '{},', /^\s*(?:null\s*)?$/i, within(places.item))
      : rewriteParts(text.slice(start), ',)', /^$/, (part, commas) => within(places.attributes[commas])(part));
  return rest === undefined ? undefined : text.slice(0, start) + rest;
}
