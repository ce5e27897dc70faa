import type { ConvertedValue, Converter } from './converter.js';
import { CALENDAR_CYCLE_YEARS, formatMoment, offsetMs, parseMoment } from './moment.js';
import { DAY_MS, instantAt, toInstant, toWallClock } from './time-zone.js';

/** Converters spell dates and times so that these sort as text. */
export function sortKeyOf(stored: string): string {
  if (stored.endsWith('infinity')) return stored === 'infinity' ? '~' : '';
  return stored.replace(/^\d+(?=-)/, (year) => String(20_000_000 + Number(year) * (stored.endsWith(' BC') ? -1 : 1)));
}

// The ends of PostgreSQL's calendar.
const FIRST_DAY = sortKeyOf('4714-11-24 BC').slice(0, -3);
const AFTER_DATES = sortKeyOf('5874898-01-01');
const AFTER_TIMESTAMPS = sortKeyOf('294277-01-01');

function isWithin(stored: string, end: string): boolean {
  const key = sortKeyOf(stored);
  return key >= FIRST_DAY && key < end;
}

function infinityOf(value: ConvertedValue): string | undefined {
  const [, sign] = /^\s*([+-]?)infinity\s*$/i.exec(String(value)) ?? [];
  return sign === undefined ? undefined : sign === '-' ? '-infinity' : 'infinity';
}

export const date: Converter = {
  type: 'DATE',
  expected: 'a date as yyyy-MM-dd or yyyy/MM/dd',
  convert(value, { timeZone }) {
    const moment = parseMoment(value);
    if (!moment) return infinityOf(value);
    // Date pickers send a day as its midnight. Any other time of day would be lost.
    const wallClock = moment.kind === 'instant' ? toWallClock(moment.ms, timeZone) : moment.ms;
    const day = formatMoment(wallClock, moment.micros, '', moment.yearShift).replace('T00:00:00.000000', '');
    return !day.includes('T') && isWithin(day, AFTER_DATES) ? day : undefined;
  },
};

export const dateTime: Converter = {
  type: 'DATE_TIME',
  expected: 'ISO 8601, yyyy-MM-dd, yyyy-MM-dd HH:mm[:ss[.ffffff]] or epoch milliseconds (not seconds)',
  convert: (value) => (parseMoment(value) ? String(value).trim() : infinityOf(value)),
};

/**
 * A `timestamp` that the clocks skipped, with the offset from before the change. In UTC it would be spelt as the time an
 * hour later is. No offset is `-00:00`, because programs send `+00:00` for UTC.
 */
function skippedTime(wallClock: number, micros: number, zone: string): string {
  const offset = wallClock - toInstant(wallClock, zone);
  const size = new Date(Math.abs(offset)).toISOString().slice(11, 19).replace(/:00$/, '');
  return formatMoment(wallClock, micros, `${offset > 0 ? '+' : '-'}${size}`);
}

/** The `timestamp` that is shown as this very text, if the clocks skipped it. */
function skippedTimeIn(text: string, zone: string): string | undefined {
  const clock = /^.{26}(?=[+-])/.exec(text)?.[0];
  const moment = clock === undefined ? undefined : parseMoment(clock);
  const isSkipped = moment?.kind === 'wallClock' && instantAt(moment.ms, zone) === undefined;
  return isSkipped && skippedTime(moment.ms, moment.micros, zone) === text ? clock : undefined;
}

/**
 * The first and last microsecond that a date-time value covers, as the column stores them, or undefined if no column
 * can. `timeZone` is for a value with no offset, and `storedZone` is that of a column without one.
 */
export function storedSpan(value: ConvertedValue, timeZone: string, storedZone?: string): [string, string] | undefined {
  const moment = parseMoment(value);
  const exact = moment ? storedZone && skippedTimeIn(String(value), storedZone) : infinityOf(value);
  if (exact) return [exact, exact];
  if (!moment) return undefined;
  const { kind, ms, micros, yearShift } = moment;
  const format = (at: number, fraction: number): string =>
    formatMoment(at, fraction, storedZone === undefined ? 'Z' : '', yearShift);
  function stored(at: number, repeated?: 'earlier'): number {
    if (kind !== 'instant' && storedZone === timeZone) return at;
    const instant = kind === 'instant' ? at : toInstant(at, timeZone, repeated);
    return storedZone === undefined ? instant : toWallClock(instant, storedZone);
  }
  const first = kind === 'day' ? format(stored(ms, 'earlier'), 0) : format(stored(ms), micros);
  const last = kind === 'day' ? format(stored(ms + DAY_MS, 'earlier') - 1000, 999_999) : first;
  return !yearShift || (isWithin(first, AFTER_TIMESTAMPS) && isWithin(last, AFTER_TIMESTAMPS))
    ? [first, last]
    : undefined;
}

const STORED_INSTANT = /(\d{4,6})-(\d\d)-(\d\d) (\d\d):(\d\d):(\d\d)(\.\d+)?([+-]\d\d(?::\d\d){0,2})( BC)?/g;

/** Rewrites each `timestamptz` in PostgreSQL's text as a session in UTC would have printed it. */
export function instantsInUtc(stored: string): string {
  return stored.replace(STORED_INSTANT, (whole, ...parts: (string | undefined)[]) => {
    const [fraction = '', offset = '+00', era] = parts.slice(6, 9);
    if (offset === '+00') return whole;
    const [printedYear = 0, month = 1, ...time] = parts.slice(0, 6).map(Number);
    // The calendar repeats, so any of PostgreSQL's years can be worked out among those that a Date has.
    const year = era ? 1 - printedYear : printedYear;
    const shift = Math.floor(year / CALENDAR_CYCLE_YEARS) * CALENDAR_CYCLE_YEARS - 2000;
    const iso = new Date(Date.UTC(year - shift, month - 1, ...time) - (offsetMs(offset) ?? 0)).toISOString();
    const utcYear = Number(iso.slice(0, 4)) + shift;
    const yearText = String(utcYear > 0 ? utcYear : 1 - utcYear).padStart(4, '0');
    return `${yearText}${iso.slice(4, 10)} ${iso.slice(11, 19)}${fraction}+00${utcYear > 0 ? '' : ' BC'}`;
  });
}

/** PostgreSQL's text for a timestamp, as ISO 8601 in UTC. What ISO cannot say, such as `infinity`, stays as it is. */
export function isoFromStored(stored: string, timeZone: string): string {
  const text = stored.endsWith('+00') ? stored : instantsInUtc(stored);
  if (text.endsWith('+00') && text[10] === ' ') {
    return `${text.slice(0, 10)}T${text.slice(11, 19)}.${text.slice(20, -3).padEnd(6, '0')}Z`;
  }
  const moment = parseMoment(text);
  if (!moment || moment.yearShift) return text;
  const instant = moment.kind === 'instant' ? moment.ms : instantAt(moment.ms, timeZone);
  return instant === undefined
    ? skippedTime(moment.ms, moment.micros, timeZone)
    : formatMoment(instant, moment.micros, 'Z');
}
