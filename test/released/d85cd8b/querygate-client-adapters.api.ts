export declare class AdapterError extends Error {
    readonly name = "AdapterError";
}
export interface AdapterOptions<List extends ListShape = ListShape> {
    list?: ListDescription;
    names?: Readonly<Record<string, NameIn<List>>>;
    timeZone?: string | null;
}
export interface AgGridColumn {
    cellDataType: false;
    field: string;
    filter: string | false;
    filterParams?: object;
    headerName: string;
    sortable: boolean;
    valueFormatter: (cell: {
        value: unknown;
    }) => string;
}
export declare function agGridColumns(list: ListDescription): AgGridColumn[];
export interface AgGridOptions<List extends ListShape = ListShape> extends ArrayOptions<List> {
    caseSensitive?: boolean;
    dateTimeColumns?: readonly string[];
    inRangeInclusive?: boolean;
    keyword?: string;
}
export interface AgGridState {
    endRow?: number | undefined;
    filterModel?: object | null;
    pivotMode?: boolean;
    rowGroupCols?: readonly unknown[];
    sortModel?: readonly {
        colId: string;
        sort: 'asc' | 'desc';
        type?: string;
    }[];
    startRow?: number | undefined;
}
interface AnyGroup extends GroupBody<ListShape> {
    quantifier?: Quantifier;
    relation?: string;
}
export interface ArrayOptions<List extends ListShape = ListShape> extends AdapterOptions<List> {
    arrays?: readonly string[];
}
interface BaseOrderItem {
    column: string;
    direction?: OrderDirection;
    nulls?: NullsOrder | null;
}
type BulkQuery<List extends ListShape = ListShape> = {
    filters?: Condition<List>[];
    group?: Group<List>;
} & {
    keyword?: true extends List['keyword'] ? string : never;
};
type ColumnType = 'string' | 'number' | 'date' | 'dateTime' | 'boolean' | 'singleSelect';
type Condition<Scope extends ScopeShape = ListShape> = string extends keyof Scope['fields'] ? FilterCondition : {
    [Name in keyof Scope['fields']]: ConditionOn<Name, Scope['fields'][Name]>;
}[keyof Scope['fields']];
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
type FilterOp = (typeof FILTER_OPS)[number];
export declare function fromAgGrid<List extends ListShape = ListShape>(state: AgGridState, options?: AgGridOptions<List>): ListRequest<List>;
export declare function fromMuiDataGrid<List extends ListShape = ListShape>(state: MuiDataGridState, options: MuiDataGridOptions<List>): ListRequest<List>;
export declare function fromProTable<List extends ListShape = ListShape>(state: ProTableState, options: RenamedOptions<List>): ListRequest<List>;
export declare function fromProTable<List extends ListShape = ListShape>(state: ProTableState, options?: ProTableOptions<List>): ListRequest<List>;
export declare function fromQueryBuilder<List extends ListShape = ListShape>(query: QueryBuilderGroup, options?: QueryBuilderOptions<List>): ListRequest<List>;
type Group<Scope extends ScopeShape = ListShape> = string extends keyof Scope['relations'] ? AnyGroup : PlainGroup<Scope> | {
    [Name in keyof Scope['relations']]: RelationGroup<Name, Scope['relations'][Name]>;
}[keyof Scope['relations']];
interface GroupBody<Scope extends ScopeShape> {
    filters?: Condition<Scope>[];
    groups?: Group<Scope>[];
    logic?: QueryLogic;
    not?: boolean;
}
type InputPath = readonly (string | number)[];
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
type ListDescription = Pick<ListInfo, 'name' | 'columns' | 'fields' | 'orders' | 'relations'>;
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
type ListRequest<List extends ListShape = ListShape> = Paging & {
    orders?: Order<List>[];
    query?: BulkQuery<List>;
};
interface ListShape extends ScopeShape {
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
declare const METRIC_FNS: readonly ["SUM", "AVG", "MIN", "MAX", "COUNT_DISTINCT"];
type MetricFn = (typeof METRIC_FNS)[number];
export interface MuiDataGridColumn<Operator> {
    field: string;
    filterable: boolean;
    filterOperators: Operator[];
    headerName: string;
    sortable: boolean;
    type: ColumnType;
    valueGetter: (value: unknown, row: unknown) => unknown;
    valueOptions?: {
        value: string;
        label: string;
    }[];
}
export declare function muiDataGridColumns<Operator extends {
    value: string;
}>(list: ListDescription, columnTypes: Readonly<Partial<Record<ColumnType, {
    filterOperators?: readonly Operator[];
}>>>): MuiDataGridColumn<Operator>[];
export interface MuiDataGridOptions<List extends ListShape = ListShape> extends AdapterOptions<List> {
    columns: readonly {
        field: string;
        type?: string;
    }[];
    quickFilterColumns?: readonly string[];
}
export interface MuiDataGridState {
    end?: number;
    filterModel?: {
        items: readonly {
            field: string;
            operator: string;
            value?: unknown;
        }[];
        logicOperator?: 'and' | 'or';
        quickFilterValues?: readonly unknown[];
        quickFilterLogicOperator?: 'and' | 'or';
    };
    paginationModel?: {
        page: number;
        pageSize: number;
    };
    sortModel?: readonly {
        field: string;
        sort: 'asc' | 'desc' | null | undefined;
    }[];
    start?: number | string;
}
type NameIn<List extends ListShape> = (keyof List['fields'] & string) | (keyof List['relations'] & string) | List['orders'];
type NullOp = 'IS_NULL' | 'IS_NOT_NULL';
type NullsOrder = 'FIRST' | 'LAST';
type Operand<Field extends FieldShape, Op> = Op extends 'IN' | 'NOT_IN' | 'HAS_ANY' | 'HAS_ALL' ? readonly Item<Field>[] : Op extends 'BETWEEN' | 'NOT_BETWEEN' ? readonly [Item<Field>, Item<Field>] : Op extends 'OVERLAPS' ? readonly [low: Item<Field> | Empty, high: Item<Field> | Empty] | Empty : (Op extends 'CONTAINS' ? Contained<Field> : Op extends 'MATCHES' ? string : Item<Field>) | Empty;
interface Order<List extends ListShape = ListShape> {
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
export interface ProTableColumn {
    dataIndex: string[];
    hideInTable?: boolean;
    renderText?: (value: unknown) => string;
    search?: false;
    sorter?: boolean;
    title: string;
    valueEnum?: Record<string, string>;
    valueType: 'text' | 'select' | 'date' | 'dateTime' | 'dateRange';
}
export declare function proTableColumns(list: ListDescription): ProTableColumn[];
export interface ProTableOptions<List extends ListShape = ListShape> extends ArrayOptions<List> {
    ignoreCase?: boolean;
    search?: string extends keyof List['fields'] ? Readonly<Record<string, FilterOp>> : {
        readonly [Name in keyof List['fields']]?: List['fields'][Name]['ops'];
    };
}
export interface ProTableState {
    filter?: Readonly<Record<string, readonly unknown[] | null | undefined>>;
    params: {
        current?: number;
        pageSize?: number;
        keyword?: string;
    } | Readonly<Record<string, unknown>>;
    sort?: Readonly<Record<string, 'ascend' | 'descend' | null | undefined>>;
}
type Quantifier = 'SOME' | 'NONE' | 'EVERY';
export interface QueryBuilderField {
    [member: string]: unknown;
    inputType?: 'text' | 'number' | 'date';
    label: string;
    matchModes?: ('some' | 'none' | 'all')[];
    name: string;
    operators?: {
        name: string;
        label: string;
    }[];
    subproperties?: QueryBuilderField[];
    valueEditorType?: (operator: string) => 'text' | 'select' | 'multiselect';
    values?: {
        name: string;
        label: string;
    }[];
}
export declare function queryBuilderFields(list: ListDescription): QueryBuilderField[];
export interface QueryBuilderGroup {
    combinator?: string | undefined;
    id?: string;
    muted?: boolean;
    not?: boolean;
    rules: readonly (QueryBuilderRule | QueryBuilderGroup | string)[];
}
export interface QueryBuilderOptions<List extends ListShape = ListShape> extends ArrayOptions<List> {
    sortBetween?: boolean;
}
export interface QueryBuilderRule {
    field: string;
    id?: string;
    lhs?: unknown;
    match?: {
        mode: string;
        threshold?: number | null | undefined;
    };
    muted?: boolean;
    operator: string;
    value: unknown;
    valueSource?: string;
}
export declare function queryBuilderRuleAt(query: QueryBuilderGroup, inputPath: InputPath, options?: QueryBuilderOptions): QueryBuilderRule | QueryBuilderGroup | undefined;
type QueryLogic = 'AND' | 'OR';
interface RelationGroup<Name, Child extends ScopeShape> extends GroupBody<Child> {
    quantifier?: Quantifier;
    relation: Name;
}
interface RenamedOptions<List extends ListShape> extends Omit<ProTableOptions<List>, 'search'> {
    names: Readonly<Record<string, NameIn<List>>>;
    search: Readonly<Record<string, FilterOp>>;
}
interface ScopeShape {
    fields: Record<string, FieldShape>;
    relations: Record<string, ScopeShape>;
}
declare const SEARCH_OPS: readonly ["HAS", "HAS_ANY", "HAS_ALL", "CONTAINS", "OVERLAPS", "MATCHES"];
type SearchOp = (typeof SEARCH_OPS)[number];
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
