import type { ColumnType } from './column-type.js';

/** What a column's length or precision leaves room for. PostgreSQL would round or cut some of what goes beyond it. */
export interface Bounds {
  /** Characters. */
  readonly length?: number;
  /** Digits in all, for a decimal. */
  readonly precision?: number;
  /** Digits after the point, of a decimal or of a time's seconds. */
  readonly scale?: number;
}

const HEADER_BYTES = 4;

function boundsFor({ name, item }: ColumnType, first: number, second = 0): Bounds {
  if (item) return boundsFor(item, first, second);
  if (name === 'numeric') return { precision: first, scale: second };
  if (name === 'text' || name === 'bpchar') return { length: first };
  return /^time/.test(name) ? { scale: first } : {};
}

/** From the catalog's `atttypmod`. */
export function boundsOfModifier(type: ColumnType, modifier: number): Bounds {
  const { name } = type.item ?? type;
  if (modifier < 0) return name === 'name' ? { length: 63 } : {};
  const packed = modifier - HEADER_BYTES;
  // A decimal's scale is a signed number of 11 bits.
  if (name === 'numeric') return boundsFor(type, packed >> 16, ((packed & 0x7ff) ^ 1024) - 1024);
  return boundsFor(type, /^time/.test(name) ? modifier : packed);
}

/** From a declaration such as `numeric(8,2)`. */
export function boundsOfSpelling(type: ColumnType, spelling: string): Bounds {
  const [, first, second] = /\((\d+)(?:,\s*(-?\d+))?\)/.exec(spelling) ?? [];
  return first === undefined ? {} : boundsFor(type, Number(first), Number(second ?? 0));
}
