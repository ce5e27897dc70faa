import 'reflect-metadata';
import { registerEnumType } from 'type-graphql';
import { ACTION_NAMES } from '../plan/write/describe-writes.js';
import { CONTAINERS, FIELD_TYPES, FILTER_OPS, METRIC_FNS } from '../request/operators.js';
import type { FilterOp } from '../request/operators.js';
import { CONDITION_REASONS, ERROR_CODES, UNSUPPORTED_REASONS, WRITE_REASONS } from '../request/reasons.js';

/** `notIn.empty` is NOT_IN_EMPTY. */
function memberName(value: string): string {
  return value.replace(/(?<=[a-z])(?=[A-Z])|\./g, '_').toUpperCase();
}

function enumOf(
  name: string,
  values: readonly string[],
  description?: string,
  notes: Record<string, string> = {},
): object {
  const members = Object.fromEntries(values.map((value) => [memberName(value), value]));
  const valuesConfig = Object.fromEntries(
    Object.entries(notes).map(([member, note]) => [member, { description: note }]),
  );
  registerEnumType(members, { name, description, valuesConfig });
  return members;
}

const operatorNotes: Partial<Record<FilterOp, string>> = {
  LIKE: 'Contains.',
  LIKE_LEFT: 'Ends with.',
  LIKE_RIGHT: 'Starts with.',
  BETWEEN: 'Takes two values; both ends are included.',
  IN: 'Takes a list of at least one value.',
  HAS: 'An array has this item, or an object this key.',
  HAS_ANY: 'Takes a list of at least one item or key.',
  HAS_ALL: 'Takes a list of at least one item or key.',
  CONTAINS: 'JSON contains this JSON, a range this point, or a network this address.',
  OVERLAPS: 'A range shares a point with [low, high]; both ends are included, and a null one is open.',
  MATCHES: 'Full-text search, with "quoted phrases", or, and -without.',
};

export const ERROR_REASONS = [...CONDITION_REASONS, ...UNSUPPORTED_REASONS, ...WRITE_REASONS];

export const FilterOpEnum = enumOf(
  'FilterOp',
  FILTER_OPS,
  'As in SQL, NE and NOT_* leave out rows whose field is NULL.',
  operatorNotes,
);
export const QueryLogicEnum = enumOf('QueryLogic', ['AND', 'OR']);
export const OrderDirectionEnum = enumOf('OrderDirection', ['ASC', 'DESC', 'NATURAL'], undefined, {
  NATURAL: 'The item is skipped.',
});
export const NullsOrderEnum = enumOf('NullsOrder', ['FIRST', 'LAST']);
export const QuantifierEnum = enumOf('Quantifier', ['SOME', 'NONE', 'EVERY'], 'How many related rows must match.');
export const MetricFnEnum = enumOf(
  'MetricFn',
  METRIC_FNS,
  "SUM and AVG give decimal strings; MIN and MAX have the field's form.",
);
export const WriteActionEnum = enumOf('ListWriteAction', Object.values(ACTION_NAMES));
export const InputKindEnum = enumOf('ListInputKind', ['VALUE', 'REFERENCE', 'LINKS', 'CHILDREN'], undefined, {
  REFERENCE: 'The key of a related row.',
  LINKS: 'A list of such keys.',
  CHILDREN: 'A list of rows.',
});
export const ContainerEnum = enumOf('ListFieldContainer', CONTAINERS);
export const FieldTypeEnum = enumOf('FieldType', FIELD_TYPES);
export const ErrorCodeEnum = enumOf('QueryErrorCode', ERROR_CODES, "An error's `extensions.code`.");
export const ErrorReasonEnum = enumOf(
  'QueryErrorReason',
  ERROR_REASONS,
  "An error's `extensions.reason`, where IN_EMPTY is spelt `in.empty`.",
);
