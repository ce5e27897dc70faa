import type { ColumnType } from '../column-types/column-type.js';
import type { ValueKind } from '../model/entity.js';
import { itemKindOf, storedKind } from '../model/value-kind.js';
import { OPERATORS, isNumeric } from '../request/operators.js';
import { quoted } from '../request/suggest.js';
import { sortKeyOf } from '../values/dates.js';
import { isLess, parseDecimal } from '../values/decimal.js';
import { exactJsonText } from '../values/exact-json.js';
import { textOf } from '../values/text-of.js';
import { refuse } from './checker.js';
import { convertValue, isTooLong } from './convert-value.js';
import { convertList, convertOne, dropIfEmpty, isEmpty } from './subject.js';
import type { Comparing, Subject } from './subject.js';

// The operators that look inside a value: arrays, JSON, hstore, ranges, networks and full text.
// Each gives undefined if its condition was dropped or refused.

const TEXT = storedKind('text');
const ADDRESS = storedKind('inet');
// PostgreSQL's parser for searches has room for 32 negations in a row.
const TOO_MANY_NEGATIONS = /(?:-[^\p{L}\p{N}-]*){30}/u;
const GREATEST: Readonly<Record<string, string | undefined>> = {
  int4: String(2 ** 31 - 1),
  int8: String(2n ** 63n - 1n),
  date: '5874897-12-31',
};

function about(subject: Subject, kind: ValueKind): Subject {
  return { ...subject, kind, isText: (subject.convert ?? kind).type === 'TEXT' };
}

function refuseAs({ checker, name, at }: Subject, problem: string): void {
  refuse(checker, 'value.convert', at, `${quoted(name)} ${problem}.`, name);
}

export function planHas(value: unknown, whole: Subject, needs: 'any' | 'all'): Comparing | undefined {
  const subject = about(whole, itemKindOf(whole.kind) ?? TEXT);
  const spans = OPERATORS[subject.op].takes === 'list' ? convertList(value, subject) : [convertOne(value, subject)];
  if (!spans?.every((span) => span !== undefined)) return undefined;
  const lows = spans.map(([low]) => low);
  if (spans.every(([low, high]) => low === high))
    return { comparison: needs === 'any' ? 'hasAny' : 'hasAll', values: [lows] };
  return { comparison: needs === 'any' ? 'hasAnySpan' : 'hasAllSpans', values: [lows, spans.map(([, high]) => high)] };
}

function planJson(value: unknown, subject: Subject): Comparing | undefined {
  if (dropIfEmpty(value, { ...subject, isText: false })) return undefined;
  const text = exactJsonText(value);
  if (text === undefined)
    refuseAs(subject, 'takes JSON with valid Unicode and no NUL. Write a number of over 15 digits in the document');
  return text === undefined || isTooLong(subject.checker, text, subject.at)
    ? undefined
    : { comparison: 'contains', values: [text] };
}

function isAfter(low: unknown, high: unknown, { type }: ValueKind): boolean {
  const [first, second] = [low, high].map((end) => (isNumeric(type) ? parseDecimal(String(end)) : undefined));
  return first && second ? isLess(second, first) : sortKeyOf(String(low)) > sortKeyOf(String(high));
}

/** PostgreSQL makes `[a,b]` of whole numbers into `[a,b+1)`, for which the greatest leaves no room. */
function rangeText(low: unknown, high: unknown, { end, isMultirange }: ColumnType): string {
  const quotedEnd = (value: unknown): string => (value === undefined ? '' : `"${textOf(value)}"`);
  const text = `[${quotedEnd(low)},${textOf(high) === GREATEST[end?.name ?? ''] ? '' : quotedEnd(high)}]`;
  return isMultirange ? `{${text}}` : text;
}

export function planOverlap(value: unknown, whole: Subject): Comparing | undefined {
  const { columnType, item } = whole.kind;
  const subject = about(whole, item ?? TEXT);
  if (dropIfEmpty(value, subject)) return undefined;
  if (!Array.isArray(value) || value.length !== 2) {
    refuseAs(subject, 'takes [low, high] with OVERLAPS, where null is an open end');
    return undefined;
  }
  const ends = value.map((end: unknown, index) =>
    isEmpty(end, subject) ? [] : convertValue(subject.checker, end, subject, [...subject.at, index]),
  );
  if (ends.includes(undefined)) return undefined;
  const [low, high] = [ends[0]?.[0], ends[1]?.[1]];
  if (low === undefined || high === undefined || !isAfter(low, high, subject.kind))
    return { comparison: 'overlaps', values: [rangeText(low, high, columnType)] };
  refuseAs(subject, 'takes [low, high] with OVERLAPS, and these are the other way round');
  return undefined;
}

export function planContains(value: unknown, subject: Subject): Comparing | undefined {
  const { columnType, item } = subject.kind;
  if (columnType.container === 'JSON') return planJson(value, subject);
  const [low, high] = convertOne(value, about(subject, item ?? ADDRESS)) ?? [];
  if (low === undefined) return undefined;
  return low === high
    ? { comparison: 'contains', values: [low] }
    : { comparison: 'containsRange', values: [rangeText(low, high, columnType)] };
}

export function planMatch(value: unknown, subject: Subject): Comparing | undefined {
  const [text] = convertOne(value, { ...subject, kind: TEXT, isText: false }) ?? [];
  if (text === undefined) return undefined;
  if (!TOO_MANY_NEGATIONS.test(textOf(text))) return { comparison: 'matches', values: [text] };
  refuseAs(subject, 'cannot search for so many dashes in a row');
  return undefined;
}
