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
    timeZone?: string | null;
}
interface Caller {
    claims?: Readonly<Record<string, unknown>>;
    roles?: readonly string[];
    tenant?: string;
}
interface Change {
    add?: InputValues | null;
    key: InputValues;
    values?: InputValues | null;
    version?: unknown;
}
interface CheckedQuery<T extends object = object> {
    page(source: EntityManager | QueryBuilderOf<T>, options?: {
        signal?: AbortSignal;
    }): Promise<Page>;
}
interface CheckedWrite<T extends object = object> {
    readonly action: WriteAction;
    readonly rows: readonly WriteRow<T>[];
    run(source: EntityManager | QueryBuilderOf<T>, options?: WriteRunOptions<T>): Promise<WriteResult>;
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
export declare function checkWrite<T extends object>(list: List<T>, action: WriteAction, args: WriteArguments, options: CheckWriteOptions): RecordedWrite<T>;
export type CheckWriteOptions = Omit<CheckRequestOptions, 'select' | 'total'>;
type ConvertedValue = string | number | boolean;
interface Converter {
    readonly choices?: readonly string[];
    convert(value: ConvertedValue, context: {
        timeZone: string;
    }): ConvertedValue | undefined;
    readonly expected: string;
    readonly type: FieldType;
}
declare const FIELD_TYPES: readonly ["TEXT", "INTEGER", "LONG", "DECIMAL", "FLOAT", "BOOLEAN", "DATE", "DATE_TIME", "UUID", "ENUM", "OTHER", "TIME", "INTERVAL", "MONEY", "NETWORK", "MAC_ADDRESS", "BITS"];
type FieldType = (typeof FIELD_TYPES)[number];
declare const FILTER_OPS: readonly ["EQ", "NE", "GT", "GE", "LT", "LE", "LIKE", "NOT_LIKE", "LIKE_LEFT", "LIKE_RIGHT", "NOT_LIKE_LEFT", "NOT_LIKE_RIGHT", "BETWEEN", "NOT_BETWEEN", "IN", "NOT_IN", "IS_NULL", "IS_NOT_NULL", "HAS", "HAS_ANY", "HAS_ALL", "CONTAINS", "OVERLAPS", "MATCHES"];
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
    language?: string;
    ops: Operators;
    path?: string;
}
type InputValues = Readonly<Record<string, unknown>>;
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
    deleted?: 'only';
    emptyValues?: 'drop' | 'reject';
    facets?: readonly NamedPath[];
    keyword?: readonly string[];
    limits?: Partial<ListLimits>;
    metrics?: Readonly<Record<string, readonly MetricFn[] | {
        path: string;
        fns: readonly MetricFn[];
    }>>;
    orders?: readonly NamedPath[];
    record?: string;
    roles?: readonly string[];
    timeoutMs?: number;
    where?: QueryGroup;
    writes?: WritesOptions;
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
type PropertyName<T> = {
    [K in keyof T & string]: T[K] extends (...args: never[]) => unknown ? never : K;
}[keyof T & string];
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
export interface RecordedWrite<T extends object = object> extends CheckedWrite<T> {
    readonly columns: readonly Readonly<Record<string, unknown>>[];
    readonly hasRun: boolean;
}
interface RowOptions {
    children?: Readonly<Record<string, RowOptions>>;
    fields?: readonly string[];
}
type Values<T> = Readonly<Partial<Record<PropertyName<T>, unknown>>>;
interface WhitelistOptions {
    filters?: Readonly<Record<string, Operators | FilterOptions>>;
    relations?: Readonly<Record<string, WhitelistOptions & {
        path?: string;
    }>>;
}
declare const WRITE_ACTIONS: readonly ["create", "upsert", "update", "delete", "restore", "purge", "updateWhere", "deleteWhere"];
interface WriteAccess {
    authenticated?: boolean;
    roles?: readonly string[];
}
type WriteAction = (typeof WRITE_ACTIONS)[number];
interface WriteArguments extends Partial<Omit<Change, 'values'>> {
    atMost?: number;
    changes?: readonly Change[];
    dryRun?: boolean | null;
    query?: QueryFilters;
    values?: InputValues | readonly InputValues[] | null;
}
type WriteResult = Record<string, unknown> | Record<string, unknown>[] | {
    count: number;
};
interface WriteRow<T extends object = object> {
    readonly add: Values<T>;
    readonly key?: Values<T>;
    refuse(property: PropertyName<T>, message: string): never;
    readonly values: Values<T>;
}
interface WriteRunOptions<T extends object = object> {
    after?: (step: WriteStep<T>) => unknown;
    before?: (step: WriteStep<T>) => unknown;
    signal?: AbortSignal;
}
interface WritesOptions {
    create?: RowOptions & WriteAccess;
    delete?: WriteAccess;
    purge?: WriteAccess;
    restore?: WriteAccess;
    update?: RowOptions & WriteAccess & {
        add?: readonly string[];
    };
    upsert?: RowOptions & WriteAccess & {
        on: readonly string[];
    };
    where?: WriteAccess & {
        atMost: number;
    };
}
interface WriteStep<T extends object = object> {
    readonly em: EntityManager;
    readonly keys: readonly Values<T>[];
}
