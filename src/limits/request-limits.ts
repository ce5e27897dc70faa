import { DEFAULT_REPLY_BYTES } from '../request/limits.js';

export interface RequestLimits {
  /** Levels of brackets in the document, of fragments within fragments, and of objects and lists in the variables. */
  nesting: number;
  /** Levels of selected fields, through fragments. Introspection is bounded by `nesting` instead. */
  depth: number;
  /** Aliased fields in one operation, with fragments expanded. */
  aliases: number;
  /** Names, values and punctuation marks in the document; also its lines. */
  tokens: number;
  /** Fields and fragments in the document, with fragments expanded. */
  selections: number;
  /** Copies of one field, or fragments, that merge at one place in the result. Validation compares them in pairs. */
  repeats: number;
  /** Bytes that lists and writes put into one reply. The default holds without the plugin too. */
  replyBytes: number;
}

export type LimitsOptions = Partial<RequestLimits>;

export const DEFAULT_REQUEST_LIMITS: Readonly<RequestLimits> = {
  nesting: 64,
  depth: 10,
  aliases: 50,
  tokens: 20_000,
  selections: 5000,
  repeats: 100,
  replyBytes: DEFAULT_REPLY_BYTES,
};

export function resolveLimits(options: LimitsOptions): RequestLimits {
  const limits = { ...DEFAULT_REQUEST_LIMITS };
  for (const [name, value] of Object.entries<number | undefined>(options)) {
    if (!Object.hasOwn(limits, name)) {
      throw new TypeError(`Unknown limit "${name}". The limits are ${Object.keys(limits).join(', ')}.`);
    }
    if (value === undefined) continue;
    const least = name === 'aliases' ? 0 : 1;
    if (!Number.isInteger(value) || value < least) {
      throw new TypeError(`The limit "${name}" must be a whole number of at least ${least}, but is ${String(value)}.`);
    }
    limits[name as keyof RequestLimits] = value;
  }
  return limits;
}
