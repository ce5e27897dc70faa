import type { Catalog, Column, SqlType, Table } from '../../catalog/catalog.js';
import type { FieldType } from '../../request/operators.js';
import type { CipherOptions } from '../../values/cipher.js';
import type { EnumValues } from '../../values/converter.js';
import type { FieldConfig, LabelTableConfig, RelationConfig, TypeConfig } from '../file/type-shape.js';

// The configuration's types, with every name looked up in the catalog. Parts that have a problem are left out.

export interface FieldModel {
  name: string;
  config: FieldConfig;
  /** Absent for a formula, an aggregate and a part of JSON. */
  column: Column | undefined;
  /** The column that it is a part of. */
  jsonColumn?: Column;
  columnType: SqlType;
  fieldType: FieldType;
  enum: EnumValues | undefined;
  dictionary?: Omit<LabelTableConfig, 'table'> & { table: Table };
  /** Those of an encrypted column. */
  keys?: CipherOptions;
}

/** `columns` of one table point at `references` of another. */
export interface Join {
  columns: readonly Column[];
  references: readonly Column[];
}

export interface DirectLink {
  kind: 'toOne' | 'toMany' | 'inverseToOne';
  join: Join;
}

export interface ThroughLink {
  kind: 'through';
  table: Table;
  from: Join;
  to: Join;
}

export type Link = DirectLink | ThroughLink;

export interface RelationModel {
  name: string;
  config: RelationConfig;
  target: TypeModel;
  link: Link;
}

export interface ScopeModel {
  /** The relations that lead to the column's type; none for a column of the type itself. */
  route: readonly RelationModel[];
  column: Column;
  claim: string;
  exceptRoles: readonly string[] | undefined;
}

export interface TypeModel {
  name: string;
  config: TypeConfig;
  database: string;
  table: Table;
  key: readonly Column[];
  audit?: Table;
  fields: FieldModel[];
  relations: RelationModel[];
  scopes: ScopeModel[];
}

export interface Server {
  name: string;
  url: string;
  urlEnv: string;
  replicaUrls: string[];
}

export interface Database extends Server {
  types: TypeModel[];
  catalog: Catalog;
  /** Its types are in whichever of it and its copies a claim names. */
  isRouted: boolean;
  copies: Server[];
}
