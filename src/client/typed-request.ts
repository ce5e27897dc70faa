import type { CalendarUnit, Container, FieldType, FilterOp, MetricFn, NullOp, SearchOp } from '../request/operators.js';
import type { FilterCondition, NullsOrder, OrderDirection, Quantifier, QueryLogic } from '../request/types.js';

// Arrays here are mutable, so that a request can be passed wherever generated operation types expect one.

export interface FieldShape {
  type: FieldType;
  ops: FilterOp;
  choices?: string;
  container?: Container;
  itemType?: FieldType;
}

/** What conditions may name: on a list's records, or inside a relation group. */
export interface ScopeShape {
  fields: Record<string, FieldShape>;
  relations: Record<string, ScopeShape>;
}

/** A list's whitelist as a type. `querygate/codegen` writes one for each list; this one allows any name. */
export interface ListShape extends ScopeShape {
  orders: string;
  keyword: boolean;
  facets: string;
  buckets?: string;
  metrics: Record<string, MetricFn>;
}

/** What `facet(field:)` and `summary(by:)` may name: a facet, or a calendar bucket such as `createdTime.MONTH`. */
export type FacetName<List extends ListShape = ListShape> =
  List['facets'] | (List extends { buckets: infer Name extends string } ? `${Name}.${CalendarUnit}` : never);

interface ValueOfType {
  TEXT: string;
  INTEGER: number;
  LONG: string | number;
  DECIMAL: string | number;
  FLOAT: number;
  BOOLEAN: boolean;
  DATE: string;
  DATE_TIME: string | number;
  UUID: string;
  TIME: string;
  INTERVAL: string;
  MONEY: string | number;
  NETWORK: string;
  MAC_ADDRESS: string;
  BITS: string;
  ENUM: string | number;
  OTHER: never;
}

/** The field's value, or else an item of its array, a point of its range, or a key of its object. */
type Item<Field extends FieldShape> = Field extends { choices: infer Choice }
  ? Choice
  : Field extends { itemType: infer Type extends FieldType }
    ? ValueOfType[Type]
    : Field extends { container: Container }
      ? string
      : ValueOfType[Field['type']];

type Empty = null | undefined;
type Json = string | number | boolean | object;

/** Without generated types, any field may hold JSON. */
type Contained<Field extends FieldShape> = Field extends { container: 'JSON' }
  ? Json
  : FieldType extends Field['type']
    ? Json
    : Item<Field>;

/** A single value may be null or undefined, as from an untouched input: the server then drops the condition. */
export type Operand<Field extends FieldShape, Op> = Op extends 'IN' | 'NOT_IN' | 'HAS_ANY' | 'HAS_ALL'
  ? readonly Item<Field>[]
  : Op extends 'BETWEEN' | 'NOT_BETWEEN'
    ? readonly [Item<Field>, Item<Field>]
    : Op extends 'OVERLAPS'
      ? readonly [low: Item<Field> | Empty, high: Item<Field> | Empty] | Empty
      : (Op extends 'CONTAINS' ? Contained<Field> : Op extends 'MATCHES' ? string : Item<Field>) | Empty;

type ConditionOn<Name, Field extends FieldShape, Op = Field['ops']> = Op extends NullOp
  ? { field: Name; op: Op; value?: never }
  : {
      field: Name;
      op: Op;
      value: Operand<Field, Op>;
      ignoreCase?: Op extends SearchOp ? never : Field['type'] extends 'TEXT' ? boolean : never;
    };

export type Condition<Scope extends ScopeShape = ListShape> = string extends keyof Scope['fields']
  ? FilterCondition
  : { [Name in keyof Scope['fields']]: ConditionOn<Name, Scope['fields'][Name]> }[keyof Scope['fields']];

interface GroupBody<Scope extends ScopeShape> {
  logic?: QueryLogic;
  not?: boolean;
  filters?: Condition<Scope>[];
  groups?: Group<Scope>[];
}

interface PlainGroup<Scope extends ScopeShape> extends GroupBody<Scope> {
  relation?: undefined;
  quantifier?: undefined;
}

interface RelationGroup<Name, Child extends ScopeShape> extends GroupBody<Child> {
  relation: Name;
  quantifier?: Quantifier;
}

interface AnyGroup extends GroupBody<ListShape> {
  relation?: string;
  quantifier?: Quantifier;
}

export type Group<Scope extends ScopeShape = ListShape> = string extends keyof Scope['relations']
  ? AnyGroup
  : | PlainGroup<Scope>
    | { [Name in keyof Scope['relations']]: RelationGroup<Name, Scope['relations'][Name]> }[keyof Scope['relations']];

export interface Order<List extends ListShape = ListShape> {
  column: List['orders'];
  direction?: OrderDirection;
  nulls?: NullsOrder;
}

interface Paging {
  page?: number;
  size?: number;
  noPage?: boolean;
  after?: string;
  before?: string;
  /** An IANA name, for this request's bare dates, times without an offset, and calendar buckets. */
  timeZone?: string;
}

// These are intersections, because the compiler compares those member by member. It would compare two instances of an
// interface by their lists, and a typed request would then not fit where any request is taken.

/** A `BasePageRequest` that names only what `List` allows. */
export type ListRequest<List extends ListShape = ListShape> = Paging & {
  orders?: Order<List>[];
  query?: BulkQuery<List>;
};

/** The `query` of a bulk write: what `List` allows in a request's own. */
export type BulkQuery<List extends ListShape = ListShape> = { filters?: Condition<List>[]; group?: Group<List> } & {
  keyword?: true extends List['keyword'] ? string : never;
};

/** With `Form` as a parameter of its own, each member of a union is mapped by itself. */
type WithBulkQuery<List extends ListShape, Form> = {
  [Argument in keyof Form]: Argument extends 'query' ? BulkQuery<List> : Form[Argument];
};

/** The arguments of one of a list's mutations. */
export type WriteVariables<
  List extends ListShape & { writes: object },
  Name extends keyof List['writes'],
> = WithBulkQuery<List, List['writes'][Name]>;
