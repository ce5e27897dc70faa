import { InlineNumber, holdersOfVariables } from './inline-number.js';
import { decimal, keptItsDigits, significantDigits } from './numbers.js';

interface ExactJson {
  parse(text: string, reviver: (key: string, value: unknown, context?: { source?: string }) => unknown): unknown;
  rawJSON(text: string): object;
}

// TypeScript's library does not have these yet.
const json = JSON as unknown as ExactJson;
const MAY_LOSE_DIGITS = /\d[\d.]{15}|\d[eE][+-]?\d{3}/;

function isExact(value: number, source: string): boolean {
  if (String(value) === source) return true;
  const digits = significantDigits(source);
  return digits <= 15 && Number.isFinite(value) && (digits === 0 || Math.abs(value) > 1e-300);
}

/** A number that a double would change is kept as its text, which `JSON.stringify` writes out as a number again. */
export function parseExactJson(text: string): unknown {
  if (!MAY_LOSE_DIGITS.test(text)) return JSON.parse(text);
  return json.parse(text, (_, value, { source } = {}) =>
    typeof value === 'number' && source !== undefined && !isExact(value, source) ? json.rawJSON(source) : value,
  );
}

const sentDigits = new WeakMap<object, Map<string, string>>();

/** As `JSON.parse`, and `exactMember` can then still tell the digits of a number that was rounded. */
export function parseKeepingDigits(text: string): unknown {
  if (!MAY_LOSE_DIGITS.test(text)) return JSON.parse(text);
  return json.parse(text, function (this: object, key, value, { source } = {}) {
    if (typeof value === 'number' && source !== undefined && !isExact(value, source)) {
      sentDigits.set(this, (sentDigits.get(this) ?? new Map<string, string>()).set(key, source));
    }
    return value;
  });
}

export function exactMember(holder: object, key: string | number): unknown {
  const digits = sentDigits.get(holder)?.get(String(key));
  return digits === undefined ? (holder as Record<string, unknown>)[key] : new InlineNumber(digits);
}

function isStorable(text: string): boolean {
  return text.isWellFormed() && !text.includes('\0');
}

/**
 * JSON text with every digit that was sent. Undefined if a number was rounded on its way, or jsonb lacks a character.
 * A bare value has left the list or object that it was parsed in, which alone could tell a number's digits.
 */
export function exactJsonText(value: unknown, isBare = true): string | undefined {
  // PostgreSQL's numeric has room for any exponent of three digits.
  if (value instanceof InlineNumber)
    return decimal.convert(value.text, { timeZone: 'UTC' }) === undefined ? undefined : value.text;
  if (typeof value === 'string') return isStorable(value) ? JSON.stringify(value) : undefined;
  if (typeof value === 'number') {
    const mayBeRounded = (isBare || Number.isInteger(value)) && !Number.isSafeInteger(value) && !keptItsDigits(value);
    return Number.isFinite(value) && !mayBeRounded ? JSON.stringify(value) : undefined;
  }
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null || value instanceof Date) return JSON.stringify(value ?? null);
  const isList = Array.isArray(value);
  const parts: string[] = [];
  for (const key of Object.keys(value)) {
    const member = exactJsonText(exactMember(value, key), holdersOfVariables.has(value));
    if (member === undefined || !isStorable(key)) return undefined;
    parts.push(isList ? member : `${JSON.stringify(key)}:${member}`);
  }
  return isList ? `[${parts.join()}]` : `{${parts.join()}}`;
}
