import type { EntityManager } from '@mikro-orm/postgresql';
import type { EntityName } from '@mikro-orm/core';
import type { MikroORM } from '@mikro-orm/core';
interface BaseOrderItem {
    column: string;
    direction?: OrderDirection;
    nulls?: NullsOrder | null;
}
interface BasePageRequest {
    after?: string | null;
    before?: string | null;
    noPage?: boolean | null;
    orders?: readonly BaseOrderItem[] | null;
    page?: number;
    query?: QueryFilters | null;
    size?: number | null;
}
interface Caller {
    claims?: Readonly<Record<string, unknown>>;
    roles?: readonly string[];
}
interface CheckedQuery<T extends object = object> {
    page(source: EntityManager | QueryBuilderOf<T>, options?: {
        signal?: AbortSignal;
    }): Promise<Page>;
}
export declare function checkRequest<T extends object>(list: List<T>, request: BasePageRequest, options: CheckRequestOptions): RecordedQuery<T>;
export interface CheckRequestOptions {
    caller?: Caller;
    context?: object;
    orm: Orm;
    select?: readonly string[];
    timeZone?: string;
    total?: boolean;
}
type ConvertedValue = string | number | boolean;
interface Converter {
    readonly choices?: readonly string[];
    convert(value: ConvertedValue, context: {
        timeZone: string;
    }): ConvertedValue | undefined;
    readonly expected: string;
    readonly type: FieldType;
}
declare const FIELD_TYPES: readonly ["TEXT", "INTEGER", "LONG", "DECIMAL", "FLOAT", "BOOLEAN", "DATE", "DATE_TIME", "UUID", "ENUM", "OTHER"];
type FieldType = (typeof FIELD_TYPES)[number];
declare const FILTER_OPS: readonly ["EQ", "NE", "GT", "GE", "LT", "LE", "LIKE", "NOT_LIKE", "LIKE_LEFT", "LIKE_RIGHT", "NOT_LIKE_LEFT", "NOT_LIKE_RIGHT", "BETWEEN", "NOT_BETWEEN", "IN", "NOT_IN", "IS_NULL", "IS_NOT_NULL"];
interface FilterCondition {
    field: string;
    ignoreCase?: boolean | null;
    op: FilterOp;
    value?: unknown;
}
type FilterOp = (typeof FILTER_OPS)[number];
interface FilterOptions {
    autoLike?: boolean;
    convert?: Converter;
    ignoreCase?: boolean;
    ops: Operators;
    path?: string;
}
interface List<T extends object = object> {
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
interface ListOptions extends WhitelistOptions {
    authenticated?: boolean;
    defaultOrder?: readonly BaseOrderItem[];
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
    where?: QueryGroup;
}
declare const METRIC_FNS: readonly ["SUM", "AVG", "MIN", "MAX", "COUNT_DISTINCT"];
type MetricFn = (typeof METRIC_FNS)[number];
type NamedPath = string | {
    name: string;
    path: string;
};
type NullsOrder = 'FIRST' | 'LAST';
type Operators<Op = FilterOp> = readonly Op[] | 'all';
type OrderDirection = 'ASC' | 'DESC' | 'NATURAL';
type Orm = Pick<MikroORM, 'getMetadata' | 'config'>;
interface Page {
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
type Quantifier = 'SOME' | 'NONE' | 'EVERY';
interface QueryBuilderOf<T extends object> {
    getFormattedQuery(): string;
    readonly mainAlias: {
        readonly entityName: EntityName<T>;
    };
}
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
export interface RecordedQuery<T extends object = object> extends CheckedQuery<T> {
    readonly statements: readonly RecordedStatement[];
}
export interface RecordedStatement {
    params: unknown[];
    sql: string;
}
interface WhitelistOptions {
    filters?: Readonly<Record<string, Operators | FilterOptions>>;
    relations?: Readonly<Record<string, WhitelistOptions & {
        path?: string;
    }>>;
}
