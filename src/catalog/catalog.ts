import { quoteName } from './quote-name.js';

export interface ColumnType {
  /** As PostgreSQL writes it. A domain has the name of its base type. */
  name: string;
  /** Whether a value reads best as JSON: json, jsonb and arrays. */
  isStructured: boolean;
  /** The labels of a native enum, in order. */
  labels?: readonly string[];
  /** Whether a value must be cast to `name` before it can be compared or read without loss. */
  needsCast?: boolean;
}

export interface Column {
  name: string;
  type: ColumnType;
  nullable: boolean;
  readable: boolean;
  comment: string | null;
}

/** A valid B-tree index over all rows. `columns` holds null for an expression. */
export interface Index {
  columns: readonly (string | null)[];
  unique: boolean;
  primary: boolean;
  /** Whether its first column is kept in that column's ordinary order. */
  sorts: boolean;
}

export interface ForeignKey {
  columns: readonly string[];
  targetId: number;
  references: readonly string[];
}

export interface Table {
  id: number;
  schema: string;
  name: string;
  kind: 'table' | 'view' | 'materialized view' | 'foreign table';
  /** Whether the search path finds it by its bare name. */
  visible: boolean;
  readable: boolean;
  populated: boolean;
  /** The partitioned table that it is a part of. */
  partitionOf: number | null;
  /** `bypassed`: it has row-level security, which does not hold for the current role. */
  rowSecurity: 'off' | 'on' | 'bypassed';
  comment: string | null;
  columns: Column[];
  indexes: Index[];
  foreignKeys: ForeignKey[];
}

export interface Catalog {
  role: string;
  /** Every table and view. Only those that were asked for have their columns, indexes and foreign keys. */
  tables: readonly Table[];
  find(spelling: string): Table | undefined;
  typeOf(id: number): ColumnType;
}

export function sqlName({ schema, name }: Table): string {
  return `${quoteName(schema)}.${quoteName(name)}`;
}

/** The ways in which a configuration can name a table, the plainest first. */
export function spellings(table: Table): string[] {
  const { schema, name, visible } = table;
  const qualified = [`${schema}.${name}`, `${schema}.${quoteName(name)}`, sqlName(table)];
  return visible ? [name, ...qualified, quoteName(name)] : qualified;
}

export function displayName(table: Table): string {
  return table.visible ? table.name : `${table.schema}.${table.name}`;
}

export function uniqueKeys(table: Table): string[][] {
  return table.indexes
    .filter(({ unique, columns }) => unique && !columns.includes(null))
    .sort((a, b) => Number(b.primary) - Number(a.primary) || a.columns.length - b.columns.length)
    .map(({ columns }) => columns as string[]);
}

/** The primary key, or else a unique index on columns without NULLs, which a materialized view cannot declare. */
export function naturalKey(table: Table): string[] | undefined {
  const isRequired = (name: string): boolean =>
    table.columns.some((column) => column.name === name && !column.nullable);
  return uniqueKeys(table).find((key) => table.kind === 'materialized view' || key.every(isRequired));
}

export function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name) => b.includes(name));
}
