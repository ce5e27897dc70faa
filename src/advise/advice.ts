/** One thing that a list does with a table. */
export interface IndexUse {
  kind:
    | 'filter'
    | 'keyword'
    | 'order'
    | 'defaultOrder'
    | 'where'
    | 'scope'
    | 'rule'
    | 'relation'
    | 'childOrder'
    | 'childPage'
    | 'aggregate'
    | 'history';
  /** The list or type that declares it. */
  owner: string;
  /** The filter, path, order, claim, relation or field, or where a rule stands, such as `policy.read`. A default order and a history have none. */
  name?: string;
}

export interface MissingIndex {
  /** Which of the given ORMs reaches the table, from 0. */
  ormIndex: number;
  database: string;
  schema: string;
  table: string;
  /** An estimate, partitions included. */
  rows: number;
  /** False when PostgreSQL has never counted the rows, so that `rows` is a guess from the size on disk. */
  analyzed: boolean;
  kind: 'btree' | 'pattern' | 'trigram' | 'spgist' | 'hash' | 'gin' | 'gist';
  /** What the index would serve. */
  uses: IndexUse[];
  /** Run them in order, each on its own and outside a transaction. */
  statements: string[];
}

/** An index that a failed or unfinished CREATE INDEX CONCURRENTLY left. It serves no read, and may slow every write. */
export interface InvalidIndex extends Pick<MissingIndex, 'ormIndex' | 'database' | 'schema' | 'table' | 'uses'> {
  name: string;
  /** What to do about it, in words. */
  remedy: string;
  /** Empty unless building it again is sure to refuse no row. */
  statements: string[];
}

/** Uses that only a b-tree would serve, on a column whose values may be too long for one. */
export interface WithheldIndex extends Pick<MissingIndex, 'ormIndex' | 'database' | 'schema' | 'table' | 'uses'> {
  column: string;
}

export interface IndexAdvice {
  /** Most costly first. */
  indexes: MissingIndex[];
  /** Absent if there are none. */
  invalid?: InvalidIndex[];
  /** Absent if there are none. */
  withheld?: WithheldIndex[];
}
