type AnyRecord = Record<string, unknown> & {
    id: Id;
};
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
type BulkMethod<Params> = (resource: string, params: CallParams & Params) => Promise<{
    data: Id[];
}>;
interface CallParams {
    meta?: unknown;
    signal?: AbortSignal;
}
export interface ConnectionOptions {
    headers?: RequestHeaders | (() => RequestHeaders | Promise<RequestHeaders>);
    url: string;
}
type Container = (typeof CONTAINERS)[number];
declare const CONTAINERS: readonly ["ARRAY", "JSON", "HSTORE", "RANGE", "TSVECTOR"];
interface CustomParams {
    filters?: readonly unknown[];
    headers?: object;
    meta?: object;
    method: string;
    payload?: unknown;
    query?: unknown;
    sorters?: readonly unknown[];
    url: string;
}
interface Details {
    cause?: unknown;
    code?: string;
    graphQLErrors?: readonly ReplyError[];
    problems?: readonly FieldProblem[];
}
declare const FIELD_TYPES: readonly ["TEXT", "INTEGER", "LONG", "DECIMAL", "FLOAT", "BOOLEAN", "DATE", "DATE_TIME", "UUID", "ENUM", "OTHER", "TIME", "INTERVAL", "MONEY", "NETWORK", "MAC_ADDRESS", "BITS"];
interface FieldProblem {
    message: string;
    path: InputPath;
}
type FieldType = (typeof FIELD_TYPES)[number];
declare const FILTER_OPS: readonly ["EQ", "NE", "GT", "GE", "LT", "LE", "LIKE", "NOT_LIKE", "LIKE_LEFT", "LIKE_RIGHT", "NOT_LIKE_LEFT", "NOT_LIKE_RIGHT", "BETWEEN", "NOT_BETWEEN", "IN", "NOT_IN", "IS_NULL", "IS_NOT_NULL", "HAS", "HAS_ANY", "HAS_ALL", "CONTAINS", "OVERLAPS", "MATCHES"];
interface FilterCondition {
    field: string;
    ignoreCase?: boolean | null;
    op: FilterOp;
    value?: unknown;
}
type FilterOp = (typeof FILTER_OPS)[number];
type Id = string | number;
type InputPath = readonly (string | number)[];
interface ListChoice {
    label: string | null;
    name: string;
}
export interface ListClient {
    describe: (list: string) => Promise<ListInfo>;
    page: (list: string, request?: BasePageRequest, signal?: AbortSignal) => Promise<{
        records: (Record<string, unknown> & {
            id: Id;
        })[];
        total: number;
    }>;
}
export declare function listClient(options: ConnectionOptions): ListClient;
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
interface ListInfo {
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
type ListMethod<Params> = <Data = AnyRecord>(resource: string, params: Params) => Promise<{
    data: Data[];
    total: number;
}>;
interface ListMetric {
    field: string;
    fns: readonly MetricFn[];
}
interface ListParams extends CallParams {
    filter?: unknown;
    pagination?: {
        page: number;
        perPage: number;
    };
    sort?: {
        field: string;
        order: string;
    };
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
interface ListWriteInfo {
    action: 'CREATE' | 'UPSERT' | 'UPDATE' | 'DELETE' | 'RESTORE' | 'PURGE' | 'UPDATE_WHERE' | 'DELETE_WHERE';
    add: readonly ListInputInfo[];
    atMost: number | null;
    fields: readonly ListInputInfo[];
    mutations: readonly string[];
}
type ManyMethod<Params> = <Data = RefineRecord>(params: ResourceParams & Params) => Promise<{
    data: Data[];
}>;
type Method<Params> = <Data = AnyRecord>(resource: string, params: CallParams & Params) => Promise<{
    data: Data;
}>;
declare const METRIC_FNS: readonly ["SUM", "AVG", "MIN", "MAX", "COUNT_DISTINCT"];
type MetricFn = (typeof METRIC_FNS)[number];
type NullsOrder = 'FIRST' | 'LAST';
type OneMethod<Params> = <Data = RefineRecord>(params: ResourceParams & Params) => Promise<{
    data: Data;
}>;
type OrderDirection = 'ASC' | 'DESC' | 'NATURAL';
export declare class ProviderError extends Error {
    constructor(message: string, status: number, input?: Details);
    readonly body: {
        errors?: Record<string, unknown>;
    };
    readonly code: string | undefined;
    readonly errors: Record<string, string> | undefined;
    readonly graphQLErrors: readonly ReplyError[];
    readonly name = "ProviderError";
    readonly status: number;
    readonly statusCode: number;
}
type Quantifier = 'SOME' | 'NONE' | 'EVERY';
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
export interface ReactAdminProvider {
    create: Method<{
        data: object;
    }>;
    delete: Method<{
        id: Id;
        previousData?: object;
    }>;
    deleteMany: BulkMethod<{
        ids: readonly Id[];
    }>;
    getList: ListMethod<ListParams>;
    getMany: <Data = AnyRecord>(resource: string, params: CallParams & {
        ids: readonly Id[];
    }) => Promise<{
        data: Data[];
    }>;
    getManyReference: ListMethod<ListParams & {
        target: string;
        id: Id;
    }>;
    getOne: Method<{
        id: Id;
    }>;
    supportAbortSignal: boolean;
    update: Method<{
        id: Id;
        data: object;
        previousData?: object;
    }>;
    updateMany: BulkMethod<{
        ids: readonly Id[];
        data: object;
    }>;
}
export declare function reactAdminProvider(options: ConnectionOptions): ReactAdminProvider;
interface RefineFilter {
    field?: string;
    operator: string;
    value?: unknown;
}
interface RefineListParams extends ResourceParams {
    filters?: readonly RefineFilter[];
    pagination?: {
        currentPage?: number;
        current?: number;
        pageSize?: number;
        mode?: 'client' | 'server' | 'off';
    };
    sorters?: readonly {
        field: string;
        order: string;
    }[];
}
export interface RefineProvider {
    create: OneMethod<{
        variables: unknown;
    }>;
    createMany: ManyMethod<{
        variables: readonly unknown[];
    }>;
    custom: <Data = Record<string, unknown>>(params: CustomParams) => Promise<{
        data: Data;
    }>;
    deleteMany: ManyMethod<{
        ids: readonly Id[];
    }>;
    deleteOne: OneMethod<{
        id: Id;
        variables?: unknown;
    }>;
    getApiUrl: () => string;
    getList: <Data = RefineRecord>(params: RefineListParams) => Promise<{
        data: Data[];
        total: number;
    }>;
    getMany: ManyMethod<{
        ids: readonly Id[];
    }>;
    getOne: OneMethod<{
        id: Id;
    }>;
    update: OneMethod<{
        id: Id;
        variables: unknown;
    }>;
    updateMany: ManyMethod<{
        ids: readonly Id[];
        variables: unknown;
    }>;
}
export declare function refineProvider(options: ConnectionOptions): RefineProvider;
type RefineRecord = Record<string, unknown> & {
    id: Id;
};
interface ReplyError {
    extensions?: Readonly<Record<string, unknown>>;
    message: string;
}
type RequestHeaders = Readonly<Record<string, string | null | undefined>> | Iterable<readonly [string, string]> | undefined;
interface ResourceParams {
    meta?: object;
    resource: string;
}
