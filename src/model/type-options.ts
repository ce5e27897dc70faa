import type { EntityManager } from '@mikro-orm/postgresql';
import type { BaseOrderItem, QueryGroup } from '../request/types.js';
import type { ConvertedValue, EnumValues } from '../values/converter.js';
import type { PropertyName } from './property-paths.js';
import type { PolicyOptions, Rule } from './rule.js';

/** Who is asking. An anonymous request has no caller. */
export interface Caller {
  claims?: Readonly<Record<string, unknown>>;
  roles?: readonly string[];
  /** Names the schema or database that the caller is routed to. Its cursors and cached labels serve no other tenant. */
  tenant?: string;
}

export const MASK_NAMES = ['phone', 'email', 'idCard', 'bankCard', 'name', 'address'] as const;
export type MaskName = (typeof MASK_NAMES)[number];

export interface MaskOptions {
  as: MaskName | ((value: string) => string);
  exceptRoles?: readonly string[];
  /** Allows EQ to callers who see the mask. They can then confirm a guess. */
  lookup?: boolean;
}

/** Gets the distinct values of one response (enum names for an enum) and returns their labels in the same order. */
export type LabelLoader<Context> = (
  values: readonly ConvertedValue[],
  context: Context,
) => Promise<readonly (string | null | undefined)[]>;

/** Labels from a dictionary table, which is read whole and kept for half a minute. */
export interface LabelTable<Context = object> {
  /** `name`, in the entity's schema, or `schema.name`. */
  table: string;
  /** The columns that hold the code and its label. */
  value: string;
  label: string;
  /** Columns, each with the constant that it must hold. */
  where?: Readonly<Record<string, ConvertedValue | null>>;
  em: (context: Context) => EntityManager | Promise<EntityManager>;
}

export function isLabelTable(labels: FieldOptions['labels']): labels is LabelTable {
  return typeof labels === 'object' && typeof labels.em === 'function';
}

/** What a written value must meet. */
export interface ValueRules {
  /** For numbers. Give a decimal as a string to keep its digits. */
  min?: number | string;
  max?: number | string;
  /** For text. It is searched for, so anchor it with `^` and `$` to cover the whole value. */
  pattern?: string | RegExp;
  minLength?: number;
  maxLength?: number;
  /** Text that holds one of these anywhere, in any case or width, is refused. */
  bannedWords?: readonly string[];
}

/** A column that writes set by themselves. Give one of `value`, `claim` and `generate`. */
export interface FillOptions {
  /** `write` is both. A soft delete and a restore are updates. */
  on: 'create' | 'update' | 'write';
  /** A constant, or `now`. */
  value?: ConvertedValue | null;
  claim?: string;
  generate?: 'uuid' | 'snowflake';
}

export const AGGREGATE_FNS = ['COUNT', 'SUM', 'AVG', 'MIN', 'MAX'] as const;
export type AggregateFn = (typeof AGGREGATE_FNS)[number];

export interface AggregateOptions {
  /** A to-many relation. Only the children that the caller can read count. */
  relation: string;
  fn: AggregateFn;
  /** A property path of the child. With it, COUNT leaves out the children that have NULL there. */
  field?: string;
}

interface FieldSettings<Context> {
  /** Names for stored codes. Not needed when the GraphQL field has a registered enum type. */
  enum?: EnumValues;
  /** Callers without one of these roles can neither select nor use the field. It may be a relation. */
  roles?: readonly string[];
  mask?: MaskName | MaskOptions;
  /** Adds the sibling field `<name>Label`. A fixed map is keyed by enum name, else by value. */
  labels?: Readonly<Record<string, string>> | LabelLoader<Context> | LabelTable<Context>;
  rules?: ValueRules;
  /** The field is in the inputs of writes, and nowhere else. */
  writeOnly?: boolean;
  /** With `json` and `as`: the JSON property that this field is a part of. It has that one's roles and mask. */
  path?: string;
  /** The keys and indexes that lead to the value. One that is missing, or of another JSON type, reads as NULL. */
  json?: readonly (string | number)[];
  as?: 'text' | 'decimal' | 'boolean';
  aggregate?: AggregateOptions;
}

export interface FieldOptions<Context = object> extends FieldSettings<Context> {
  visible?: Rule;
}

/** The property at `path` must equal the caller's claim, or be among its items. */
export interface ClaimScope {
  path: string;
  claim: string;
  exceptRoles?: readonly string[];
}

export interface ComputedScope<Context = object> {
  /** A group over property paths; true for every row, false for none. An empty value in it is FORBIDDEN. */
  where: (context: Context, caller: Caller | undefined) => QueryGroup | boolean;
  exceptRoles?: readonly string[];
}

export interface RelationOptions {
  /** A group over the related type's property paths, applied wherever the relation is followed. */
  where?: QueryGroup;
  /** The order of selected children; `column` is a property path of the related type. */
  order?: readonly BaseOrderItem[];
  /** What deleting the owner does while it has children: it is refused, or deletes them too. */
  onDelete?: 'restrict' | 'cascade';
  /** Rules and scopes can follow it. Clients cannot, and the schema lacks it. */
  private?: boolean;
}

export interface TypeOptions<T = Record<string, unknown>, Context = object, Name extends string = string> {
  /** What identifies a row of a view or virtual entity, which has no primary key. */
  key?: readonly PropertyName<T>[];
  /** Rows are visible while the property holds `active`: null for a timestamp, 0 or false for a flag. */
  softDelete?: {
    path: PropertyName<T>;
    active: ConvertedValue | null;
    /** What a delete sets: by default 1, true or `now`. */
    deleted?: ConvertedValue;
  };
  /** An integer or timestamp that every write sets anew. By default, MikroORM's own version property. */
  version?: PropertyName<T>;
  fill?: { readonly [K in PropertyName<T>]?: FillOptions };
  /** The table that gets a row for each changed row, as `name` or `schema.name`. */
  audit?: string;
  /** Adds the field `history`, which pages a record's audit rows. With `roles`, the caller needs one of them. */
  history?: { roles?: readonly string[] };
  /** By the name of a constraint or an index: what a client is told when that refuses a write. */
  messages?: Readonly<Record<string, string>>;
  /** ANDed. */
  scope?: readonly (ClaimScope | ComputedScope<Context>)[];
  /** Who may read and change which rows. */
  policy?: PolicyOptions<Rule<T, NoInfer<Name>>>;
  /** Rules that this type's other rules can use by name. */
  named?: Readonly<Record<Name, Rule<T, NoInfer<Name>>>>;
  fields?: {
    readonly [K in PropertyName<T>]?: FieldSettings<Context> & {
      /** On a row where it fails, the field is null and cannot be sent. */
      visible?: Rule<T, NoInfer<Name>>;
    };
  };
  relations?: { readonly [K in PropertyName<T>]?: RelationOptions };
}
