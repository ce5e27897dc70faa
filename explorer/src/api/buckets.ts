import type { Condition } from '../../../src/client/index.js';
import type { ListField } from './list-info.js';

export const CALENDAR_UNITS = ['HOUR', 'DAY', 'WEEK', 'MONTH', 'QUARTER', 'YEAR'] as const;
export type CalendarUnit = (typeof CALENDAR_UNITS)[number];

const LENGTHS: Partial<Record<CalendarUnit, [months: number, days: number]>> = {
  DAY: [0, 1],
  WEEK: [0, 7],
  MONTH: [1, 0],
  QUARTER: [3, 0],
  YEAR: [12, 0],
};

export function bucketLabel(key: string, unit: CalendarUnit): string {
  const [, year, month] = /^(\d{4})-(\d\d)-\d\d/.exec(key) ?? [];
  if (year === undefined || key.endsWith('BC')) return key;
  return {
    HOUR: key.replace(/T(\d\d:\d\d):00(\.0+)?Z$/, ' $1Z'),
    DAY: key,
    WEEK: `Week of ${key}`,
    MONTH: `${year}-${month}`,
    QUARTER: `${year} Q${Math.ceil(Number(month) / 3)}`,
    YEAR: year,
  }[unit];
}

/** A bucket's first and last day, which the server reads in the bucket's own zone. Only it knows where an hour ends. */
export function bucketCondition({ name, ops }: ListField, key: unknown, unit: CalendarUnit): Condition | undefined {
  if (key === null) return ops.includes('IS_NULL') ? { field: name, op: 'IS_NULL' } : undefined;
  const length = LENGTHS[unit];
  if (!length || !ops.includes('BETWEEN') || typeof key !== 'string' || !/^\d{4}-\d\d-\d\d$/.test(key))
    return undefined;
  const last = new Date(key);
  last.setUTCMonth(last.getUTCMonth() + length[0], last.getUTCDate() + length[1] - 1);
  return { field: name, op: 'BETWEEN', value: [key, last.toISOString().slice(0, 10)] };
}
