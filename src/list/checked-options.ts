import type { OperatorFor, PropertyName, PropertyPath, ValueAt } from '../model/property-paths.js';
import type { Rule } from '../model/rule.js';
import type { FilterOptions, ListOptions, Operators } from './list-options.js';
import type { ActionOptions, RowOptions, WritesOptions } from './write-options.js';

// Each type here is what was given, with every wrong path or operator replaced by those that would be right.
// Right options are assignable to it; for wrong ones, the compiler points at the place and lists the choices.

type PathOf<Given, Name> = Given extends { path: infer P } ? P : Name;

type WithPath<T, Given, Key extends string, Others = never> = {
  [K in keyof Given]: K extends Key ? Others | PropertyPath<T, Given[K]> : Given[K];
};

/** Without a `path`, the public name must itself be a property path. */
type Addressed<T, Name, Given, Checked> = Given extends { path: string }
  ? Checked
  : Name extends PropertyPath<T, Name>
    ? Checked
    : { path: PropertyPath<T, Name> };

type CheckedFilter<T, Given, Ops> = Given extends Operators
  ? Ops
  : {
      [K in keyof Given]: K extends 'path'
        ? PropertyPath<T, Given[K]>
        : K extends 'ops'
          ? Given extends { convert: object }
            ? Operators
            : Ops
          : K extends keyof FilterOptions
            ? Given[K]
            : never;
    };

type CheckedFilters<T, Given> = {
  [Name in keyof Given]: Addressed<
    T,
    Name,
    Given[Name],
    CheckedFilter<T, Given[Name], Operators<OperatorFor<ValueAt<T, PathOf<Given[Name], Name>>>>>
  >;
};

type CheckedPaths<T, Given> = {
  [Index in keyof Given]: Given[Index] extends string
    ? PropertyPath<T, Given[Index]>
    : WithPath<T, Given[Index], 'path'>;
};

type OrderName<Given> = Given extends { orders: readonly (infer Item)[] }
  ? Item extends { name: infer Name }
    ? Name
    : never
  : never;

type CheckedOrder<T, Given, Names> = { [Index in keyof Given]: WithPath<T, Given[Index], 'column', Names> };

type CheckedMetrics<T, Given> = {
  [Name in keyof Given]: Addressed<T, Name, Given[Name], WithPath<T, Given[Name], 'path'>>;
};

type CheckedRelations<T, Given> = {
  [Name in keyof Given]: Addressed<
    T,
    Name,
    Given[Name],
    CheckedOptions<ValueAt<T, PathOf<Given[Name], Name>>, Given[Name], T>
  >;
};

type CheckedNames<T, Given> = {
  [Index in keyof Given]: string extends Given[Index]
    ? string
    : Given[Index] extends PropertyName<T>
      ? Given[Index]
      : PropertyName<T>;
};

type CheckedRow<T, Given, Allowed> = {
  [Key in keyof Given]: Key extends keyof Allowed
    ? Key extends 'fields' | 'add' | 'on'
      ? CheckedNames<T, Given[Key]>
      : Key extends 'children'
        ? {
            [Name in keyof Given[Key]]: Name extends PropertyName<T>
              ? CheckedRow<ValueAt<T, Name>, Given[Key][Name], RowOptions>
              : never;
          }
        : Given[Key]
    : never;
};

type CheckedSet<T, Given> = string extends keyof Given
  ? Given
  : keyof Given extends PropertyName<T>
    ? Given
    : Record<Exclude<keyof Given, PropertyName<T>>, never>;

/** What is required must be among the action's own `fields`. */
type SentName<Given> = Given extends { fields?: readonly (infer Name extends string)[] } ? Name : never;

type CheckedAction<T, Given> = {
  [Key in keyof Given]: Key extends 'allow'
    ? string extends Given[Key]
      ? Given[Key]
      : Rule<T, string>
    : Key extends 'set'
      ? CheckedSet<T, Given[Key]>
      : Key extends 'fields'
        ? CheckedNames<T, Given[Key]>
        : Key extends 'required'
          ? readonly SentName<Given>[]
          : Key extends keyof ActionOptions
            ? Given[Key]
            : never;
};

type CheckedWrites<T, Given> = {
  [Action in keyof Given]: Action extends keyof WritesOptions
    ? Action extends 'actions'
      ? { [Name in keyof Given[Action]]: CheckedAction<T, Given[Action][Name]> }
      : CheckedRow<T, Given[Action], NonNullable<WritesOptions[Action]>>
    : never;
};

export type CheckedOptions<T, Given, Owner = never> = {
  [Key in keyof Given]: Key extends 'filters'
    ? CheckedFilters<T, Given[Key]>
    : Key extends 'orders' | 'facets' | 'keyword'
      ? CheckedPaths<T, Given[Key]>
      : Key extends 'defaultOrder'
        ? CheckedOrder<T, Given[Key], OrderName<Given>>
        : Key extends 'relations'
          ? CheckedRelations<T, Given[Key]>
          : Key extends 'metrics'
            ? CheckedMetrics<T, Given[Key]>
            : Key extends 'path'
              ? PropertyPath<Owner, Given[Key]>
              : Key extends 'writes'
                ? CheckedWrites<T, Given[Key]>
                : Key extends keyof ListOptions
                  ? Given[Key]
                  : never;
};

/** Options of the plain type `ListOptions`, built at run time, are checked at start-up alone. */
export type IsUnchecked<Given> = [ListOptions, keyof ListOptions] extends [Given, keyof Given] ? true : false;
