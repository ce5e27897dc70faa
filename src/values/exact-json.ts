import { significantDigits } from './numbers.js';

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
