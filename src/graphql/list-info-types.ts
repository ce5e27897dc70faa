import type { GraphQLResolveInfo } from 'graphql';
import { Ctx, Info, Int, ObjectType, Root } from 'type-graphql';
import { DEFAULT_LIMITS } from '../request/limits.js';
import {
  ContainerEnum,
  ErrorCodeEnum,
  ErrorReasonEnum,
  FieldTypeEnum,
  FilterOpEnum,
  InputKindEnum,
  MetricFnEnum,
  NullsOrderEnum,
  OrderDirectionEnum,
  WriteActionEnum,
} from './enums.js';
import { Field } from './field.js';
import type { TypeFunction } from './field.js';
import { relatedOf } from './related-info.js';

// The GraphQL side of request/capabilities.ts, which has the TypeScript types.

type Member = TypeFunction | [TypeFunction, { nullable?: boolean; description?: string }];

function objectType(
  name: string,
  members: Record<string, Member>,
  description?: string,
  type: new () => object = class extends Object {},
): new () => object {
  for (const [key, member] of Object.entries(members)) {
    const [typeOf, options] = Array.isArray(member) ? member : [member, {}];
    Field(typeOf, options)(type.prototype as object, key);
  }
  ObjectType(name, { description, simpleResolvers: true })(type);
  return type;
}

const ListChoice = objectType('ListChoice', { name: () => String, label: [() => String, { nullable: true }] });

const ListField = objectType('ListField', {
  name: () => String,
  path: [() => String, { description: 'The property that it tests, such as `team.name`.' }],
  type: () => FieldTypeEnum,
  ops: () => [FilterOpEnum],
  choices: [
    () => [ListChoice],
    { nullable: true, description: 'The values of an enum, or the codes of a dictionary.' },
  ],
  ignoreCase: [() => Boolean, { description: 'The default for conditions that do not set it.' }],
  autoLike: [() => Boolean, { description: "If false, LIKE and NOT_LIKE take the client's own pattern." }],
  container: [() => ContainerEnum, { nullable: true, description: 'Null for a single value.' }],
  itemType: [
    () => FieldTypeEnum,
    { nullable: true, description: "The type of an array's items, or of a range's ends." },
  ],
});

const ListRelation: new () => object = objectType('ListRelation', {
  name: () => String,
  fields: () => [ListField],
  relations: () => [ListRelation],
});

const ListColumn = objectType(
  'ListColumn',
  {
    path: [() => [String], { description: 'Field names, from the record.' }],
    type: () => FieldTypeEnum,
    order: [() => String, { nullable: true, description: 'The name in `orders` that sorts by it.' }],
    filter: [() => String, { nullable: true, description: 'The name in `fields` that tests it.' }],
    hiddenOnSomeRows: [() => Boolean, { description: 'It is null on the rows where a rule hides it.' }],
  },
  'A scalar that can be selected on a record or on one of its to-one relations.',
);

const ListOrder = objectType('ListOrder', {
  column: () => String,
  direction: () => OrderDirectionEnum,
  nulls: () => NullsOrderEnum,
});
const ListMetric = objectType('ListMetric', { field: () => String, fns: () => [MetricFnEnum] });
const ListLimits = objectType(
  'ListLimits',
  Object.fromEntries(Object.keys(DEFAULT_LIMITS).map((name) => [name, () => Int])),
);

const optional = (type: TypeFunction, description?: string): Member => [type, { nullable: true, description }];

const ListInputRules = objectType('ListInputRules', {
  min: optional(() => String),
  max: optional(() => String),
  pattern: optional(() => String, "A regular expression in JavaScript's syntax, to be found in the text."),
  minLength: optional(() => Int),
  maxLength: optional(() => Int),
  scale: optional(() => Int, 'The most digits after the point.'),
});

const ListInputInfo: new () => object = objectType(
  'ListInputInfo',
  {
    name: () => String,
    kind: () => InputKindEnum,
    type: () => FieldTypeEnum,
    required: [() => Boolean, { description: 'It must be sent for a new row, or with an action.' }],
    nullable: [() => Boolean, { description: 'It takes null.' }],
    writeOnly: () => Boolean,
    choices: optional(() => [ListChoice], 'The values of an enum, or the codes of a dictionary.'),
    rules: () => ListInputRules,
    fields: [() => [ListInputInfo], { description: 'The parts of a key or of a child.' }],
    key: [() => [String], { description: 'For children that may exist already, the parts that identify one.' }],
    masked: [() => Boolean, { description: 'The caller reads it through a mask.' }],
    hiddenOnSomeRows: [() => Boolean, { description: 'It cannot be sent for a row where a rule hides it.' }],
    container: optional(() => ContainerEnum, 'Null for a single value.'),
    itemType: optional(() => FieldTypeEnum, "The type of an array's items, or of a range's ends."),
  },
  "A field of a write's input.",
);

const ListWriteInfo = objectType('ListWriteInfo', {
  action: () => WriteActionEnum,
  name: optional(() => String, 'For an ACTION, its name.'),
  mutations: [
    () => [String],
    { description: 'Its fields on Mutation: for one row, then for a batch, where it has both.' },
  ],
  fields: [() => [ListInputInfo], { description: 'What `values` may hold.' }],
  add: [() => [ListInputInfo], { description: 'What `add` may hold.' }],
  atMost: optional(() => Int, 'For a bulk write, the most that its `atMost` may be.'),
});

const ListChildInfo = objectType('ListChildInfo', {
  name: [() => String, { description: 'Its field on the record.' }],
  list: () => ListInfoType,
});

const ListRelatedInfo = objectType(
  'ListRelatedInfo',
  {
    name: [() => String, { description: 'Its field on the record.' }],
    recordType: () => String,
    many: () => Boolean,
    from: [
      () => [String],
      { description: "The record's fields that equal `to`; none if they cannot be selected, or do not decide alone." },
    ],
    to: [() => [String], { description: "The related type's fields that equal `from`." }],
    key: [() => [String], { description: "The related type's key; none if the caller cannot select it." }],
    version: optional(() => String, "The related type's version field."),
    columns: [() => [ListColumn], { description: "The related type's stored columns." }],
    page: optional(() => String, 'The field that pages it, which is in `children` if the caller may use it.'),
  },
  'A relation that can be selected on a record.',
);

class WithRelated {
  @Field(() => [ListRelatedInfo], { description: 'The relations that can be selected on a record.' })
  related(@Root() list: { name: string }, @Ctx() context: object, @Info() info: GraphQLResolveInfo): Promise<unknown> {
    return relatedOf(list.name, context, info);
  }
}

export const ListInfoType: new () => object = objectType(
  'ListInfo',
  {
    name: [() => String, { description: 'Its field on Query.' }],
    recordType: () => String,
    columns: () => [ListColumn],
    fields: [() => [ListField], { description: 'What conditions may name.' }],
    orders: () => [String],
    defaultOrder: () => [ListOrder],
    relations: [() => [ListRelation], { description: "What a group's `relation` may name." }],
    keyword: [() => [String], { description: 'What `keyword` searches.' }],
    facets: [() => [String], { description: 'What `facet` and `summary(by:)` may name.' }],
    buckets: [
      () => [String],
      { description: 'The facets that also take .HOUR, .DAY, .WEEK, .MONTH, .QUARTER and .YEAR.' },
    ],
    metrics: () => [ListMetric],
    limits: () => ListLimits,
    key: [
      () => [String],
      { description: 'The fields that identify a record; none if the caller cannot select them all.' },
    ],
    record: optional(() => String, 'Its field on Query for one record by key.'),
    version: optional(() => String, 'The field whose value an update or a delete must send.'),
    isRecycleBin: [() => Boolean, { description: 'It lists deleted rows only.' }],
    writes: [() => [ListWriteInfo], { description: 'The writes that are open to the caller.' }],
    can: optional(
      () => [String],
      "The fields of a record's `can` that answer for these writes; null if it has no `can`.",
    ),
    children: [() => [ListChildInfo], { description: 'The fields of a record that are lists themselves.' }],
    errorCodes: [() => [ErrorCodeEnum], { description: 'Every code that a list may fail with.' }],
    errorReasons: [() => [ErrorReasonEnum], { description: 'Every reason that a list may refuse with.' }],
  },
  "A list's whitelist, as the caller may use it.",
  WithRelated,
);
