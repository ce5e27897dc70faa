import type { ConvertedValue, Converter } from './converter.js';
import { offsetMs } from './moment.js';
import { toWallClock } from './time-zone.js';

const CLOCK = /^T?(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,6}?)0*)?)?\s?([AP]M)?\s?(Z|[+-]\d\d(?::?\d\d){0,2})?$/i;
const MOST_OFFSET_MS = 16 * 3_600_000;

function twoDigits(number: number): string {
  return String(number).padStart(2, '0');
}

function parseClock(value: ConvertedValue): { time: string; offset: string | undefined } | undefined {
  const [, given, minutes = '', seconds = '00', fraction = '0', half, offset] = CLOCK.exec(String(value).trim()) ?? [];
  if (given === undefined || Number(minutes) > 59 || Number(seconds) > 59) return undefined;
  if (half !== undefined && (Number(given) < 1 || Number(given) > 12)) return undefined;
  const hours = half === undefined ? Number(given) : (Number(given) % 12) + (half.toUpperCase() === 'PM' ? 12 : 0);
  const isEndOfDay = hours === 24 && Number(minutes + seconds + fraction) === 0;
  return hours < 24 || isEndOfDay
    ? { time: `${twoDigits(hours)}:${minutes}:${seconds}.${fraction}`, offset }
    : undefined;
}

export const time: Converter = {
  type: 'TIME',
  expected: 'a time of day as HH:mm[:ss[.ffffff]], with no offset',
  convert(value) {
    const clock = parseClock(value);
    return clock?.offset === undefined ? clock?.time : undefined;
  },
};

/** Without an offset, it has the one that the time zone has today. */
export const zonedTime: Converter = {
  type: 'TIME',
  expected: 'a time of day as HH:mm[:ss[.ffffff]], with an offset such as +08:00 or none',
  convert(value, { timeZone }) {
    const clock = parseClock(value);
    const now = Date.now();
    const ms = clock?.offset === undefined ? toWallClock(now, timeZone) - now : offsetMs(clock.offset);
    if (!clock || ms === undefined || Math.abs(ms) >= MOST_OFFSET_MS) return undefined;
    return `${clock.time}${ms < 0 ? '-' : '+'}${new Date(Math.abs(ms)).toISOString().slice(11, 19)}`;
  },
};
