// TypeScript's library does not have these yet, and nor do older browsers.
const json = JSON as unknown as {
  parse(text: string, reviver: (key: string, value: unknown, context?: { source?: string }) => unknown): unknown;
  rawJSON(text: string): object;
};

export const rawNumber = (digits: string): object => json.rawJSON(digits);

const isLong = (digits: string): boolean => /[\d.]{16}|e[+-]?\d{3}/i.test(digits);

function parseKeeping(text: string, keeps: (digits: string) => boolean): unknown {
  return json.parse(text, (_, value, { source } = {}) =>
    typeof value === 'number' && source && String(value) !== source && keeps(source) ? rawNumber(source) : value,
  );
}

/** As `JSON.parse`, but a number too long for a double stays its digits, which `JSON.stringify` writes out again. */
export const parseJson = (text: string): unknown => parseKeeping(text, isLong);

/** The same for every number that would come out in another spelling, such as `1.10`. */
export const parseJsonAsWritten = (text: string): unknown => parseKeeping(text, () => true);

/** A variable keeps a long number's digits only inside an object or a list. */
export function isBareLongNumber(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const text = JSON.stringify(value);
  return /^-?\d/.test(text) && isLong(text);
}
