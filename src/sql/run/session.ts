export type Row = readonly unknown[];

export interface BoundSql {
  readonly sql: string;
  readonly values: unknown[];
}

/** Runs the statements of one page. */
export interface Session {
  query(statement: BoundSql): Promise<Row[]>;
}

export interface RunOptions {
  readonly timeoutMs: number;
  readonly prepare: boolean;
  readonly signal?: AbortSignal;
}
