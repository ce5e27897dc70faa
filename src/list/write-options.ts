import type { Rule } from '../model/rule.js';
import type { FillOptions } from '../model/type-options.js';

export interface WriteAccess {
  /** The caller needs one of these, and one of the list's. */
  roles?: readonly string[];
  /** Refuses anonymous callers, although the list does not. */
  authenticated?: boolean;
}

export interface RowOptions {
  /** Properties. A to-one relation takes a key, and a many-to-many relation a list of keys. */
  fields?: readonly string[];
  /** To-many relations whose rows the record owns, each with what may be written of them. */
  children?: Readonly<Record<string, RowOptions>>;
}

/** An update with a name and a rule of its own, such as `approve`. */
export interface ActionOptions extends WriteAccess {
  // `defineList` checks it against the entity. To see that a `Rule<T>` is a `Rule`, the compiler would walk every relation.
  /** It takes the place of the type's `policy.update`, and is tested before the action. */
  allow?: Rule | object;
  /** Properties, each with one of `value`, `claim` and `generate`. */
  set?: Readonly<Record<string, Omit<FillOptions, 'on'>>>;
  /** The properties that the caller may send. */
  fields?: readonly string[];
  /** Those of `fields` that must be sent, and be neither null nor blank. */
  required?: readonly string[];
  /** A database function, as `name` in the entity's schema or `schema.name`. It runs afterwards, with the key's columns. */
  call?: string;
}

/** Nothing can be written that this does not name. */
export interface WritesOptions {
  create?: RowOptions & WriteAccess;
  /** `on` names the fields of a unique index. */
  upsert?: RowOptions & WriteAccess & { on: readonly string[] };
  /** `add` names the numbers that can be added to. */
  update?: RowOptions & WriteAccess & { add?: readonly string[] };
  delete?: WriteAccess;
  restore?: WriteAccess;
  purge?: WriteAccess;
  /** Offers `update` and `delete` for all the rows that a query matches, up to `atMost`. */
  where?: WriteAccess & { atMost: number };
  /** By name. With `record: 'expense'`, `approve` gives `approveExpense` and `approveExpenseMany`. */
  actions?: Readonly<Record<string, ActionOptions>>;
}
