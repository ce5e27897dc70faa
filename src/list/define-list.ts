import type { EntityName } from '@mikro-orm/core';
import type { FilterOptions, ListOptions, Operators } from './list-options.js';
import type { OperatorFor, PropertyPath, ValueAt } from './paths.js';

/** A whitelist over an entity, ready for `@ListQuery`. */
export interface List<T extends object = object> {
  readonly entity: EntityName<T>;
  readonly options: ListOptions;
}

type PathOf<Given, Name> = Given extends { path: infer P } ? P : Name;

/** Fails to compile, naming the path, when a public name that stands for itself is no property path. */
type Addressed<T, Name, Given> = Given extends { path: infer P }
  ? { path: PropertyPath<T, P> }
  : Name extends PropertyPath<T, Name>
    ? unknown
    : { path: PropertyPath<T, Name> };

type OnlyKeys<Given, Known> = Record<Exclude<keyof Given, keyof Known>, never>;

type CheckedOps<Given, Ops> = Given extends Operators
  ? Ops
  : (Given extends { convert: object } ? unknown : { ops: Ops }) & OnlyKeys<Given, FilterOptions>;

type CheckedFilters<T, Given> = {
  [Name in keyof Given]: Addressed<T, Name, Given[Name]> &
    CheckedOps<Given[Name], Operators<OperatorFor<ValueAt<T, PathOf<Given[Name], Name>>>>>;
};

type CheckedPaths<T, Given> = {
  [Index in keyof Given]: Given[Index] extends { path: infer P }
    ? { path: PropertyPath<T, P> }
    : PropertyPath<T, Given[Index]>;
};

type OrderName<Given> = Given extends { orders: readonly (infer Item)[] }
  ? Item extends { name: infer Name }
    ? Name
    : never
  : never;

type CheckedOrder<T, Given, Names> = {
  [Index in keyof Given]: Given[Index] extends { column: infer P } ? { column: Names | PropertyPath<T, P> } : never;
};

type CheckedRelations<T, Given> = {
  [Name in keyof Given]: Addressed<T, Name, Given[Name]> & Checked<ValueAt<T, PathOf<Given[Name], Name>>, Given[Name]>;
};

type Checked<T, Given> = {
  [Key in keyof Given]: Key extends 'filters'
    ? CheckedFilters<T, Given[Key]>
    : Key extends 'orders' | 'facets' | 'keyword'
      ? CheckedPaths<T, Given[Key]>
      : Key extends 'defaultOrder'
        ? CheckedOrder<T, Given[Key], OrderName<Given>>
        : Key extends 'relations'
          ? CheckedRelations<T, Given[Key]>
          : Key extends 'metrics'
            ? { [Name in keyof Given[Key]]: Addressed<T, Name, Given[Key][Name]> }
            : Key extends keyof ListOptions | 'path'
              ? unknown
              : never;
};

/** Options of the plain type `ListOptions`, built at run time, are checked at start-up alone. */
export type CheckedListOptions<T, Given> = ListOptions extends Given
  ? keyof ListOptions extends keyof Given
    ? unknown
    : Checked<T, Given>
  : Checked<T, Given>;

/**
 * Says what clients may filter, order and group by. Paths and operators are checked against the entity's type when
 * compiling, and against its columns when the schema is built.
 */
export function defineList<T extends object, const Options extends ListOptions>(
  entity: EntityName<T>,
  options: Options & NoInfer<CheckedListOptions<T, Options>>,
): List<T> {
  return Object.freeze({ entity, options });
}
