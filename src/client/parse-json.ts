// TypeScript's library does not have these yet, and nor do older browsers.
const json = JSON as unknown as {
  parse(text: string, reviver: (key: string, value: unknown, context?: { source?: string }) => unknown): unknown;
  rawJSON(text: string): object;
};

/** As `JSON.parse`, but a number too long for a double stays its digits, which `JSON.stringify` writes out again. */
export function parseJson(text: string): unknown {
  return json.parse(text, (_, value, { source = '' } = {}) => {
    const mayBeRounded = typeof value === 'number' && /[\d.]{16}|e[+-]?\d{3}/i.test(source) && String(value) !== source;
    return mayBeRounded ? json.rawJSON(source) : value;
  });
}
