import { inet } from './addresses.js';
import { time } from './clock-times.js';
import type { ConvertedValue, Converter, EnumValues } from './converter.js';
import { date, dateTime } from './dates.js';
import { enumBy, enumByName } from './enums.js';
import { interval } from './intervals.js';
import { decimal, float, keptItsDigits, money, wholeNumber } from './numbers.js';

const UUID = /^(?:[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}|[0-9a-f]{32})$/;

const text: Converter = {
  type: 'TEXT',
  expected: 'a string of valid Unicode without NUL, or a number (send a string if it has over 15 digits)',
  convert(value) {
    if (typeof value === 'string') return value.isWellFormed() && !value.includes('\0') ? value : undefined;
    if (typeof value === 'boolean') return undefined;
    const isExact = Number.isInteger(value) ? Number.isSafeInteger(value) : keptItsDigits(value);
    return isExact ? String(value) : undefined;
  },
};

const boolean: Converter = {
  type: 'BOOLEAN',
  expected: 'true or false',
  convert(value) {
    const word = String(value).trim().toLowerCase();
    return word === 'true' || word === 'false' ? word === 'true' : undefined;
  },
};

const uuid: Converter = {
  type: 'UUID',
  expected: 'a UUID such as 123e4567-e89b-12d3-a456-426614174000',
  convert(value) {
    const lower = typeof value === 'string' ? value.trim().toLowerCase() : '';
    return UUID.test(lower) ? lower : undefined;
  },
};

/** Ready-made converters for a filter's `convert`. */
export const converters: Readonly<
  Record<
    | 'text'
    | 'integer'
    | 'long'
    | 'decimal'
    | 'float'
    | 'boolean'
    | 'date'
    | 'dateTime'
    | 'uuid'
    | 'time'
    | 'interval'
    | 'money'
    | 'inet',
    Converter
  > & {
    /** Takes a name in any case, or its stored code. */
    enumByName: (values: EnumValues) => Converter;
    /** `resolve` returns the stored code, or nothing to refuse the value. */
    enumBy: (
      resolve: (value: ConvertedValue) => ConvertedValue | null | undefined,
      choices?: readonly string[],
    ) => Converter;
  }
> = {
  text,
  integer: wholeNumber(32),
  long: wholeNumber(64),
  decimal,
  float: float(64),
  boolean,
  date,
  dateTime,
  uuid,
  time,
  interval,
  money,
  inet,
  enumByName,
  enumBy,
};
