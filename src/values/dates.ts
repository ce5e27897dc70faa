import type { ConvertedValue, Converter } from './converter.js';
import { formatMoment, parseMoment } from './moment.js';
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

/** The first and last microsecond that a date-time value covers, as the column stores them. */
export function storedSpan(value: ConvertedValue, timeZone: string, hasZone: boolean): [string, string] {
  const moment = parseMoment(value);
  if (!moment) throw new TypeError('storedSpan takes a value that the date-time converter accepted.');
  const { kind, ms, micros } = moment;
  const suffix = hasZone ? 'Z' : '';
  if (kind === 'day') {
    const midnight = (at: number): number => (hasZone ? toInstant(at, timeZone, 'earlier') : at);
    return [formatMoment(midnight(ms), 0, suffix), formatMoment(midnight(ms + DAY_MS) - 1000, 999_999, suffix)];
  }
  const isStoredKind = hasZone === (kind === 'instant');
  const stored = isStoredKind ? ms : hasZone ? toInstant(ms, timeZone) : toWallClock(ms, timeZone);
  const text = formatMoment(stored, micros, suffix);
  return [text, text];
}

/** Any other DateStyle would give clients dates that they could misread. */
export function checkStoredDate(stored: string): string {
  if (/^(?:\d{4,}-|-?infinity$)/.test(stored)) return stored;
  throw Object.assign(new Error("The connection's DateStyle must be ISO."), { code: 'DATESTYLE_NOT_ISO' });
}

/** PostgreSQL's text for a timestamp, as ISO 8601 in UTC. What ISO cannot say, such as `infinity`, stays as it is. */
export function isoFromStored(stored: string, timeZone: string): string {
  if (stored.endsWith('+00') && stored[10] === ' ') {
    return `${stored.slice(0, 10)}T${stored.slice(11, 19)}.${stored.slice(20, -3).padEnd(6, '0')}Z`;
  }
  const moment = parseMoment(stored);
  if (!moment) return checkStoredDate(stored);
  return formatMoment(moment.kind === 'instant' ? moment.ms : toInstant(moment.ms, timeZone), moment.micros, 'Z');
}
