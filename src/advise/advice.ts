/** One thing that a list does with a table. */
export interface IndexUse {
  kind: 'filter' | 'keyword' | 'order' | 'defaultOrder' | 'where' | 'scope' | 'relation' | 'childOrder';
  /** The list or type that declares it. */
  owner: string;
  /** The filter, path, order, claim or relation. A default order has none. */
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
  kind: 'btree' | 'pattern' | 'trigram';
  /** What the index would serve. */
  uses: IndexUse[];
  /** Run them in order, each on its own and outside a transaction. */
  statements: string[];
}

export interface IndexAdvice {
  /** Most costly first. */
  indexes: MissingIndex[];
}
