import { listed } from '../request/suggest.js';
import type { ConvertedValue, Converter, EnumValues } from './converter.js';

/** Names and codes, less the reverse entries that TypeScript adds to a numeric enum. */
export function enumEntries(values: EnumValues): [string, string | number][] {
  return Object.entries(values).filter(([name, code]) => typeof code !== 'string' || values[code] !== Number(name));
}

export function enumByName(values: EnumValues): Converter {
  const entries = enumEntries(values);
  const choices = entries.map(([name]) => name);
  // Later entries win: an exact name, then a stored code, then a name in another case.
  const folded = new Map(entries.map(([name, code]) => [name.toLowerCase(), code] as const).reverse());
  const exact = new Map([...entries.map(([, code]) => [String(code), code] as const), ...entries]);
  return {
    type: 'ENUM',
    expected: `one of ${listed(choices)}`,
    choices,
    convert(value) {
      const text = String(value);
      return exact.get(text) ?? exact.get(text.trim()) ?? folded.get(text.trim().toLowerCase());
    },
  };
}

export function enumBy(
  resolve: (value: ConvertedValue) => ConvertedValue | null | undefined,
  choices?: readonly string[],
): Converter {
  return {
    type: 'ENUM',
    expected: choices ? `one of ${listed(choices)}` : 'one of the values that the field knows',
    choices,
    convert: (value) => resolve(value) ?? undefined,
  };
}
