import { z } from 'zod';
import { MASK_NAMES } from '../../model/type-options.js';
import { columns, graphqlName, group, orderItem, roles, section, text, word } from './common-shapes.js';

const maskName = word(MASK_NAMES);

const field = z.strictObject({
  column: text.optional().describe('By default the name in snake case, or else the name itself.'),
  formula: text.optional().describe('An SQL expression in place of a column. `$row.price` is a column of the row.'),
  description: text.optional().describe('Shown in the GraphQL schema.'),
  enum: z
    .record(graphqlName, z.union([z.string(), z.number()]))
    .optional()
    .describe('Names for the stored codes, such as `{ STAFF: 1 }`.'),
  labels: z
    .record(z.string(), z.union([z.string(), z.number()]).transform(String))
    .optional()
    .describe('Adds the field `<name>Label`. Keyed by enum name, or else by value.'),
  roles: roles.optional().describe('Only callers with one of these roles can select or use the field.'),
  mask: z
    .union([
      maskName,
      z.strictObject({
        as: maskName.describe('The kind of mask.'),
        exceptRoles: z.array(text).optional().describe('These roles see the whole value.'),
        lookup: z.boolean().optional().describe('Allows EQ to callers who see the mask, who can then confirm a guess.'),
      }),
    ])
    .optional()
    .describe('Hides part of the value.'),
});

const through = z.strictObject({
  table: text.describe('The join table.'),
  from: columns.optional().describe('Its columns that point at this type.'),
  to: columns.optional().describe('Its columns that point at the related type.'),
});

const relation = z.strictObject({
  type: text.describe('The related type.'),
  column: columns.optional().describe('To-one: the columns of this table that point at the related row.'),
  foreignColumn: columns.optional().describe('To-many: the columns of the related table that point at this row.'),
  through: z.union([text, through]).optional().describe('Many-to-many: the join table.'),
  references: columns.optional().describe("The columns pointed at. By default the foreign key's, or else the key."),
  one: z.boolean().optional().describe('With a unique `foreignColumn`: one row or null, in place of a list.'),
  description: text.optional().describe('Shown in the GraphQL schema.'),
  roles: roles.optional().describe('Only callers with one of these roles can follow the relation.'),
  where: group.optional().describe('A condition on the related rows, applied wherever the relation is followed.'),
  order: z.array(orderItem).optional().describe('The order of selected children; by key by default.'),
});

export const typeShape = z.strictObject({
  table: text.describe('A table or view, as `name` or `schema.name`.'),
  database: text.optional().describe('A name from `databases`.'),
  description: text.optional().describe('Shown in the GraphQL schema.'),
  key: columns.optional().describe('The columns that identify a row. Needed where there is no primary key.'),
  softDelete: z
    .strictObject({
      column: text.describe('It need not be among `fields`.'),
      active: z
        .union([z.string(), z.number(), z.boolean(), z.null()])
        .describe('What the column holds while the row is live: 0, false, or null for a timestamp.'),
    })
    .optional()
    .describe('Hides deleted rows wherever the type is read.'),
  scope: z
    .array(
      z.strictObject({
        column: text.optional().describe('It need not be among `fields`.'),
        path: text.optional().describe('In place of `column`: relations, then a field or column, as `order.tenant`.'),
        claim: text.describe('The claim that the column must equal, or be among.'),
        exceptRoles: z.array(text).optional().describe('These roles are not held to it.'),
      }),
    )
    .optional()
    .describe("Limits rows by the caller's claims, wherever the type is read. ANDed."),
  fields: z
    .union([z.array(graphqlName), z.record(graphqlName, field.nullable())])
    .describe('The only columns that exist for clients: a list of names, or a mapping with options.'),
  relations: section(z.record(graphqlName, relation)).optional().describe('Links to other types.'),
});

export type TypeConfig = z.output<typeof typeShape>;
export type FieldConfig = z.output<typeof field>;
export type RelationConfig = z.output<typeof relation>;
