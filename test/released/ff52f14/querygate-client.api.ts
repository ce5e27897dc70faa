interface AnyGroup extends GroupBody<ListShape> {
    quantifier?: Quantifier;
    relation?: string;
}
type Arguments<Field extends FieldShape, Op> = [Op] extends [NullOp] ? [] : 'TEXT' extends Field['type'] ? [value: Operand<Field, Op>, options?: {
    ignoreCase?: boolean;
}] : [value: Operand<Field, Op>];
interface BaseOrderItem {
    column: string;
    direction?: OrderDirection;
    nulls?: NullsOrder | null;
}
export interface BasePageRequest {
    after?: string | null;
    before?: string | null;
    noPage?: boolean | null;
    orders?: readonly BaseOrderItem[] | null;
    page?: number;
    query?: QueryFilters | null;
    size?: number | null;
}
export type Condition<Scope extends ScopeShape = ListShape> = string extends keyof Scope['fields'] ? FilterCondition : {
    [Name in keyof Scope['fields']]: ConditionOn<Name, Scope['fields'][Name]>;
}[keyof Scope['fields']];
declare const CONDITION_REASONS: readonly ["size.range", "orders.size", "filters.size", "groups.size", "group.depth", "query.size", "in.size", "value.length", "summary.size", "page.range", "filters.group.conflict", "in.empty", "notIn.empty", "between", "notBetween", "value.convert", "value.empty", "cursor.invalid", "result.size"];
export interface ConditionBuilder<Scope extends ScopeShape = ListShape> {
    and: (...members: Member<Scope>[]) => Group<Scope>;
    every: RelationTest<Scope>;
    none: RelationTest<Scope>;
    not: (member: Condition<Scope> | Group<Scope>) => Group<Scope>;
    or: (...members: Member<Scope>[]) => Group<Scope>;
    some: RelationTest<Scope>;
    where: <Name extends keyof Scope['fields'] & string, Op extends Scope['fields'][Name]['ops']>(field: Name, op: Op, ...value: Arguments<Scope['fields'][Name], Op>) => Condition<Scope>;
}
type ConditionOn<Name, Field extends FieldShape, Op = Field['ops']> = Op extends NullOp ? {
    field: Name;
    op: Op;
    value?: never;
} : {
    field: Name;
    op: Op;
    value: Operand<Field, Op>;
    ignoreCase?: Field['type'] extends 'TEXT' ? boolean : never;
};
declare const ERROR_CODES: readonly ["QUERY_CONDITION_ERROR", "QUERY_CONDITION_NOT_SUPPORT", "UNAUTHENTICATED", "FORBIDDEN", "QUERY_TIMEOUT", "DATABASE_UNAVAILABLE", "OVERLOADED"];
export declare function failureOf(thrown: unknown): QueryFailure | undefined;
export interface Fault {
    code: Exclude<QueryErrorCode, Violation['code']>;
    message: string;
    reason?: undefined;
    violations?: undefined;
}
declare const FIELD_TYPES: readonly ["TEXT", "INTEGER", "LONG", "DECIMAL", "FLOAT", "BOOLEAN", "DATE", "DATE_TIME", "UUID", "ENUM", "OTHER"];
interface FieldShape {
    choices?: string;
    ops: FilterOp;
    type: FieldType;
}
type FieldType = (typeof FIELD_TYPES)[number];
declare const FILTER_OPS: readonly ["EQ", "NE", "GT", "GE", "LT", "LE", "LIKE", "NOT_LIKE", "LIKE_LEFT", "LIKE_RIGHT", "NOT_LIKE_LEFT", "NOT_LIKE_RIGHT", "BETWEEN", "NOT_BETWEEN", "IN", "NOT_IN", "IS_NULL", "IS_NOT_NULL"];
interface FilterCondition {
    field: string;
    ignoreCase?: boolean | null;
    op: FilterOp;
    value?: unknown;
}
export type FilterOp = (typeof FILTER_OPS)[number];
export declare function fromQueryString(queryString: string): ListRequest;
export type Group<Scope extends ScopeShape = ListShape> = string extends keyof Scope['relations'] ? AnyGroup : PlainGroup<Scope> | {
    [Name in keyof Scope['relations']]: RelationGroup<Name, Scope['relations'][Name]>;
}[keyof Scope['relations']];
interface GroupBody<Scope extends ScopeShape> {
    filters?: Condition<Scope>[];
    groups?: Group<Scope>[];
    logic?: QueryLogic;
    not?: boolean;
}
export declare function inputAt(request: BasePageRequest, inputPath: InputPath): RequestInput | undefined;
export type InputPath = readonly (string | number)[];
type Item<Field extends FieldShape> = Field extends {
    choices: infer Choice;
} ? Choice : ValueOfType[Field['type']];
interface ListChoice {
    label: string | null;
    name: string;
}
interface ListColumn {
    order: string | null;
    path: readonly string[];
    type: FieldType;
}
interface ListField {
    autoLike: boolean;
    choices: readonly ListChoice[] | null;
    ignoreCase: boolean;
    name: string;
    ops: readonly FilterOp[];
    type: FieldType;
}
export interface ListInfo {
    columns: readonly ListColumn[];
    defaultOrder: readonly Required<BaseOrderItem>[];
    facets: readonly string[];
    fields: readonly ListField[];
    keyword: readonly string[];
    limits: ListLimits;
    metrics: readonly ListMetric[];
    name: string;
    orders: readonly string[];
    recordType: string;
    relations: readonly ListRelation[];
}
interface ListLimits {
    depth: number;
    filters: number;
    groups: number;
    inSize: number;
    orders: number;
    querySize: number;
    size: number;
    summaryBy: number;
    summaryHaving: number;
    summaryMetrics: number;
    summarySize: number;
    valueLength: number;
}
interface ListMetric {
    field: string;
    fns: readonly MetricFn[];
}
interface ListRelation {
    fields: readonly ListField[];
    name: string;
    relations: readonly ListRelation[];
}
export interface ListRequest<List extends ListShape = ListShape> {
    after?: string;
    before?: string;
    noPage?: boolean;
    orders?: Order<List>[];
    page?: number;
    query?: {
        filters?: Condition<List>[];
        group?: Group<List>;
        keyword?: true extends List['keyword'] ? string : never;
    };
    size?: number;
}
export interface ListShape extends ScopeShape {
    facets: string;
    keyword: boolean;
    metrics: Record<string, MetricFn>;
    orders: string;
}
type Member<Scope extends ScopeShape> = Condition<Scope> | Group<Scope> | Skipped;
declare const METRIC_FNS: readonly ["SUM", "AVG", "MIN", "MAX", "COUNT_DISTINCT"];
type MetricFn = (typeof METRIC_FNS)[number];
type NullOp = 'IS_NULL' | 'IS_NOT_NULL';
type NullsOrder = 'FIRST' | 'LAST';
type Operand<Field extends FieldShape, Op> = Op extends 'IN' | 'NOT_IN' ? readonly Item<Field>[] : Op extends 'BETWEEN' | 'NOT_BETWEEN' ? readonly [Item<Field>, Item<Field>] : Item<Field> | null | undefined;
export interface Order<List extends ListShape = ListShape> {
    column: List['orders'];
    direction?: OrderDirection;
    nulls?: NullsOrder;
}
type OrderDirection = 'ASC' | 'DESC' | 'NATURAL';
interface PlainGroup<Scope extends ScopeShape> extends GroupBody<Scope> {
    quantifier?: undefined;
    relation?: undefined;
}
type Quantifier = 'SOME' | 'NONE' | 'EVERY';
export type QueryErrorCode = (typeof ERROR_CODES)[number];
export type QueryErrorReason = (typeof CONDITION_REASONS)[number] | (typeof UNSUPPORTED_REASONS)[number];
export type QueryFailure = Refusal | Fault;
interface QueryFilters {
    filters?: readonly FilterCondition[] | null;
    group?: QueryGroup | null;
    keyword?: string | null;
}
interface QueryGroup {
    filters?: readonly FilterCondition[] | null;
    groups?: readonly QueryGroup[] | null;
    logic?: QueryLogic | null;
    not?: boolean | null;
    quantifier?: Quantifier | null;
    relation?: string | null;
}
type QueryLogic = 'AND' | 'OR';
export declare class QueryStringError extends Error {
    constructor(parameter: string, problem: string);
    readonly name = "QueryStringError";
    readonly parameter: string;
}
export interface Refusal extends Violation {
    violations: readonly Violation[];
}
interface RelationGroup<Name, Child extends ScopeShape> extends GroupBody<Child> {
    quantifier?: Quantifier;
    relation: Name;
}
type RelationTest<Scope extends ScopeShape> = <Name extends keyof Scope['relations'] & string>(relation: Name, conditions?: (child: ConditionBuilder<Scope['relations'][Name]>) => readonly Member<Scope['relations'][Name]>[]) => Group<Scope>;
export interface RequestBuilder<List extends ListShape = ListShape> extends ConditionBuilder<List> {
    request: (parts?: RequestParts<List>) => ListRequest<List>;
}
export declare function requestBuilder<List extends ListShape = ListShape>(): RequestBuilder<List>;
export type RequestInput = {
    kind: 'condition';
    input: FilterCondition;
} | {
    kind: 'group';
    input: QueryGroup;
} | {
    kind: 'order';
    input: BaseOrderItem;
} | {
    kind: 'keyword';
    input: string;
};
export interface RequestParts<List extends ListShape = ListShape> extends Omit<ListRequest<List>, 'query'> {
    keyword?: true extends List['keyword'] ? string : never;
    where?: readonly Member<List>[];
}
interface ScopeShape {
    fields: Record<string, FieldShape>;
    relations: Record<string, ScopeShape>;
}
type Skipped = false | null | undefined;
export declare function toQueryString(request: BasePageRequest, current?: string): string;
declare const UNSUPPORTED_REASONS: readonly ["field.unknown", "op.unsupported", "order.unknown", "relation.unknown", "keyword.unsupported", "facet.unknown", "metric.unknown"];
interface ValueOfType {
    BOOLEAN: boolean;
    DATE: string;
    DATE_TIME: string | number;
    DECIMAL: string | number;
    ENUM: string | number;
    FLOAT: number;
    INTEGER: number;
    LONG: string | number;
    OTHER: never;
    TEXT: string;
    UUID: string;
}
export interface Violation {
    code: 'QUERY_CONDITION_ERROR' | 'QUERY_CONDITION_NOT_SUPPORT';
    data: string;
    errno: 10004 | 10005;
    inputPath: InputPath;
    message: string;
    reason: QueryErrorReason;
}
