import { z } from 'zod';
import type { WhitelistOptions } from '../../list/list-options.js';
import { MAX_PAGE_SIZE } from '../../request/limits.js';
import type { ListLimits } from '../../request/limits.js';
import { METRIC_FNS } from '../../request/operators.js';
import { count, graphqlName, group, operator, orderItem, roles, section, text, word } from './common-shapes.js';
import { writesShape } from './writes-shape.js';

const path = text.describe('A field, or a path through relations such as `team.name`.');
const operators = [z.array(operator), word(['all'])] as const;

const filter = z.strictObject({
  path: path.optional(),
  ops: z.union(operators).describe('A list of operators, or `all` for the comparisons that fit the type.'),
  language: text.optional().describe('For MATCHES: a text search configuration, such as `english`.'),
  autoLike: z.boolean().optional().describe("With false, LIKE and NOT_LIKE take the client's own pattern."),
  ignoreCase: z.boolean().optional().describe('The default for conditions that do not set it.'),
});

const filters = section(z.record(text, z.union([...operators, filter])))
  .optional()
  .meta({ id: 'filters', description: 'Public names, each with a list of operators, `all`, or the long form.' });

const relations: z.ZodType<WhitelistOptions['relations']> = section(
  z.record(
    text,
    z.strictObject({
      path: path.optional(),
      filters,
      get relations() {
        return relations.optional();
      },
    }),
  ),
).meta({ id: 'relations', description: 'The relations that a group may name, each with a whitelist of its own.' });

const namedPaths = section(z.array(z.union([text, z.strictObject({ name: text.describe('The public name.'), path })])));
const functions = z.array(word(METRIC_FNS));

const limits = z.strictObject({
  size: count(1, MAX_PAGE_SIZE).optional().describe('The largest page.'),
  orders: count(1).optional().describe('Items in `orders`.'),
  filters: count(1).optional().describe('Conditions in one list or group.'),
  groups: count(1).optional().describe('Subgroups of one group.'),
  depth: count(1).optional().describe('Nesting of groups.'),
  querySize: count(1).optional().describe('Conditions and groups in a request.'),
  inSize: count(1).optional().describe('Items in IN and NOT_IN.'),
  valueLength: count(1).optional().describe('Characters in a value or keyword.'),
  summarySize: count(1).optional().describe('The `limit` of a facet or summary.'),
  summaryBy: count(1).optional().describe("Items in a summary's `by`."),
  summaryMetrics: count(1).optional().describe("Items in a summary's `metrics`."),
  summaryHaving: count(1).optional().describe("Items in a summary's `having`."),
} satisfies Record<keyof ListLimits, z.ZodType>);

export const listShape = z.strictObject({
  type: text.describe('A name from `types`.'),
  database: text.optional().describe('A name from `databases`.'),
  description: text.optional().describe('Shown in the GraphQL schema, before the whitelist.'),
  public: z.boolean().optional().describe('Answers without a token although `auth` is set.'),
  roles: roles.optional().describe('The caller needs one of these roles.'),
  record: graphqlName
    .optional()
    .describe('Adds the query of this name for one record by key, and names the mutations.'),
  writes: section(writesShape).optional().describe('What clients may write. It needs `record`.'),
  deleted: word(['only']).optional().describe('Lists the soft-deleted rows alone: the recycle bin.'),
  where: group.optional().describe('A condition over paths, always applied.'),
  filters,
  relations: relations.optional(),
  orders: namedPaths.optional().describe('What clients may order by.'),
  defaultOrder: z.array(orderItem).optional().describe('The order when a request gives none.'),
  keyword: section(z.array(text)).optional().describe('The paths of the text fields that `keyword` searches.'),
  facets: namedPaths.optional().describe('What `facet` and `summary(by:)` may group by.'),
  metrics: section(
    z.record(text, z.union([functions, z.strictObject({ path, fns: functions.describe('The functions.') })])),
  )
    .optional()
    .describe('The functions that `summary` may compute, by field.'),
  emptyValues: word(['drop', 'reject']).optional().describe('What becomes of a condition with an empty value.'),
  limits: limits.optional().describe('Bounds on one request.'),
  timeoutMs: count(1).optional().describe('How long one statement may run.'),
});

export type ListConfig = z.output<typeof listShape>;
