import type { FilterOp, NullOp, SearchOp } from '../request/operators.js';
import type { Quantifier } from '../request/types.js';
import { complement, groupOf, queryOf } from './groups.js';
import type { Part } from './groups.js';
import type {
  BulkQuery,
  Condition,
  FieldShape,
  Group,
  ListRequest,
  ListShape,
  Operand,
  ScopeShape,
} from './typed-request.js';

/** Lets `wanted && where(…)` stand in a list of conditions. */
type Skipped = false | null | undefined;
type Member<Scope extends ScopeShape> = Condition<Scope> | Group<Scope> | Skipped;

type Arguments<Field extends FieldShape, Op> = [Op] extends [NullOp]
  ? []
  : [Op] extends [SearchOp]
    ? [value: Operand<Field, Op>]
    : 'TEXT' extends Field['type']
      ? [value: Operand<Field, Op>, options?: { ignoreCase?: boolean }]
      : [value: Operand<Field, Op>];

type RelationTest<Scope extends ScopeShape> = <Name extends keyof Scope['relations'] & string>(
  relation: Name,
  conditions?: (child: ConditionBuilder<Scope['relations'][Name]>) => readonly Member<Scope['relations'][Name]>[],
) => Group<Scope>;

export interface ConditionBuilder<Scope extends ScopeShape = ListShape> {
  where: <Name extends keyof Scope['fields'] & string, Op extends Scope['fields'][Name]['ops']>(
    field: Name,
    op: Op,
    ...value: Arguments<Scope['fields'][Name], Op>
  ) => Condition<Scope>;
  and: (...members: Member<Scope>[]) => Group<Scope>;
  or: (...members: Member<Scope>[]) => Group<Scope>;
  not: (member: Condition<Scope> | Group<Scope>) => Group<Scope>;
  /** One and the same child meets all the conditions. With none given: there is a child. */
  some: RelationTest<Scope>;
  none: RelationTest<Scope>;
  every: RelationTest<Scope>;
}

export interface RequestParts<List extends ListShape = ListShape> extends Omit<ListRequest<List>, 'query'> {
  /** All of these must hold. */
  where?: readonly Member<List>[];
  keyword?: true extends List['keyword'] ? string : never;
}

export interface RequestBuilder<List extends ListShape = ListShape> extends ConditionBuilder<List> {
  request: (parts?: RequestParts<List>) => ListRequest<List>;
  /** The `query` of a bulk write. */
  query: (parts: Pick<RequestParts<List>, 'where' | 'keyword'>) => BulkQuery<List>;
}

function present(members: readonly Member<ListShape>[]): Part[] {
  return members.filter((member): member is Part => Boolean(member));
}

function relationTest(quantifier: Quantifier): RelationTest<ListShape> {
  return (relation, conditions) => {
    const members = conditions?.(builder as unknown as ConditionBuilder<ScopeShape>) ?? [];
    const parts = present(members);
    // As on the server: a test whose conditions all fell away is dropped, and does not become "has a child".
    if (members.length > 0 && parts.every(isHollow)) return {};
    return { relation, quantifier, ...groupOf('AND', parts) };
  };
}

function isHollow(part: Part): boolean {
  if ('field' in part || part.relation !== undefined) return false;
  return !part.filters?.length && (part.groups ?? []).every(isHollow);
}

/** JSON would make null of NaN or an invalid date, and the server would drop the condition. As text, it is refused. */
function onWire(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(onWire);
  const isNumeric = typeof value === 'number' || value instanceof Date;
  return typeof value === 'bigint' || (isNumeric && !Number.isFinite(Number(value))) ? String(value) : value;
}

const builder: RequestBuilder = {
  where: (field: string, op: FilterOp, ...[value, options]: unknown[]): Condition => ({
    field,
    op,
    ...(value !== undefined && { value: onWire(value) }),
    ...(options as object | undefined),
  }),
  and: (...members) => groupOf('AND', present(members)),
  or: (...members) => groupOf('OR', present(members)),
  not: complement,
  some: relationTest('SOME'),
  none: relationTest('NONE'),
  every: relationTest('EVERY'),
  request: ({ where = [], keyword, ...paging } = {}) => ({ ...paging, ...queryOf(present(where), keyword) }),
  // Nothing is tidied away here: an empty group or keyword must reach the server, which refuses the write.
  query: ({ where, keyword }) => ({
    ...(where && { group: groupOf('AND', present(where)) }),
    ...(keyword !== undefined && { keyword }),
  }),
};

/** Functions that build requests for one list. `List` comes from `querygate/codegen`; without it, any name compiles. */
export function requestBuilder<List extends ListShape = ListShape>(): RequestBuilder<List> {
  return { ...builder } as unknown as RequestBuilder<List>;
}
