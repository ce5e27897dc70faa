export declare class AdapterError extends Error {
    readonly name = "AdapterError";
}
export interface AdapterOptions {
    names?: Readonly<Record<string, string>>;
}
export interface AgGridOptions extends AdapterOptions {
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
    ignoreCase?: Field['type'] extends 'TEXT' ? boolean : never;
};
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
type FilterOp = (typeof FILTER_OPS)[number];
export declare function fromAgGrid(state: AgGridState, options?: AgGridOptions): ListRequest;
export declare function fromMuiDataGrid(state: MuiDataGridState, options: MuiDataGridOptions): ListRequest;
export declare function fromProTable(state: ProTableState, options?: ProTableOptions): ListRequest;
export declare function fromQueryBuilder(query: QueryBuilderGroup, options?: AdapterOptions): ListRequest;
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
} ? Choice : ValueOfType[Field['type']];
interface ListRequest<List extends ListShape = ListShape> {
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
interface ListShape extends ScopeShape {
    facets: string;
    keyword: boolean;
    metrics: Record<string, MetricFn>;
    orders: string;
}
declare const METRIC_FNS: readonly ["SUM", "AVG", "MIN", "MAX", "COUNT_DISTINCT"];
type MetricFn = (typeof METRIC_FNS)[number];
export interface MuiDataGridOptions extends AdapterOptions {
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
type NullOp = 'IS_NULL' | 'IS_NOT_NULL';
type NullsOrder = 'FIRST' | 'LAST';
type Operand<Field extends FieldShape, Op> = Op extends 'IN' | 'NOT_IN' ? readonly Item<Field>[] : Op extends 'BETWEEN' | 'NOT_BETWEEN' ? readonly [Item<Field>, Item<Field>] : Item<Field> | null | undefined;
interface Order<List extends ListShape = ListShape> {
    column: List['orders'];
    direction?: OrderDirection;
    nulls?: NullsOrder;
}
type OrderDirection = 'ASC' | 'DESC' | 'NATURAL';
interface PlainGroup<Scope extends ScopeShape> extends GroupBody<Scope> {
    quantifier?: undefined;
    relation?: undefined;
}
export interface ProTableOptions extends AdapterOptions {
    search?: Readonly<Record<string, FilterOp>>;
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
export interface QueryBuilderGroup {
    combinator?: string | undefined;
    id?: string;
    muted?: boolean;
    not?: boolean;
    rules: readonly (QueryBuilderRule | QueryBuilderGroup | string)[];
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
export declare function queryBuilderRuleAt(query: QueryBuilderGroup, inputPath: InputPath): QueryBuilderRule | QueryBuilderGroup | undefined;
type QueryLogic = 'AND' | 'OR';
interface RelationGroup<Name, Child extends ScopeShape> extends GroupBody<Child> {
    quantifier?: Quantifier;
    relation: Name;
}
interface ScopeShape {
    fields: Record<string, FieldShape>;
    relations: Record<string, ScopeShape>;
}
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
