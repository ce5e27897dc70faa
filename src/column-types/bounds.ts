import type { IntervalUnit } from '../values/intervals.js';
import type { ColumnType } from './column-type.js';

/** What a column's length or precision leaves room for. PostgreSQL would round or cut some of what goes beyond it. */
export interface Bounds {
  /** Characters, or bits. */
  readonly length?: number;
  /** A shorter value does not fit either. */
  readonly isExact?: boolean;
  /** The last field of an interval that keeps no seconds. */
  readonly unit?: IntervalUnit;
  /** Digits in all, for a decimal. */
  readonly precision?: number;
  /** Digits after the point, of a decimal or of a time's seconds. */
  readonly scale?: number;
}

const HEADER_BYTES = 4;
/** An interval's modifier has a bit for each field that it keeps, above 16 bits for its precision. */
const FIELD_BITS = [
  ['second', 12],
  ['minute', 11],
  ['hour', 10],
  ['day', 3],
  ['month', 1],
  ['year', 2],
] as const;
const ANY_PRECISION = 0xffff;

function intervalBounds(last: IntervalUnit | 'second' | undefined, scale: number | undefined): Bounds {
  return last === undefined || last === 'second' ? { scale } : { unit: last };
}

function boundsFor({ name, item }: ColumnType, first: number, second = 0): Bounds {
  if (item) return boundsFor(item, first, second);
  if (name === 'numeric') return { precision: first, scale: second };
  if (name === 'text' || name === 'bpchar') return { length: first };
  if (name === 'bit' || name === 'varbit') return { length: first, isExact: name === 'bit' };
  return /^time/.test(name) ? { scale: first } : {};
}

/** From the catalog's `atttypmod`. */
export function boundsOfModifier(type: ColumnType, modifier: number): Bounds {
  const { name } = type.item ?? type;
  if (modifier < 0) return name === 'name' ? { length: 63 } : {};
  if (name === 'interval') {
    const [last] = FIELD_BITS.find(([, bit]) => (modifier >> (16 + bit)) & 1) ?? [];
    const scale = modifier & ANY_PRECISION;
    return intervalBounds(last, scale === ANY_PRECISION ? undefined : scale);
  }
  const packed = modifier - HEADER_BYTES;
  // A decimal's scale is a signed number of 11 bits.
  if (name === 'numeric') return boundsFor(type, packed >> 16, ((packed & 0x7ff) ^ 1024) - 1024);
  return boundsFor(type, /^time|bit$/.test(name) ? modifier : packed);
}

/** From a declaration such as `numeric(8,2)`. */
export function boundsOfSpelling(type: ColumnType, spelling: string): Bounds {
  const [, first, second] = /\((\d+)(?:,\s*(-?\d+))?\)/.exec(spelling) ?? [];
  if ((type.item ?? type).name === 'interval') {
    const [last] = FIELD_BITS.find(([field]) => spelling.toLowerCase().includes(field)) ?? [];
    return intervalBounds(last, first === undefined ? undefined : Number(first));
  }
  return first === undefined ? {} : boundsFor(type, Number(first), Number(second ?? 0));
}
