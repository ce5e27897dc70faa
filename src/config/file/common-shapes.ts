import { z } from 'zod';
import { FILTER_OPS } from '../../request/operators.js';
import type { QueryGroup } from '../../request/types.js';

export const text = z.string().min(1);

export const graphqlName = z
  .string()
  .regex(/^(?!__)[A-Za-z_]\w*$/, 'Use ASCII letters, digits and "_", and start with neither a digit nor "__".');

export const variableName = z
  .string()
  .regex(/^[A-Z_][A-Z\d_]*$/i, 'Give the name of an environment variable, such as MY_SECRET, and not its value.');

export const roles = z.array(text).min(1);

export const columns = z.union([text, z.array(text).min(1)]);

export function count(least: number, most = 2 ** 31 - 1): z.ZodType<number> {
  const fromDigits = (value: unknown): unknown =>
    typeof value === 'string' && /^\d+(\.0+)?$/.test(value) ? Number(value) : value;
  return z.preprocess(fromDigits, z.int().min(least).max(most));
}

/** One of `words`, in any letter case. */
export function word<const Word extends string>(words: readonly Word[]): z.ZodType<Word> {
  const canonical = (value: unknown): unknown =>
    typeof value === 'string' ? (words.find((known) => known.toLowerCase() === value.toLowerCase()) ?? value) : value;
  const spellings = [...new Set([...words, ...words.map((known) => known.toLowerCase())])];
  return z.preprocess(canonical, z.enum(words).meta({ enum: spellings }));
}

/** A section that may be left empty, as it is when all its lines are commented out. */
export function section<Shape extends z.ZodType>(shape: Shape): z.ZodType<z.output<Shape> | undefined> {
  return shape.nullable().transform((value) => value ?? undefined);
}

export const constant = z.union([z.string(), z.number(), z.boolean()]);

/** Where the value of a column comes from, in a `fill` or in an action's `set`. */
export const valueSources = {
  value: constant.nullable().optional().describe('A constant, or `now`.'),
  claim: text.optional().describe("A claim of the caller's token."),
  generate: word(['uuid', 'snowflake']).optional().describe('A new id.'),
};

export const operator = word(FILTER_OPS).meta({ id: 'operator' });

export const orderItem = z
  .strictObject({
    column: text.describe('A path, or in a list a name from `orders`.'),
    direction: word(['ASC', 'DESC']).optional().describe('ASC by default.'),
    nulls: word(['FIRST', 'LAST']).optional().describe('Where NULLs go; as in PostgreSQL by default.'),
  })
  .meta({ id: 'orderItem' });

const condition = z.strictObject({
  field: text.describe('A path, such as `team.name`.'),
  op: operator,
  value: z.unknown().optional().describe('A value, or a list for IN and BETWEEN.'),
  ignoreCase: z.boolean().optional().describe('Compares text without regard to case.'),
});

export const group: z.ZodType<QueryGroup> = z
  .strictObject({
    logic: word(['AND', 'OR']).optional().describe('AND by default.'),
    filters: z.array(condition).optional().describe('The conditions.'),
    get groups() {
      return z.array(group).optional().describe('Nested groups.');
    },
    not: z.boolean().optional().describe('Takes the complement of the group.'),
    relation: text.optional().describe('Applies the group to the rows of this relation.'),
    quantifier: word(['SOME', 'NONE', 'EVERY']).optional().describe('How many related rows must match.'),
  })
  .meta({ id: 'group' });
