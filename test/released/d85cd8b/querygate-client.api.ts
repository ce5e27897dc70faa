interface AnyGroup extends GroupBody<ListShape> {
    quantifier?: Quantifier;
    relation?: string;
}
type Arguments<Field extends FieldShape, Op> = [Op] extends [NullOp] ? [] : [Op] extends [SearchOp] ? [value: Operand<Field, Op>] : 'TEXT' extends Field['type'] ? [value: Operand<Field, Op>, options?: {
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
    timeZone?: string | null;
}
export type BulkQuery<List extends ListShape = ListShape> = {
    filters?: Condition<List>[];
    group?: Group<List>;
} & {
    keyword?: true extends List['keyword'] ? string : never;
};
declare const CALENDAR_UNITS: readonly ["HOUR", "DAY", "WEEK", "MONTH", "QUARTER", "YEAR"];
type CalendarUnit = (typeof CALENDAR_UNITS)[number];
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
    ignoreCase?: Op extends SearchOp ? never : Field['type'] extends 'TEXT' ? boolean : never;
};
type Contained<Field extends FieldShape> = Field extends {
    container: 'JSON';
} ? Json : FieldType extends Field['type'] ? Json : Item<Field>;
type Container = (typeof CONTAINERS)[number];
declare const CONTAINERS: readonly ["ARRAY", "JSON", "HSTORE", "RANGE", "TSVECTOR"];
type Empty = null | undefined;
declare const ERROR_CODES: readonly ["QUERY_CONDITION_ERROR", "QUERY_CONDITION_NOT_SUPPORT", "UNAUTHENTICATED", "FORBIDDEN", "QUERY_TIMEOUT", "DATABASE_UNAVAILABLE", "OVERLOADED", "WRITE_UNCERTAIN", "WRITE_REFUSED", "NOT_FOUND", "STALE_VERSION"];
export type FacetName<List extends ListShape = ListShape> = List['facets'] | (List extends {
    buckets: infer Name extends string;
} ? `${Name}.${CalendarUnit}` : never);
export declare function failureOf(thrown: unknown): QueryFailure | undefined;
export interface Fault {
    code: Exclude<QueryErrorCode, Violation['code']>;
    message: string;
    reason?: undefined;
    row?: number;
    violations?: undefined;
}
declare const FIELD_TYPES: readonly ["TEXT", "INTEGER", "LONG", "DECIMAL", "FLOAT", "BOOLEAN", "DATE", "DATE_TIME", "UUID", "ENUM", "OTHER", "TIME", "INTERVAL", "MONEY", "NETWORK", "MAC_ADDRESS", "BITS"];
interface FieldShape {
    choices?: string;
    container?: Container;
    itemType?: FieldType;
    ops: FilterOp;
    type: FieldType;
}
type FieldType = (typeof FIELD_TYPES)[number];
declare const FILTER_OPS: readonly ["EQ", "NE", "GT", "GE", "LT", "LE", "LIKE", "NOT_LIKE", "LIKE_LEFT", "LIKE_RIGHT", "NOT_LIKE_LEFT", "NOT_LIKE_RIGHT", "BETWEEN", "NOT_BETWEEN", "IN", "NOT_IN", "IS_NULL", "IS_NOT_NULL", "HAS", "HAS_ANY", "HAS_ALL", "CONTAINS", "OVERLAPS", "MATCHES"];
interface FilterCondition {
    field: string;
    ignoreCase?: boolean | null;
    op: FilterOp;
    value?: unknown;
}
export type FilterOp = (typeof FILTER_OPS)[number];
export interface FormField {
    field: string;
    path: InputPath;
    row: number | undefined;
}
export declare function formFieldAt(inputPath: InputPath): FormField | undefined;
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
} ? Choice : Field extends {
    itemType: infer Type extends FieldType;
} ? ValueOfType[Type] : Field extends {
    container: Container;
} ? string : ValueOfType[Field['type']];
type Json = string | number | boolean | object;
interface ListChoice {
    label: string | null;
    name: string;
}
interface ListColumn {
    filter?: string | null;
    order: string | null;
    path: readonly string[];
    type: FieldType;
}
interface ListField {
    autoLike: boolean;
    choices: readonly ListChoice[] | null;
    container?: Container | null;
    ignoreCase: boolean;
    itemType?: FieldType | null;
    name: string;
    ops: readonly FilterOp[];
    path?: string;
    type: FieldType;
}
export interface ListInfo {
    buckets?: readonly string[];
    children?: readonly {
        name: string;
        list: ListInfo;
    }[];
    columns: readonly ListColumn[];
    defaultOrder: readonly Required<BaseOrderItem>[];
    facets: readonly string[];
    fields: readonly ListField[];
    isRecycleBin?: boolean;
    key?: readonly string[];
    keyword: readonly string[];
    limits: ListLimits;
    metrics: readonly ListMetric[];
    name: string;
    orders: readonly string[];
    record?: string | null;
    recordType: string;
    related?: readonly ListRelatedInfo[];
    relations: readonly ListRelation[];
    version?: string | null;
    writes?: readonly ListWriteInfo[];
}
interface ListInputInfo {
    choices: readonly ListChoice[] | null;
    container?: Container | null;
    fields: readonly ListInputInfo[];
    itemType?: FieldType | null;
    key?: readonly string[];
    kind: 'VALUE' | 'REFERENCE' | 'LINKS' | 'CHILDREN';
    masked?: boolean;
    name: string;
    nullable: boolean;
    required: boolean;
    rules: ListInputRules;
    type: FieldType;
    writeOnly: boolean;
}
interface ListInputRules {
    max: string | null;
    maxLength: number | null;
    min: string | null;
    minLength: number | null;
    pattern: string | null;
    scale: number | null;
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
interface ListRelatedInfo {
    columns: readonly ListColumn[];
    from: readonly string[];
    key: readonly string[];
    many: boolean;
    name: string;
    page: string | null;
    recordType: string;
    to: readonly string[];
    version: string | null;
}
interface ListRelation {
    fields: readonly ListField[];
    name: string;
    relations: readonly ListRelation[];
}
export type ListRequest<List extends ListShape = ListShape> = Paging & {
    orders?: Order<List>[];
    query?: BulkQuery<List>;
};
export interface ListShape extends ScopeShape {
    buckets?: string;
    facets: string;
    keyword: boolean;
    metrics: Record<string, MetricFn>;
    orders: string;
}
interface ListWriteInfo {
    action: 'CREATE' | 'UPSERT' | 'UPDATE' | 'DELETE' | 'RESTORE' | 'PURGE' | 'UPDATE_WHERE' | 'DELETE_WHERE';
    add: readonly ListInputInfo[];
    atMost: number | null;
    fields: readonly ListInputInfo[];
    mutations: readonly string[];
}
type Member<Scope extends ScopeShape> = Condition<Scope> | Group<Scope> | Skipped;
declare const METRIC_FNS: readonly ["SUM", "AVG", "MIN", "MAX", "COUNT_DISTINCT"];
type MetricFn = (typeof METRIC_FNS)[number];
type NullOp = 'IS_NULL' | 'IS_NOT_NULL';
type NullsOrder = 'FIRST' | 'LAST';
type Operand<Field extends FieldShape, Op> = Op extends 'IN' | 'NOT_IN' | 'HAS_ANY' | 'HAS_ALL' ? readonly Item<Field>[] : Op extends 'BETWEEN' | 'NOT_BETWEEN' ? readonly [Item<Field>, Item<Field>] : Op extends 'OVERLAPS' ? readonly [low: Item<Field> | Empty, high: Item<Field> | Empty] | Empty : (Op extends 'CONTAINS' ? Contained<Field> : Op extends 'MATCHES' ? string : Item<Field>) | Empty;
export interface Order<List extends ListShape = ListShape> {
    column: List['orders'];
    direction?: OrderDirection;
    nulls?: NullsOrder;
}
type OrderDirection = 'ASC' | 'DESC' | 'NATURAL';
interface Paging {
    after?: string;
    before?: string;
    noPage?: boolean;
    page?: number;
    size?: number;
    timeZone?: string;
}
interface PlainGroup<Scope extends ScopeShape> extends GroupBody<Scope> {
    quantifier?: undefined;
    relation?: undefined;
}
type Quantifier = 'SOME' | 'NONE' | 'EVERY';
export type QueryErrorCode = (typeof ERROR_CODES)[number];
export type QueryErrorReason = (typeof CONDITION_REASONS)[number] | (typeof UNSUPPORTED_REASONS)[number] | (typeof WRITE_REASONS)[number];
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
    query: (parts: Pick<RequestParts<List>, 'where' | 'keyword'>) => BulkQuery<List>;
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
declare const SEARCH_OPS: readonly ["HAS", "HAS_ANY", "HAS_ALL", "CONTAINS", "OVERLAPS", "MATCHES"];
type SearchOp = (typeof SEARCH_OPS)[number];
type Skipped = false | null | undefined;
export declare function toQueryString(request: BasePageRequest, current?: string): string;
declare const UNSUPPORTED_REASONS: readonly ["field.unknown", "op.unsupported", "order.unknown", "relation.unknown", "keyword.unsupported", "facet.unknown", "metric.unknown"];
interface ValueOfType {
    BITS: string;
    BOOLEAN: boolean;
    DATE: string;
    DATE_TIME: string | number;
    DECIMAL: string | number;
    ENUM: string | number;
    FLOAT: number;
    INTEGER: number;
    INTERVAL: string;
    LONG: string | number;
    MAC_ADDRESS: string;
    MONEY: string | number;
    NETWORK: string;
    OTHER: never;
    TEXT: string;
    TIME: string;
    UUID: string;
}
export interface Violation {
    childPath?: readonly string[];
    code: 'QUERY_CONDITION_ERROR' | 'QUERY_CONDITION_NOT_SUPPORT' | 'WRITE_REFUSED';
    data: string;
    errno: 10004 | 10005 | 10006;
    inputPath: InputPath;
    message: string;
    reason: QueryErrorReason;
}
declare const WRITE_REASONS: readonly ["value.required", "value.rule", "write.empty", "batch.size", "scope.outside", "reference.unknown", "reference.used", "unique.conflict", "check.failed", "query.empty", "atMost.exceeded", "database.second"];
export type WriteVariables<List extends ListShape & {
    writes: object;
}, Name extends keyof List['writes']> = {
    [Argument in keyof List['writes'][Name]]: Argument extends 'query' ? BulkQuery<List> : List['writes'][Name][Argument];
};
