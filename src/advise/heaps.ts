import type { Term } from './need.js';

// The catalog as the advice looks at it: where rows are kept, how many, and under which indexes.

export interface TableColumn {
  /** The name as PostgreSQL prints it in expressions. */
  readonly printed: string;
  readonly type: string;
  /** The most that a value takes up in an index entry. Infinity if nothing bounds it. */
  readonly bytes: number;
  readonly notNull: boolean;
  readonly collation: number;
  /** The largest share of rows that hold one value, or NULL. Null without statistics. */
  readonly commonest: number | null;
}

export interface IndexKey extends Omit<Term, 'column'> {
  /** Null for an expression that no list writes. */
  readonly column: string | null;
  readonly collation: number;
  /** The operators of its operator class. */
  readonly operators: readonly string[];
}

export interface Index {
  readonly method: string;
  readonly unique: boolean;
  readonly predicate: string | null;
  readonly keys: readonly IndexKey[];
}

export interface InvalidIndex extends Index {
  readonly name: string;
  /** An index is invalid until its CREATE INDEX CONCURRENTLY ends. */
  readonly isBeingBuilt: boolean;
}

/** A relation that holds rows: a table, a materialised view or one partition. */
export interface Heap {
  readonly schema: string;
  readonly name: string;
  readonly rows: number;
  readonly analyzed: boolean;
  readonly columns: ReadonlyMap<string, TableColumn>;
  /** The valid ones. */
  readonly indexes: readonly Index[];
  readonly invalid: readonly InvalidIndex[];
}

export interface Table {
  readonly id: number;
  readonly schema: string;
  readonly name: string;
  readonly isPartitioned: boolean;
  /** None for a view or a foreign table. */
  readonly heaps: readonly Heap[];
}

export interface Database {
  /** The same through every connection to this database. */
  readonly id: string;
  readonly name: string;
  /** Where pg_trgm is installed, if it is. */
  readonly trigramSchema: string | null;
  /** Collations that compare bytes, as "C" does. */
  readonly bytewise: readonly number[];
  readonly nondeterministic: readonly number[];
  /** Each schema and name that an advised index could clash with. */
  readonly takenNames: readonly (readonly [string, string])[];
}
