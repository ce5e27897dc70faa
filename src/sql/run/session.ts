import type { Entity } from '../../list/model.js';
import type { ValueUse } from '../write/sensitivity.js';
import type { StatisticsFor } from './steady-plan.js';

export type Row = readonly unknown[];

export interface BoundSql {
  readonly sql: string;
  readonly values: unknown[];
  readonly uses: readonly ValueUse[];
  /** The entities that it reads, its root first, each with its table. */
  readonly tables: ReadonlyMap<Entity, string>;
}

/** Runs the statements of one page. */
export interface Session {
  query(statement: BoundSql): Promise<Row[]>;
  /** Only what busy statements have already had read. */
  readonly statisticsFor: StatisticsFor;
}

export interface RunOptions {
  readonly timeoutMs: number;
  readonly prepare: boolean;
  readonly signal?: AbortSignal;
}
