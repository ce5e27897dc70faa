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
}
