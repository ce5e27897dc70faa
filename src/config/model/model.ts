import type { Catalog, Column, SqlType, Table } from '../../catalog/catalog.js';
import type { DatabaseFunction } from '../../catalog/read-functions.js';
import type { Rule } from '../../model/rule.js';
import type { FieldType } from '../../request/operators.js';
import type { CipherOptions } from '../../values/cipher.js';
import type { EnumValues } from '../../values/converter.js';
import type { FieldConfig, LabelTableConfig, RelationConfig, TypeConfig } from '../file/type-shape.js';
import type { ActionConfig } from '../file/writes-shape.js';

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

/** What a rule compares, or an action sets. */
export type Operand = { field: FieldModel; column?: undefined } | { field?: undefined; column: Column };

export interface RuleModel {
  /** As the file has it. */
  given: Rule;
  /** The type whose rows it is about. */
  type: TypeModel;
  /** The relations of its `field`, `some`, `none`, `every` or `of`. */
  route: readonly RelationModel[];
  operand?: Operand;
  up?: RelationModel;
  /** Those under `all`, `any`, `not` or `where`. */
  parts: readonly RuleModel[];
}

export interface ActionModel {
  list: string;
  name: string;
  config: ActionConfig;
  allow?: RuleModel;
  set: { operand: Operand; source: NonNullable<ActionConfig['set']>[string] }[];
  call?: DatabaseFunction;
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
  /** By the key of `policy`, the rule's name, and the field's name. */
  rules: Record<'policy' | 'named' | 'visible', Map<string, RuleModel>>;
  /** Those of all its lists. */
  actions: ActionModel[];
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
