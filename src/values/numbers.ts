import type { ConvertedValue, Converter } from './converter.js';
import { parseDecimal } from './decimal.js';

const WHOLE = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?$/i;
// PostgreSQL's numeric takes 16383 digits after the point, of which the exponent may use 999.
const LONGEST_DECIMAL = 15_000;
const EXACT_DIGITS = 15;

export function significantDigits(numeral: string): number {
  const digits = numeral.replace(/e.*/i, '').replace(/\D/g, '');
  const first = digits.search(/[1-9]/);
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return first < 0 ? 0 : end - first;
}

/** Whether a JSON number can be trusted to be what its sender wrote. */
export function keptItsDigits(value: number): boolean {
  return Number.isFinite(value) && significantDigits(String(value)) <= EXACT_DIGITS;
}

export function wholeNumber(bits: 16 | 32 | 64): Converter {
  const end = 2n ** BigInt(bits - 1);
  const range = `a whole number from ${-end} to ${end - 1n}`;
  return {
    type: bits === 64 ? 'LONG' : 'INTEGER',
    expected: bits === 64 ? `${range}; send a string for 2^53 or more, which JSON numbers round` : range,
    convert(value) {
      const isWhole = typeof value === 'string' ? WHOLE.test(value.trim()) : Number.isSafeInteger(value);
      if (!isWhole) return undefined;
      const whole = BigInt(value);
      if (whole < -end || whole >= end) return undefined;
      return bits === 64 ? String(whole) : Number(whole);
    },
  };
}

function numeral(value: ConvertedValue): string | undefined {
  const text = String(value).trim();
  return text.length <= LONGEST_DECIMAL && DECIMAL.test(text) ? text : undefined;
}

export const decimal: Converter = {
  type: 'DECIMAL',
  expected: 'a decimal such as 1234.5, without separators; send a string for more than 15 significant digits',
  convert: (value) => (typeof value === 'number' && !keptItsDigits(value) ? undefined : numeral(value)),
};

export function float(bits: 32 | 64): Converter {
  return {
    type: 'FLOAT',
    expected: `a number such as 1234.5 that fits a ${bits}-bit float`,
    convert(value) {
      const text = numeral(value);
      if (text === undefined) return undefined;
      const stored = bits === 32 ? Math.fround(Number(text)) : Number(text);
      const underflows = stored === 0 && significantDigits(text) > 0;
      return Number.isFinite(stored) && !underflows ? Number(text) : undefined;
    },
  };
}

/** Whether a 32-bit float keeps the numeral's digits, or is printed as that numeral. */
export function fitsFloat32(numeral: string): boolean {
  const value = Number(numeral);
  const stored = Math.fround(value);
  const nearest = Number(stored.toPrecision(Math.min(100, Math.max(1, significantDigits(numeral)))));
  // PostgreSQL prints the other neighbour at a tie, and next to a power of two where the nearest is another float.
  const isTie = Math.abs((nearest + value) / 2 - stored) <= Math.abs(stored) * 1e-15;
  return nearest === value || isTie || Math.fround(nearest) !== stored;
}

const DOLLARS = /^(-?)\$(\d{1,3}(?:,\d{3})*(?:\.\d+)?)$/;
const MOST_CENTS = 2n ** 63n - 1n;

/** It also takes the form that results have by default, so that a returned value finds its own row. */
export const money: Converter = {
  type: 'MONEY',
  expected: 'an amount such as 1234.50 or $1,234.50, with at most 2 digits after the point',
  convert(value, context) {
    const plain =
      typeof value === 'string'
        ? value.trim().replace(DOLLARS, (_, sign: string, digits: string) => sign + digits.replaceAll(',', ''))
        : value;
    const text = decimal.convert(plain, context);
    const amount = text === undefined ? undefined : parseDecimal(String(text));
    if (!amount || amount.scale > 2) return undefined;
    const cents = amount.units === 0n ? 0n : amount.units * 10n ** BigInt(2 - amount.scale);
    return cents <= MOST_CENTS && cents >= -MOST_CENTS - 1n ? text : undefined;
  },
};
