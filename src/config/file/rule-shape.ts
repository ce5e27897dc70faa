import { z } from 'zod';
import type { PolicyOptions, Rule } from '../../model/rule.js';
import type { FilterOp } from '../../request/operators.js';
import { operator, roles, text, word } from './common-shapes.js';

/** The keys of a rule in braces, before it is known that they go together. */
export interface RuleConfig extends Partial<
  Record<'field' | 'claim' | 'some' | 'none' | 'every' | 'up' | 'can' | 'of', string>
> {
  op?: FilterOp;
  value?: unknown;
  ignoreCase?: boolean;
  all?: readonly Rule[];
  any?: readonly Rule[];
  not?: Rule;
  where?: Rule;
  roles?: readonly string[];
}

export const RULE_FORMS = 'true, false, the name of a rule, or a rule in braces';

// Which keys go together is checked with the library's rules, by `resolveRule`.
export const rule = z
  .union(
    [
      z.boolean(),
      text,
      z.strictObject({
        field: text.optional().describe('A field, a column, or a to-one path to either.'),
        op: operator.optional(),
        value: z.unknown().optional().describe('As in a request. On a date or a date-time, `now` is the present.'),
        claim: text.optional().describe("In place of `value`: a claim of the caller's token."),
        ignoreCase: z.boolean().optional().describe('Compares text without regard to case.'),
        get all() {
          return z.array(rule).min(1).optional().describe('Each of these rules holds.');
        },
        get any() {
          return z.array(rule).min(1).optional().describe('At least one of these rules holds.');
        },
        get not() {
          return rule.optional().describe('This rule does not hold.');
        },
        roles: roles.optional().describe('The caller has one of these roles.'),
        some: text.optional().describe('A path of relations. One of its rows meets `where`.'),
        none: text.optional().describe('A path of relations. None of its rows meets `where`.'),
        every: text.optional().describe('A path of relations. Each of its rows meets `where`.'),
        up: text.optional().describe('A to-one relation of a tree. The rows above the related one count too.'),
        get where() {
          return rule.optional().describe('For `some`, `none` and `every`: a rule about the related row.');
        },
        can: word(['read', 'update', 'delete']).optional().describe('The caller may do that to the row at `of`.'),
        of: text.optional().describe('For `can`: a path of relations.'),
        message: text.optional().describe('What a refusal says.'),
      }),
    ],
    RULE_FORMS,
  )
  .meta({
    id: 'rule',
    description: 'True, false, the name of a rule under `named`, or a rule in braces.',
  }) as z.ZodType<Rule>;

export const policyShape = z.strictObject({
  read: rule.optional().describe('The rows that a caller can read. It is ANDed with `scope`.'),
  write: rule.optional().describe('It stands for those of `create`, `update` and `delete` that are not given.'),
  create: rule.optional().describe('What a new row must meet, as it is stored.'),
  update: rule
    .optional()
    .describe('What a row must meet before an update, and after it unless `afterUpdate` is given.'),
  afterUpdate: rule.optional().describe('What a row must meet after an update.'),
  delete: rule.optional().describe('What a row must meet to be deleted, restored or purged.'),
} satisfies Record<keyof PolicyOptions, z.ZodType>);
