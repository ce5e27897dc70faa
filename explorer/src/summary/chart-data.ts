import { DateTime } from 'luxon';
import type { ListInfo } from '../../../src/client/index.js';
import type { CalendarUnit } from '../api/buckets.js';
import { textOf } from '../api/text-of.js';
import { keyLabel } from './summary-request.js';
import type { SummaryRequest, SummaryRow } from './summary-request.js';

export interface Point {
  label: string;
  /** In a calendar, how many buckets it is after the first. */
  step: number;
  /** One for each series. A number is good for drawing only: `text` has every digit. */
  values: ({ number: number; text: string } | undefined)[];
}

export interface Chart {
  title: string;
  isCalendar: boolean;
  series: string[];
  points: Point[];
  /** What was left out. */
  notes: string[];
}

const MOST_SERIES = 6;
const MOST_BARS = 24;

function numberOf(value: unknown): number {
  const text = textOf(value).replace(/[$,]/g, '');
  return /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
}

/** The count, and the metrics that are numbers. */
export function measuresOf({ metrics }: SummaryRequest, rows: readonly SummaryRow[]): string[] {
  const isNumber = (value: unknown): boolean => value === null || Number.isFinite(numberOf(value));
  return ['count', ...metrics.filter((_, index) => rows.every(({ values }) => isNumber(values[index])))];
}

function stepsBetween(first: unknown, key: unknown, unit: CalendarUnit): number {
  const [from, to] = [first, key].map((each) => DateTime.fromISO(textOf(each), { zone: 'UTC' })) as [
    DateTime,
    DateTime,
  ];
  const name = `${unit.toLowerCase()}s` as `${Lowercase<CalendarUnit>}s`;
  return to.diff(from, name).get(name);
}

/** The calendar, or else the first grouping, runs along the axis. The others make the series. */
export function chartOf(
  list: ListInfo,
  { by, metrics }: SummaryRequest,
  all: readonly SummaryRow[],
  measure: string,
): Chart | undefined {
  const axis = Math.max(
    0,
    by.findIndex(({ unit }) => unit),
  );
  const grouping = by[axis];
  if (!grouping) return undefined;
  const { unit } = grouping;
  const notes: string[] = [];
  const rows = all.filter(({ keys }) => !unit || DateTime.fromISO(textOf(keys[axis])).isValid);
  if (rows.length < all.length) notes.push('Rows with no date are in the table only.');
  if (rows.length === 0) return undefined;

  const valueOf = (row: SummaryRow): unknown =>
    measure === 'count' ? row.count : row.values[metrics.indexOf(measure)];
  const grouped = (identityOf: (row: SummaryRow) => unknown): SummaryRow[][] => {
    const groups = new Map<string, SummaryRow[]>();
    for (const row of rows) {
      const identity = JSON.stringify(identityOf(row));
      groups.set(identity, [...(groups.get(identity) ?? []), row]);
    }
    return [...groups.values()];
  };
  const weight = (group: SummaryRow[]): number =>
    group.reduce((sum, row) => sum + Math.abs(numberOf(valueOf(row)) || 0), 0);
  const largest = (groups: SummaryRow[][], most: number, what: string): SummaryRow[][] => {
    if (groups.length > most) notes.push(`The ${most} largest of ${groups.length} ${what}.`);
    return groups.toSorted((left, right) => weight(right) - weight(left)).slice(0, most);
  };

  const series = largest(
    grouped(({ keys }) => keys.toSpliced(axis, 1)),
    MOST_SERIES,
    'series',
  );
  const along = grouped(({ keys }) => keys[axis]);
  const first = rows.map(({ keys }) => textOf(keys[axis])).sort()[0];
  const points = (unit ? along : largest(along, Math.ceil(MOST_BARS / Math.sqrt(series.length)), 'groups')).map(
    (group, index): Point => {
      const key = group[0]?.keys[axis];
      const values = series.map((members) => {
        const row = group.find((each) => members.includes(each));
        const value = row ? valueOf(row) : null;
        return value === null ? undefined : { number: numberOf(value), text: textOf(value) };
      });
      return { label: keyLabel(list, grouping, key), step: unit ? stepsBetween(first, key, unit) : index, values };
    },
  );
  const nameOf = ([row]: SummaryRow[]): string =>
    by.flatMap((each, index) => (index === axis ? [] : keyLabel(list, each, row?.keys[index]))).join(', ');
  return {
    title: `${measure} by ${by.map(({ name }) => name).join(' and ')}`,
    isCalendar: unit !== undefined,
    series: series.map(nameOf),
    points: points.sort((left, right) => left.step - right.step),
    notes,
  };
}

/** The least and greatest value. Zero is always among them, so that lengths can be compared. */
export function extentOf({ points }: Chart): [number, number] {
  const numbers = points.flatMap(({ values }) => values.map((value) => value?.number ?? 0));
  const [low, high] = [Math.min(0, ...numbers), Math.max(0, ...numbers)];
  return [low, low === high ? 1 : high];
}

export function tooltipOf({ series }: Chart, { label, values }: Point, index: number): string {
  return `${[label, series[index]].filter(Boolean).join(', ')}: ${values[index]?.text}`;
}
