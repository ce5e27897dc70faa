import { z } from 'zod';
import { AGGREGATE_FNS, MASK_NAMES } from '../../model/type-options.js';
import {
  columns,
  constant,
  count,
  graphqlName,
  group,
  orderItem,
  roles,
  section,
  text,
  valueSources,
  variableName,
  word,
} from './common-shapes.js';
import { policyShape, rule } from './rule-shape.js';

const maskName = word(MASK_NAMES);

const bound = z.union([z.number(), z.string()]);

const rules = z.strictObject({
  min: bound.optional().describe('The least number.'),
  max: bound.optional().describe('The greatest number.'),
  pattern: text.optional().describe('A regular expression to find in the text. Anchor it with `^` and `$`.'),
  minLength: count(0).optional().describe('The fewest characters.'),
  maxLength: count(0).optional().describe('The most characters.'),
  bannedWords: z
    .union([
      z.array(bound.transform(String)),
      z.strictObject({ file: text.describe('One word to a line. The path is relative to this file.') }),
    ])
    .optional()
    .describe('Text that holds one of these, in any case or width, is refused.'),
});

const fill = z.strictObject({
  on: word(['create', 'update', 'write']).describe('`write` is both. A soft delete and a restore are updates.'),
  ...valueSources,
});

const labelTable = z.strictObject({
  table: text.describe('The dictionary table.'),
  value: text.describe('Its column of codes.'),
  label: text.describe('Its column of labels.'),
  where: z
    .record(z.string(), constant.nullable())
    .optional()
    .describe('Columns, each with the constant that it must hold.'),
});

export type LabelTableConfig = z.output<typeof labelTable>;

const field = z.strictObject({
  column: text.optional().describe('By default the name in snake case, or else the name itself.'),
  formula: text.optional().describe('An SQL expression in place of a column. `$row.price` is a column of the row.'),
  json: z
    .array(z.union([z.string(), z.int()]))
    .min(1)
    .optional()
    .describe('The keys and indexes that lead to a value inside a JSON `column`.'),
  as: word(['text', 'decimal', 'boolean'])
    .optional()
    .describe('The type of that value. One of another type reads as null.'),
  aggregate: z
    .strictObject({
      relation: text.describe('A to-many relation.'),
      fn: word(AGGREGATE_FNS).describe('The function.'),
      field: text.optional().describe("The child's field. COUNT needs none."),
    })
    .optional()
    .describe('Computes the field from the children that the caller can read.'),
  description: text.optional().describe('Shown in the GraphQL schema.'),
  enum: z
    .record(graphqlName, z.union([z.string(), z.number()]))
    .optional()
    .describe('Names for the stored codes, such as `{ STAFF: 1 }`.'),
  labels: z
    .union([z.record(z.string(), z.union([z.string(), z.number()]).transform(String)), labelTable])
    .optional()
    .describe('Adds the field `<name>Label`: labels keyed by enum name or else by value, or a dictionary table.'),
  encrypt: z
    .strictObject({
      keyEnv: variableName.describe('The environment variable that holds the key.'),
      previousKeysEnv: variableName.optional().describe('The variable that holds earlier keys, comma-separated.'),
      lookup: z.boolean().optional().describe('Stores equal texts alike, which allows EQ and IN.'),
    })
    .optional()
    .describe('The column holds the text encrypted.'),
  roles: roles.optional().describe('Only callers with one of these roles can select or use the field.'),
  visible: rule.optional().describe('On rows where this rule fails, the field is null and cannot be sent.'),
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
  rules: rules.optional().describe('What a written value must meet.'),
  writeOnly: z.boolean().optional().describe('The field is in the inputs of writes, and nowhere else.'),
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
  private: z.boolean().optional().describe('Rules and scopes can follow it. Clients cannot, and the schema lacks it.'),
  where: group.optional().describe('A condition on the related rows, applied wherever the relation is followed.'),
  order: z.array(orderItem).optional().describe('The order of selected children; by key by default.'),
  list: text
    .optional()
    .describe('A list of the related type. It adds `<name>Page`, which pages the children under that list.'),
  onDelete: word(['restrict', 'cascade'])
    .optional()
    .describe('Whether children keep this row from being deleted, or go with it.'),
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
      deleted: constant.optional().describe('What a delete sets: by default 1, true or `now`.'),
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
  policy: policyShape.optional().describe('Who may read and change which rows.'),
  named: section(z.record(text, rule)).optional().describe("Rules that this type's other rules can use by name."),
  version: text
    .optional()
    .describe('An integer or timestamp column that every write sets anew, and an update must send.'),
  fill: section(z.record(text, fill)).optional().describe('The columns that writes set by themselves.'),
  audit: text.optional().describe('The table that gets a row for each changed row.'),
  history: z
    .strictObject({ roles: roles.optional().describe('Only callers with one of these roles can select it.') })
    .optional()
    .describe("Adds the field `history`, which pages a record's audit rows. It needs `audit`."),
  messages: section(z.record(text, text))
    .optional()
    .describe('By the name of a constraint or an index: what a client is told when that refuses a write.'),
  fields: z
    .union([z.array(graphqlName), z.record(graphqlName, field.nullable())])
    .describe('The only columns that exist for clients: a list of names, or a mapping with options.'),
  relations: section(z.record(graphqlName, relation)).optional().describe('Links to other types.'),
});

export type TypeConfig = z.output<typeof typeShape>;
export type FieldConfig = z.output<typeof field>;
export type RelationConfig = z.output<typeof relation>;
