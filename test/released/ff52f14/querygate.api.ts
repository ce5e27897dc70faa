import type { ApolloServerPlugin } from '@apollo/server';
import type { BuildSchemaOptions } from 'type-graphql';
import type { ClassType } from 'type-graphql';
import type { Collection } from '@mikro-orm/core';
import type { EntityManager } from '@mikro-orm/postgresql';
import type { EntityName } from '@mikro-orm/core';
import { GraphQLError } from 'graphql';
import type { GraphQLSchema } from 'graphql';
import type { MikroORM } from '@mikro-orm/core';
import type { Reference } from '@mikro-orm/core';
import type { Tracer } from '@opentelemetry/api';
import type { TracerProvider } from '@opentelemetry/api';
type Addressed<T, Name, Given, Checked> = Given extends {
    path: string;
} ? Checked : Name extends PropertyPath<T, Name> ? Checked : {
    path: PropertyPath<T, Name>;
};
export declare function adviseIndexes(input: AdviseOptions): Promise<IndexAdvice>;
export interface AdviseOptions {
    minRows?: number;
    orm: Pick<MikroORM, 'em'> | readonly Pick<MikroORM, 'em'>[];
    schema: GraphQLSchema;
}
export declare class BaseOrderItem implements wire.BaseOrderItem {
    column: string;
    direction?: wire.OrderDirection;
    nulls?: wire.NullsOrder | null;
}
interface BaseOrderItem_2 {
    column: string;
    direction?: OrderDirection;
    nulls?: NullsOrder | null;
}
export declare class BasePageRequest implements wire.BasePageRequest {
    after?: string | null;
    before?: string | null;
    noPage?: boolean | null;
    orders?: readonly BaseOrderItem[] | null;
    page?: number;
    query?: QueryFilters | null;
    size?: number | null;
}
interface BasePageRequest_2 {
    after?: string | null;
    before?: string | null;
    noPage?: boolean | null;
    orders?: readonly BaseOrderItem_2[] | null;
    page?: number;
    query?: QueryFilters_2 | null;
    size?: number | null;
}
export declare function buildListSchema<Context extends object = object>(options: ListSchemaOptions<Context>): Promise<GraphQLSchema>;
export interface Caller {
    claims?: Readonly<Record<string, unknown>>;
    roles?: readonly string[];
}
type CheckedFilter<T, Given, Ops> = Given extends Operators ? Ops : {
    [K in keyof Given]: K extends 'path' ? PropertyPath<T, Given[K]> : K extends 'ops' ? Given extends {
        convert: object;
    } ? Operators : Ops : K extends keyof FilterOptions ? Given[K] : never;
};
type CheckedFilters<T, Given> = {
    [Name in keyof Given]: Addressed<T, Name, Given[Name], CheckedFilter<T, Given[Name], Operators<OperatorFor<ValueAt<T, PathOf<Given[Name], Name>>>>>>;
};
type CheckedMetrics<T, Given> = {
    [Name in keyof Given]: Addressed<T, Name, Given[Name], WithPath<T, Given[Name], 'path'>>;
};
type CheckedOptions<T, Given, Owner = never> = {
    [Key in keyof Given]: Key extends 'filters' ? CheckedFilters<T, Given[Key]> : Key extends 'orders' | 'facets' | 'keyword' ? CheckedPaths<T, Given[Key]> : Key extends 'defaultOrder' ? CheckedOrder<T, Given[Key], OrderName<Given>> : Key extends 'relations' ? CheckedRelations<T, Given[Key]> : Key extends 'metrics' ? CheckedMetrics<T, Given[Key]> : Key extends 'path' ? PropertyPath<Owner, Given[Key]> : Key extends keyof ListOptions ? Given[Key] : never;
};
type CheckedOrder<T, Given, Names> = {
    [Index in keyof Given]: WithPath<T, Given[Index], 'column', Names>;
};
type CheckedPaths<T, Given> = {
    [Index in keyof Given]: Given[Index] extends string ? PropertyPath<T, Given[Index]> : WithPath<T, Given[Index], 'path'>;
};
export interface CheckedQuery<T extends object = object> {
    page(source: EntityManager | QueryBuilderOf<T>, options?: {
        signal?: AbortSignal;
    }): Promise<Page>;
}
type CheckedRelations<T, Given> = {
    [Name in keyof Given]: Addressed<T, Name, Given[Name], CheckedOptions<ValueAt<T, PathOf<Given[Name], Name>>, Given[Name], T>>;
};
interface ClaimScope {
    claim: string;
    exceptRoles?: readonly string[];
    path: string;
}
type ComparisonOp = EqualityOp | 'GT' | 'GE' | 'LT' | 'LE' | 'BETWEEN' | 'NOT_BETWEEN';
interface ComputedScope<Context = object> {
    exceptRoles?: readonly string[];
    where: (context: Context, caller: Caller | undefined) => QueryGroup_2 | boolean;
}
declare const CONDITION_REASONS: readonly ["size.range", "orders.size", "filters.size", "groups.size", "group.depth", "query.size", "in.size", "value.length", "summary.size", "page.range", "filters.group.conflict", "in.empty", "notIn.empty", "between", "notBetween", "value.convert", "value.empty", "cursor.invalid", "result.size"];
type ConvertedValue = string | number | boolean;
export interface Converter {
    readonly choices?: readonly string[];
    convert(value: ConvertedValue, context: {
        timeZone: string;
    }): ConvertedValue | undefined;
    readonly expected: string;
    readonly type: FieldType;
}
export declare const converters: Readonly<Record<'text' | 'integer' | 'long' | 'decimal' | 'float' | 'boolean' | 'date' | 'dateTime' | 'uuid', Converter> & {
    enumByName: (values: EnumValues) => Converter;
    enumBy: (resolve: (value: ConvertedValue) => ConvertedValue | null | undefined, choices?: readonly string[]) => Converter;
}>;
export declare function defineList<T extends object, const Options extends ListOptions>(entity: EntityName<T>, options: IsUnchecked<Options> extends true ? Options : Options extends CheckedOptions<NoInfer<T>, Options> ? Options : NoInfer<CheckedOptions<T, Options>>): List<T>;
export declare function defineType<T extends object, Context extends object = object>(entity: EntityName<T>, options: TypeOptions<NoInfer<T>, Context>): void;
export declare class DefinitionError extends Error {
    constructor(problems: readonly DefinitionProblem[]);
    readonly problems: readonly DefinitionProblem[];
}
export interface DefinitionProblem {
    readonly at: readonly (string | number)[];
    readonly message: string;
    readonly name: string;
    readonly subject: object;
}
type EnumValues = Readonly<Record<string, string | number>>;
type EqualityOp = 'EQ' | 'NE' | 'IN' | 'NOT_IN' | NullOp;
declare const ERROR_CODES: readonly ["QUERY_CONDITION_ERROR", "QUERY_CONDITION_NOT_SUPPORT", "UNAUTHENTICATED", "FORBIDDEN", "QUERY_TIMEOUT", "DATABASE_UNAVAILABLE", "OVERLOADED"];
interface Facet {
    count: number;
    label: string | null;
    value: unknown;
}
interface FacetRequest {
    field: string;
    limit?: number | null;
}
declare const FIELD_TYPES: readonly ["TEXT", "INTEGER", "LONG", "DECIMAL", "FLOAT", "BOOLEAN", "DATE", "DATE_TIME", "UUID", "ENUM", "OTHER"];
interface FieldOptions<Context = object> {
    enum?: EnumValues;
    labels?: Readonly<Record<string, string>> | LabelLoader<Context>;
    mask?: MaskName | MaskOptions;
    roles?: readonly string[];
}
export type FieldType = (typeof FIELD_TYPES)[number];
declare const FILTER_OPS: readonly ["EQ", "NE", "GT", "GE", "LT", "LE", "LIKE", "NOT_LIKE", "LIKE_LEFT", "LIKE_RIGHT", "NOT_LIKE_LEFT", "NOT_LIKE_RIGHT", "BETWEEN", "NOT_BETWEEN", "IN", "NOT_IN", "IS_NULL", "IS_NOT_NULL"];
export declare class FilterCondition implements wire.FilterCondition {
    field: string;
    ignoreCase?: boolean | null;
    op: FilterOp;
    value?: unknown;
}
interface FilterCondition_2 {
    field: string;
    ignoreCase?: boolean | null;
    op: FilterOp;
    value?: unknown;
}
export type FilterOp = (typeof FILTER_OPS)[number];
interface FilterOptions {
    autoLike?: boolean;
    convert?: Converter;
    ignoreCase?: boolean;
    ops: Operators;
    path?: string;
}
export interface IndexAdvice {
    indexes: MissingIndex[];
}
export interface IndexUse {
    kind: 'filter' | 'keyword' | 'order' | 'defaultOrder' | 'where' | 'scope' | 'relation' | 'childOrder';
    name?: string;
    owner: string;
}
type InputPath = readonly (string | number)[];
type IsUnchecked<Given> = [ListOptions, keyof ListOptions] extends [Given, keyof Given] ? true : false;
type LabelLoader<Context> = (values: readonly ConvertedValue[], context: Context) => Promise<readonly (string | null | undefined)[]>;
export type LimitsOptions = Partial<RequestLimits>;
export declare function limitsPlugin(options?: LimitsOptions): ApolloServerPlugin;
export interface List<T extends object = object> {
    readonly entity: EntityName<T>;
    readonly options: ListOptions;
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
export interface ListOptions extends WhitelistOptions {
    authenticated?: boolean;
    defaultOrder?: readonly BaseOrderItem_2[];
    emptyValues?: 'drop' | 'reject';
    facets?: readonly NamedPath[];
    keyword?: readonly string[];
    limits?: Partial<ListLimits>;
    metrics?: Readonly<Record<string, readonly MetricFn[] | {
        path: string;
        fns: readonly MetricFn[];
    }>>;
    orders?: readonly NamedPath[];
    roles?: readonly string[];
    timeoutMs?: number;
    where?: QueryGroup_2;
}
export declare function ListQuery<T extends object>(list: List<T>, options?: ListQueryOptions): MethodDecorator;
export interface ListQueryOptions {
    description?: string;
    name?: string;
    type?: () => ClassType;
}
export interface ListReport {
    durationMs: number;
    list: string;
    outcome: string;
    records: number;
    reject: string | undefined;
    request: RequestOutline | undefined;
    statements: number;
}
export interface ListSchemaOptions<Context extends object = object> extends Omit<BuildSchemaOptions, 'emitSchemaFile'> {
    caller?: (context: Context) => Caller | null | undefined;
    cursorSecret?: string;
    orm: Orm | readonly Orm[];
    prepare?: boolean;
    timeZone?: string;
}
declare const MASK_NAMES: readonly ["phone", "email", "idCard", "bankCard", "name", "address"];
type MaskName = (typeof MASK_NAMES)[number];
interface MaskOptions {
    as: MaskName | ((value: string) => string);
    exceptRoles?: readonly string[];
    lookup?: boolean;
}
interface Metric {
    field: string;
    fn: MetricFn;
}
declare const METRIC_FNS: readonly ["SUM", "AVG", "MIN", "MAX", "COUNT_DISTINCT"];
type MetricFn = (typeof METRIC_FNS)[number];
export interface MissingIndex {
    analyzed: boolean;
    database: string;
    kind: 'btree' | 'pattern' | 'trigram';
    ormIndex: number;
    rows: number;
    schema: string;
    statements: string[];
    table: string;
    uses: IndexUse[];
}
type NamedPath = string | {
    name: string;
    path: string;
};
export declare function Needs(...paths: string[]): MethodDecorator;
type NullOp = 'IS_NULL' | 'IS_NOT_NULL';
type NullsOrder = 'FIRST' | 'LAST';
export interface OperationReport {
    codes: readonly string[];
    durationMs: number;
    refusals: readonly string[];
}
type OperatorFor<V> = [V] extends [never] ? FilterOp : [V] extends [boolean] ? EqualityOp : [V] extends [string] ? string extends V ? FilterOp : [V] extends [object] ? FilterOp : EqualityOp : ComparisonOp;
type Operators<Op = FilterOp> = readonly Op[] | 'all';
type OrderDirection = 'ASC' | 'DESC' | 'NATURAL';
type OrderName<Given> = Given extends {
    orders: readonly (infer Item)[];
} ? Item extends {
    name: infer Name;
} ? Name : never : never;
type Orm = Pick<MikroORM, 'getMetadata' | 'config'>;
export interface Page {
    current: number;
    endCursor: string | null;
    estimatedTotal?: number;
    hasNext: boolean;
    hasPrevious: boolean;
    pages?: number;
    records: Record<string, unknown>[];
    size: number;
    startCursor: string | null;
    total?: number;
}
type PathOf<Given, Name> = Given extends {
    path: infer P;
} ? P : Name;
type PropertyName<T> = {
    [K in keyof T & string]: T[K] extends (...args: never[]) => unknown ? never : K;
}[keyof T & string];
type PropertyPath<T, P> = string extends P ? string : P extends `${infer Head}.${infer Rest}` ? Head extends keyof T ? Target<T[Head]> extends string | number | bigint | boolean | Date ? Head : `${Head}.${PropertyPath<Target<T[Head]>, Rest>}` : PropertyName<T> : P extends PropertyName<T> ? P : PropertyName<T>;
type Quantifier = 'SOME' | 'NONE' | 'EVERY';
interface QueryBuilderOf<T extends object> {
    getFormattedQuery(): string;
    readonly mainAlias: {
        readonly entityName: EntityName<T>;
    };
}
export declare class QueryError extends GraphQLError {
    constructor(code: QueryErrorCode, message: string, violations?: readonly Violation[]);
    readonly code: QueryErrorCode;
    readonly reason: QueryErrorReason | undefined;
    readonly violations: readonly Violation[];
}
export type QueryErrorCode = (typeof ERROR_CODES)[number];
export type QueryErrorReason = (typeof CONDITION_REASONS)[number] | (typeof UNSUPPORTED_REASONS)[number];
export declare class QueryFilters implements wire.QueryFilters {
    filters?: readonly FilterCondition[] | null;
    group?: QueryGroup | null;
    keyword?: string | null;
}
interface QueryFilters_2 {
    filters?: readonly FilterCondition_2[] | null;
    group?: QueryGroup_2 | null;
    keyword?: string | null;
}
export declare class QueryGroup implements wire.QueryGroup {
    filters?: readonly FilterCondition[] | null;
    groups?: readonly QueryGroup[] | null;
    logic?: wire.QueryLogic | null;
    not?: boolean | null;
    quantifier?: wire.Quantifier | null;
    relation?: string | null;
}
interface QueryGroup_2 {
    filters?: readonly FilterCondition_2[] | null;
    groups?: readonly QueryGroup_2[] | null;
    logic?: QueryLogic | null;
    not?: boolean | null;
    quantifier?: Quantifier | null;
    relation?: string | null;
}
type QueryLogic = 'AND' | 'OR';
interface RelationOptions {
    order?: readonly BaseOrderItem_2[];
    where?: QueryGroup_2;
}
interface RequestLimits {
    aliases: number;
    depth: number;
    nesting: number;
    repeats: number;
    selections: number;
    tokens: number;
}
interface RequestOutline {
    droppedCount: number;
    filterCount: number;
    filterFields: ReadonlySet<string>;
    filterOps: ReadonlySet<string>;
    orderColumns: ReadonlySet<string>;
    orderCount: number;
    orderDirections: ReadonlySet<string>;
    unpaged: boolean;
}
type StatementKind = 'records' | 'children' | 'count' | 'estimate' | 'facet' | 'summary';
export interface StatementReport {
    durationMs: number;
    kind: StatementKind;
    list: string;
    rows: number | undefined;
}
interface SummaryRequest {
    by?: readonly string[] | null;
    having?: readonly FilterCondition_2[] | null;
    limit?: number | null;
    metrics?: readonly Metric[] | null;
}
interface SummaryRow {
    count: number;
    keys: unknown[];
    values: unknown[];
}
type Target<V> = NonNullable<V> extends Collection<infer Item extends object> ? Item : NonNullable<V> extends Reference<infer Item extends object> ? Item : NonNullable<V>;
export interface TraceLogger {
    error(fields: object, message: string): void;
    warn(fields: object, message: string): void;
}
export interface TraceOptions {
    logger?: TraceLogger;
    onList?: (report: ListReport) => void;
    onOperation?: (report: OperationReport) => void;
    onStatement?: (report: StatementReport) => void;
    slowStatementMs?: number;
    tracer?: Tracer;
    tracerProvider?: TracerProvider;
}
export declare function tracePlugin(options?: TraceOptions): ApolloServerPlugin;
export interface TypeOptions<T = Record<string, unknown>, Context = object> {
    fields?: {
        readonly [K in PropertyName<T>]?: FieldOptions<Context>;
    };
    key?: readonly PropertyName<T>[];
    relations?: {
        readonly [K in PropertyName<T>]?: RelationOptions;
    };
    scope?: readonly (ClaimScope | ComputedScope<Context>)[];
    softDelete?: {
        path: PropertyName<T>;
        active: ConvertedValue | null;
    };
}
declare const UNSUPPORTED_REASONS: readonly ["field.unknown", "op.unsupported", "order.unknown", "relation.unknown", "keyword.unsupported", "facet.unknown", "metric.unknown"];
type ValueAt<T, P> = P extends `${infer Head}.${infer Rest}` ? Head extends keyof T ? ValueAt<Target<T[Head]>, Rest> : never : P extends keyof T ? Target<T[P]> : never;
export interface Violation {
    code: 'QUERY_CONDITION_ERROR' | 'QUERY_CONDITION_NOT_SUPPORT';
    data: string;
    errno: 10004 | 10005;
    inputPath: InputPath;
    message: string;
    reason: QueryErrorReason;
}
interface WhitelistOptions {
    filters?: Readonly<Record<string, Operators | FilterOptions>>;
    relations?: Readonly<Record<string, WhitelistOptions & {
        path?: string;
    }>>;
}
declare namespace wire {
    export {
        QueryLogic,
        OrderDirection,
        NullsOrder,
        Quantifier,
        FilterCondition_2 as FilterCondition,
        QueryGroup_2 as QueryGroup,
        QueryFilters_2 as QueryFilters,
        BaseOrderItem_2 as BaseOrderItem,
        BasePageRequest_2 as BasePageRequest,
        Metric,
        FacetRequest,
        SummaryRequest,
        Facet,
        SummaryRow
    }
}
type WithPath<T, Given, Key extends string, Others = never> = {
    [K in keyof Given]: K extends Key ? Others | PropertyPath<T, Given[K]> : Given[K];
};
