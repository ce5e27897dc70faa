import { z } from 'zod';
import type { RowOptions, WritesOptions } from '../../list/write-options.js';
import { MAX_RECORDS } from '../../request/limits.js';
import { count, graphqlName, roles, section, text, valueSources } from './common-shapes.js';
import { rule } from './rule-shape.js';

const names = z.array(text);
const fields = names.optional().describe('Fields, and relations that take keys.');

const children: z.ZodType<RowOptions['children']> = section(
  z.record(
    text,
    z.strictObject({
      fields,
      get children() {
        return children.optional();
      },
    }),
  ),
).meta({ id: 'children', description: 'To-many relations whose rows the record owns, each with its own `fields`.' });

const access = {
  roles: roles.optional().describe("The caller needs one of these roles, and one of the list's."),
  public: z.boolean().optional().describe('On a public list, this write needs no token either.'),
};
const row = { ...access, fields, children: children.optional() };
// `delete:` with nothing after it offers the write, as `delete: {}` does.
const plain = z
  .strictObject(access)
  .nullable()
  .transform((given) => given ?? {});

const action = z.strictObject({
  ...access,
  allow: rule.optional().describe("Who may run it, and on which rows. By default the type's `policy.update`."),
  set: section(z.record(text, z.strictObject(valueSources)))
    .optional()
    .describe('The columns that the action sets.'),
  fields: names.optional().describe('What the caller may send.'),
  required: names.optional().describe('Those of `fields` that must be sent, and be neither null nor blank.'),
  call: text
    .optional()
    .describe("A database function. It runs afterwards with the key's columns, in the same transaction."),
});

export const writesShape = z.strictObject({
  create: z.strictObject(row).optional().describe('New rows, one or a batch.'),
  upsert: z
    .strictObject({ ...row, on: names.describe('The fields of a unique index.') })
    .optional()
    .describe('Rows that are created or updated.'),
  update: z
    .strictObject({ ...row, add: names.optional().describe('The numbers that can be added to.') })
    .optional()
    .describe('Changes by key, one or a batch.'),
  delete: plain.optional().describe('A delete by key, which is soft if the type has `softDelete`.'),
  restore: plain.optional().describe('Undoes a soft delete.'),
  purge: plain.optional().describe('Removes a soft-deleted row for good.'),
  where: z
    .strictObject({ ...access, atMost: count(1, MAX_RECORDS).describe('The most rows that one call may change.') })
    .optional()
    .describe('Offers `update` and `delete` for all the rows that a query matches.'),
  actions: section(z.record(graphqlName, action)).optional().describe('Updates with a name and a rule of their own.'),
} satisfies Record<keyof WritesOptions, z.ZodType>);

export type WritesConfig = z.output<typeof writesShape>;
export type ActionConfig = z.output<typeof action>;

/** Each write and each action, with its place under `writes`. */
export function writeEntries({ actions = {}, ...plain }: WritesConfig = {}): {
  at: string[];
  write: Pick<ActionConfig, 'roles' | 'public'>;
}[] {
  return [
    ...Object.entries(plain).map(([name, write]) => ({ at: [name], write })),
    ...Object.entries(actions).map(([name, write]) => ({ at: ['actions', name], write })),
  ];
}
