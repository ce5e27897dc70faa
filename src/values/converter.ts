import type { FieldType } from '../request/operators.js';

export type ConvertedValue = string | number | boolean;

/** Turns what a client sent into a value for a column. For a list of values it is called on each item. */
export interface Converter {
  /** Decides which operators fit, and what `lists` reports. */
  readonly type: FieldType;
  /** The forms that convert, to finish the sentence "Expected …" in a refusal. */
  readonly expected: string;
  readonly choices?: readonly string[];
  /** Returns undefined to refuse the value. */
  convert(value: ConvertedValue, context: { timeZone: string }): ConvertedValue | undefined;
}

/** Names to stored codes, such as a TypeScript enum. */
export type EnumValues = Readonly<Record<string, string | number>>;
