import type { EntityMetadata, EntityProperty, Platform, Type } from '@mikro-orm/core';
import type { Catalog, Column as CatalogColumn, SqlType, Table } from '../catalog/catalog.js';
import type { ColumnType } from '../column-types/column-type.js';
import type { FieldType } from '../request/operators.js';
import type { QueryGroup } from '../request/types.js';
import type { Converter } from '../values/converter.js';
import type { Report } from './definition-error.js';
import type { History } from './history.js';
import type { ResolvedRule, TypeRules } from './resolved-rule.js';
import type { Rule } from './rule.js';
import type {
  AggregateFn,
  ClaimScope,
  ComputedScope,
  FieldOptions,
  MaskOptions,
  RelationOptions,
  TypeOptions,
  ValueRules,
} from './type-options.js';

// What querygate knows of an entity: MikroORM's metadata and the rules of `defineType`, joined at start-up.
// What is not `readonly` is filled in from the catalog, before the first statement is built.

/** An `@Authorized`, which the application's own `authChecker` decides for each request. */
export interface Guard {
  readonly typeName: string;
  readonly fieldName: string;
  readonly roles: readonly unknown[];
}

export interface FieldRules {
  /** Added once the schema is built. They hold for all but selecting, which TypeGraphQL checks row by row. */
  guards?: readonly Guard[];
  readonly roles?: readonly string[];
  /** For a field that is made from others: the caller needs one role from each of these too. */
  readonly moreRoles?: readonly (readonly string[])[];
  readonly mask?: MaskOptions;
  readonly labels?: FieldOptions['labels'];
  readonly values?: ValueRules;
  readonly writeOnly?: boolean;
  readonly visible?: Rule;
  /** Of a relation that only rules and scopes can follow. */
  readonly isPrivate?: boolean;
}

/** How values of a column or aggregate are stored, converted and shown. */
export interface ValueKind {
  readonly type: FieldType;
  columnType: ColumnType;
  readonly converter?: Converter;
  /** By stored code as text. */
  readonly enumMembers?: ReadonlyMap<string, { name: string; code: string | number }>;
  /** An author's own MikroORM type, which stands between values and their stored form. */
  readonly customType?: Type<unknown, unknown>;
  /** Whether a converted value is what the property holds, and so has to go through `customType`. */
  readonly isEncoded?: boolean;
  /** That of an array's items, or of a range's ends. */
  readonly item?: ValueKind;
  /** Once the catalog is read. */
  readonly sqlType?: SqlType;
}

/** A decimal is a JSON number. MikroORM keeps a `numeral` and an `instant` as strings. */
export type JsonKind = 'text' | 'decimal' | 'boolean' | 'numeral' | 'instant';

/** How querygate itself computes a column. */
export type Derivation =
  | { readonly kind: 'json'; readonly source: Column; readonly keys: readonly string[]; readonly as: JsonKind }
  | { readonly kind: 'aggregate'; readonly relation: Relation; readonly fn: AggregateFn; readonly path?: Path }
  /** `source` where all the rules hold, and NULL elsewhere. */
  | { readonly kind: 'visible'; readonly source: Column; readonly rules: readonly ResolvedRule[] }
  /** The place of the first rule that fails, or NULL. */
  | { readonly kind: 'verdict'; readonly rules: readonly ResolvedRule[] };

export interface Column extends ValueKind {
  readonly id: number;
  readonly entity: Entity;
  readonly property: EntityProperty;
  readonly fieldName: string;
  readonly rules: FieldRules;
  /** SQL in place of a stored column, over the others of its row. */
  readonly expression?: (sqlOf: (fieldName: string) => string) => string;
  /** Its property then has a formula too, which is never used: to the rest it is one. */
  readonly derivation?: Derivation;
  /** What a cursor is tied to. Stored cursors depend on it, so the catalog never changes it. */
  readonly declared: { readonly name: string; readonly nullable: boolean };
  nullable: boolean;
  sqlType?: SqlType;
  /** Missing for a formula, and for any column of a virtual entity. */
  catalog?: CatalogColumn;
}

export interface Relation {
  readonly id: number;
  readonly name: string;
  readonly many: boolean;
  /** Whether the owner's columns point at the target's, and not the other way round. */
  readonly pointsAtTarget: boolean;
  readonly property: EntityProperty;
  readonly target: Entity;
  /** Columns of the owner that equal `to` on the target, or the pivot's `from`. */
  readonly from: readonly Column[];
  readonly to: readonly Column[];
  readonly pivot?: { readonly entity: Entity; readonly from: readonly Column[]; readonly to: readonly Column[] };
  readonly rules: FieldRules;
  readonly where?: QueryGroup;
  readonly onDelete?: RelationOptions['onDelete'];
  /** Without the key that ends it. Filled once every entity is known. */
  order: readonly OrderKey[];
}

/** The entities of one ORM. */
export interface Database {
  readonly entities: Entity[];
  catalog?: Catalog;
}

export interface Entity {
  readonly id: number;
  readonly name: string;
  readonly database: Database;
  readonly meta: EntityMetadata;
  readonly platform: Platform;
  readonly timeZone: string;
  /** By property name; a property of an inline embeddable is `address.city`. */
  readonly columns: Map<string, Column>;
  /** By column name, foreign keys included. */
  readonly stored: Map<string, Column>;
  readonly relations: Map<string, Relation>;
  readonly key: Column[];
  table?: Table;
  /** Read only for a type with `history`. */
  auditTable?: Table;
  /** Set on the entity whose rows are the entries of another's history. */
  readonly history?: History;
  /** What ends an order where the key alone may tie. */
  tieBreakers: readonly Column[];
  /** The system columns that those are made of. */
  systemColumns: readonly string[];
  /** By property name. */
  readonly rules: Map<string, FieldRules>;
  readonly softDelete?: TypeOptions['softDelete'];
  /** As `defineType` got them. */
  readonly options: TypeOptions;
  /** Filled once every entity is known. */
  readonly policy: TypeRules;
  readonly scope: readonly (ClaimScope | ComputedScope)[];
  /** Takes problems with this entity's `defineType` options. */
  readonly report: Report;
}

export interface Path {
  /** The same for the same route, and short: it goes into the shape of a statement. */
  readonly id: string;
  readonly text: string;
  readonly relations: readonly Relation[];
  readonly column: Column;
}

export interface OrderKey {
  readonly path: Path;
  readonly descending: boolean;
  /** As asked for. `nullsComeFirst` says what the statement has. */
  readonly nullsFirst: boolean;
}

let lastId = 0;

export function nextId(): number {
  return ++lastId;
}
