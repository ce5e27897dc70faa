import type { ConvertedValue } from './converter.js';

/** A day, a wall-clock time or an instant. A Date stops at milliseconds, so the fraction is kept apart. */
export interface Moment {
  readonly kind: 'day' | 'wallClock' | 'instant';
  /** Whole seconds, as epoch milliseconds. */
  readonly ms: number;
  readonly micros: number;
  /** Outside the years 1 to 9999: the years to add to the one that `ms` is in, which has the same calendar. */
  readonly yearShift?: number;
}

const DAY = /^(\d{4})(?:([-/])(\d{1,2})\2(\d{1,2})|(\d\d)(\d\d)(?=T))(?:(?:T|\s+)(.+))?$/i;
const TIME = /^(\d{1,2}):?(\d\d)(?::?(\d\d)(?:[.,](\d{1,6})0*)?)?\s?(Z|[+-]\d\d(?::?\d\d){0,2})?$/i;
const FAR_YEAR = /^([1-9]\d{4,6}|\d{4}(?=.* BC$))(-\d\d-\d\d.*?)( BC)?$/i;
export const CALENDAR_CYCLE_YEARS = 400;
// Shorter runs of digits may be seconds, or a date such as 20260131.
const EPOCH_MS = /^(?:0+|-?[1-9]\d{10,14})$/;
const EARLIEST_MS = Date.parse('0001-01-01T00:00:00Z');
const LATEST_MS = Date.parse('9999-12-31T23:59:59.999Z');

function dayMs(year: number, month: number, day: number): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return year > 0 && date.getUTCMonth() === month - 1 ? date.getTime() : undefined;
}

function clockMs(hours: number, minutes = 0, seconds = 0): number | undefined {
  return hours < 24 && minutes < 60 && seconds < 60 ? ((hours * 60 + minutes) * 60 + seconds) * 1000 : undefined;
}

export function offsetMs(offset: string): number | undefined {
  const [hours = 0, minutes, seconds] = (offset.match(/\d\d/g) ?? []).map(Number);
  const size = clockMs(hours, minutes, seconds);
  return size !== undefined && offset.startsWith('-') ? -size : size;
}

function fromEpoch(epochMs: number): Moment | undefined {
  if (epochMs < EARLIEST_MS || epochMs > LATEST_MS) return undefined;
  const ms = Math.floor(epochMs / 1000) * 1000;
  return { kind: 'instant', ms, micros: (epochMs - ms) * 1000 };
}

/** As PostgreSQL prints it. Every zone has its first offset in the year 400, and its last rules from 2400. */
function inFarYear(text: string): Moment | undefined {
  const [, printed, rest = '', era] = FAR_YEAR.exec(text) ?? [];
  if (!Number(printed)) return undefined;
  const year = era ? 1 - Number(printed) : Number(printed);
  const yearShift = Math.floor(year / CALENDAR_CYCLE_YEARS) * CALENDAR_CYCLE_YEARS - (era ? 400 : 2400);
  const moment = inCommonYear(String(year - yearShift).padStart(4, '0') + rest);
  return moment && { ...moment, yearShift };
}

export function parseMoment(value: ConvertedValue): Moment | undefined {
  const text = String(value).trim();
  return EPOCH_MS.test(text) ? fromEpoch(Number(text)) : (inCommonYear(text) ?? inFarYear(text));
}

function inCommonYear(text: string): Moment | undefined {
  const [, year, , month, day, packedMonth, packedDay, timeText] = DAY.exec(text) ?? [];
  const midnight = dayMs(Number(year), Number(month ?? packedMonth), Number(day ?? packedDay));
  if (midnight === undefined) return undefined;
  if (timeText === undefined) return { kind: 'day', ms: midnight, micros: 0 };

  const [, hours, minutes, seconds = '0', fraction = '', offset] = TIME.exec(timeText) ?? [];
  const clock = clockMs(Number(hours), Number(minutes), Number(seconds));
  const shift = offset === undefined ? 0 : offsetMs(offset);
  if (clock === undefined || shift === undefined) return undefined;
  const kind = offset === undefined ? 'wallClock' : 'instant';
  return { kind, ms: midnight + clock - shift, micros: Number(fraction.padEnd(6, '0')) };
}

/** ISO 8601 with six fraction digits. Beyond the years 1 to 9999 it is spelt as PostgreSQL reads it. */
export function formatMoment(ms: number, micros: number, suffix: string, yearShift = 0): string {
  const date = new Date(ms);
  const year = date.getUTCFullYear() + yearShift;
  const yearText = String(year > 0 ? year : 1 - year).padStart(4, '0');
  const rest = date.toISOString().slice(-20, -4);
  return `${yearText}${rest}${String(micros).padStart(6, '0')}${suffix}${year > 0 ? '' : ' BC'}`;
}
