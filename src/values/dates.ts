import type { ConvertedValue, Converter } from './converter.js';
import { formatMoment, offsetMs, parseMoment } from './moment.js';
import { DAY_MS, toInstant, toWallClock } from './time-zone.js';

export const date: Converter = {
  type: 'DATE',
  expected: 'a date as yyyy-MM-dd or yyyy/MM/dd',
  convert(value, { timeZone }) {
    const moment = parseMoment(value);
    if (!moment) return undefined;
    // Date pickers send a day as its midnight. Any other time of day would be lost.
    const wallClock = moment.kind === 'instant' ? toWallClock(moment.ms, timeZone) : moment.ms;
    const [, day] = /^(\d{4}-\d\d-\d\d)T00:00:00\.0+$/.exec(formatMoment(wallClock, moment.micros, '')) ?? [];
    return day;
  },
};

export const dateTime: Converter = {
  type: 'DATE_TIME',
  expected: 'ISO 8601, yyyy-MM-dd, yyyy-MM-dd HH:mm[:ss[.ffffff]] or epoch milliseconds (not seconds)',
  convert: (value) => (parseMoment(value) ? String(value).trim() : undefined),
};

/**
 * The first and last microsecond that a date-time value covers, as the column stores them. `timeZone` is for a value
 * with no offset, and `storedZone` is that of a column without one.
 */
export function storedSpan(value: ConvertedValue, timeZone: string, storedZone?: string): [string, string] {
  const moment = parseMoment(value);
  if (!moment) throw new TypeError('storedSpan takes a value that the date-time converter accepted.');
  const { kind, ms, micros } = moment;
  const suffix = storedZone === undefined ? 'Z' : '';
  function stored(at: number, repeated?: 'earlier'): number {
    if (kind !== 'instant' && storedZone === timeZone) return at;
    const instant = kind === 'instant' ? at : toInstant(at, timeZone, repeated);
    return storedZone === undefined ? instant : toWallClock(instant, storedZone);
  }
  if (kind === 'day') {
    return [
      formatMoment(stored(ms, 'earlier'), 0, suffix),
      formatMoment(stored(ms + DAY_MS, 'earlier') - 1000, 999_999, suffix),
    ];
  }
  const text = formatMoment(stored(ms), micros, suffix);
  return [text, text];
}

const STORED_INSTANT = /(\d{4,6})-(\d\d)-(\d\d) (\d\d):(\d\d):(\d\d)(\.\d+)?([+-]\d\d(?::\d\d){0,2})( BC)?/g;
const CALENDAR_CYCLE_YEARS = 400;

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
  if (!moment) return text;
  return formatMoment(moment.kind === 'instant' ? moment.ms : toInstant(moment.ms, timeZone), moment.micros, 'Z');
}
