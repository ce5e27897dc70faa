import type { FieldType } from '../../request/operators.js';
import { rawNumber } from '../parse-json.js';

export type Row = Record<string, unknown>;

const WALL_CLOCK = /^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(\.\d+)?)?$/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function isRow(value: unknown): value is Row {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !dateIn(value);
}

/** Undefined for a member that is absent, even if its name is one that every object has. */
export function memberOf(row: unknown, name: string): unknown {
  return isRow(row) && Object.hasOwn(row, name) ? row[name] : undefined;
}

export const isBlank = (value: unknown): boolean => typeof value === 'string' && value.trim() === '';

/** Date pickers give a `Date`, or an object of Day.js or Moment. */
function dateIn(value: unknown): Date | undefined {
  if (Object.prototype.toString.call(value) === '[object Date]') return value as Date;
  const holder = value as { toDate?: () => Date } | null | undefined;
  return typeof holder?.toDate === 'function' ? holder.toDate() : undefined;
}

/** What the picker's calendar and clock showed. Day.js and Moment may be set to another zone than the browser's. */
function wallClockOf(picked: unknown, date: Date): { day: string; time: string } {
  const offset = (picked as { utcOffset?: () => number }).utcOffset?.();
  const shown = new Date(date.getTime() + (offset ?? 0) * 60_000);
  if (offset === undefined) {
    // getTimezoneOffset drops the seconds that offsets once had, which would move an old midnight to the day before.
    shown.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
    shown.setUTCHours(date.getHours(), date.getMinutes(), date.getSeconds());
  }
  const [day = '', time = ''] = shown.toISOString().split('T');
  return { day, time: time.replace(/\.?0{0,3}Z$/, '') };
}

function dateText(picked: unknown, date: Date, type: FieldType | null | undefined): string {
  if (Number.isNaN(date.getTime())) return 'Invalid Date';
  if (type === 'DATE') return wallClockOf(picked, date).day;
  return type === 'TIME' ? wallClockOf(picked, date).time : date.toISOString();
}

/** `new Date('2026-07-15')` is midnight in UTC. West of it, a form that only parsed the day would move it back. */
export function isParsedDay(given: unknown, stored: unknown): boolean {
  if (Array.isArray(given) && Array.isArray(stored))
    return given.length === stored.length && given.every((item, index) => isParsedDay(item, stored[index]));
  return given === stored || (typeof stored === 'string' && dateIn(given)?.getTime() === Date.parse(stored));
}

/** A write has no `timeZone`, so the browser's is applied here. A date that does not exist is left to be refused. */
function instantOf(text: string): string {
  const [, year, month = '', day = '', minute = '00:00', second = ':00', fraction = ''] =
    WALL_CLOCK.exec(text.trim()) ?? [];
  const date = new Date(`${year ?? ''}-${month}-${day}T${minute}${second}`);
  return year && date.getDate() === Number(day) ? date.toISOString().replace('.000', fraction) : text;
}

/** JSON would make null of NaN and of an invalid date. As text, they are refused. */
export function plainValue(value: unknown, type?: FieldType | null): unknown {
  if (Array.isArray(value)) return value.map((item) => plainValue(item, type));
  const date = dateIn(value);
  if (date) return dateText(value, date, type);
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  if (!isRow(value)) return value;
  // A form's copy of a number too long for a double has lost the mark that `parseJson` gave it.
  if (Object.keys(value).length === 1 && typeof value.rawJSON === 'string' && NUMBER.test(value.rawJSON))
    return rawNumber(value.rawJSON);
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, plainValue(member)]));
}

/** Inside JSON a bigint is a number, where `plainValue` alone would make text of it. */
export function jsonValue(value: unknown): unknown {
  const marked = (part: unknown): unknown => {
    if (typeof part === 'bigint') return Number.isSafeInteger(Number(part)) ? Number(part) : rawNumber(String(part));
    if (Array.isArray(part)) return part.map(marked);
    return isRow(part) ? Object.fromEntries(Object.entries(part).map(([name, each]) => [name, marked(each)])) : part;
  };
  return plainValue(marked(value));
}

/** A form's value in the form that GraphQL takes for the type, or else what it should have been. */
export function inputValue(given: unknown, type: FieldType): { value: unknown } | { expected: string } {
  const value = plainValue(given, type);
  if (value === null || type === 'OTHER') return { value };
  if (isBlank(value) && type !== 'TEXT') return { value: null };
  if (typeof value === 'object') return { expected: 'a single value' };
  const text = (value as string | number | boolean).toString();
  if (type === 'BOOLEAN')
    return /^(true|false)$/i.test(text.trim()) ? { value: /true/i.test(text) } : { expected: 'true or false' };
  if (type === 'INTEGER' || type === 'FLOAT') {
    const number = NUMBER.test(text.trim()) ? Number(text) : NaN;
    if (type === 'FLOAT') return Number.isFinite(number) ? { value: number } : { expected: 'a number' };
    return (number | 0) === number ? { value: number } : { expected: 'a whole number that fits its column' };
  }
  if (typeof value === 'number' && Number.isInteger(value) && !Number.isSafeInteger(value))
    return { expected: 'text, since a number this large has lost digits' };
  return { value: type === 'DATE_TIME' ? instantOf(text) : text };
}

/** Whether a form's value is only the stored one come back, perhaps through an input that respells it. */
export function isUnchanged(given: unknown, stored: unknown, type: FieldType = 'OTHER'): boolean {
  if (stored === undefined) return false;
  if (isSameJson(plainValue(given, type), plainValue(stored, type))) return true;
  const [now, before] = [inputValue(given, type), inputValue(stored, type)];
  if (!('value' in now && 'value' in before)) return false;
  if (typeof now.value !== 'string' || typeof before.value !== 'string') return now.value === before.value;
  if (type === 'DECIMAL') return withoutPadding(now.value) === withoutPadding(before.value);
  // A date picker keeps no microseconds.
  const isCoarse = type === 'DATE_TIME' && !/\.\d{4}/.test(now.value);
  return isCoarse
    ? now.value.replace(/(:\d\d)Z$/, '$1.000Z') === before.value.replace(/(\.\d{3})\d*Z$/, '$1Z')
    : now.value === before.value;
}

/** The same, for what inputs do to a value that nobody edited: NULL shows as blank, and some drop seconds or CRs. */
export function isUntouched(given: unknown, stored: unknown, type: FieldType = 'OTHER'): boolean {
  if (isUnchanged(given, stored, type) || (type === 'DATE' && isParsedDay(given, stored))) return true;
  if ([given, stored].every((value) => value === null || value === '')) return true;
  if (typeof given !== 'string' || typeof stored !== 'string') return false;
  if (type === 'TEXT') return given.replaceAll('\r\n', '\n') === stored.replaceAll('\r\n', '\n');
  if (type === 'TIME') return /^\d\d:\d\d$/.test(given) && stored.startsWith(`${given}:`);
  if (type !== 'DATE_TIME') return false;
  // Compared on the wall clock, since an hour that is repeated in autumn stands for two instants.
  const shown = new Date(stored).getTime() - new Date(stored).getTimezoneOffset() * 60_000;
  const text = given.replace(' ', 'T');
  return (
    /^[\d-]{10}T\d\d:\d\d(:\d\d)?$/.test(text) && !Number.isNaN(shown) && new Date(shown).toISOString().startsWith(text)
  );
}

function withoutPadding(decimal: string): string {
  return /^-?\d+\.\d+$/.test(decimal) ? decimal.replace(/\.?0+$/, '') : decimal;
}

function isSameJson(one: unknown, other: unknown): boolean {
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other) return one === other;
  if (Array.isArray(one) !== Array.isArray(other)) return false;
  const names = Object.keys(one);
  return (
    names.length === Object.keys(other).length &&
    names.every((name) => isSameJson((one as Row)[name], (other as Row)[name]))
  );
}
