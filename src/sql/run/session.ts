import type { Entity } from '../../model/entity.js';
import type { Incident } from '../../plan/events.js';
import type { ValueUse } from '../build/value-uses.js';
import type { StatisticsFor } from './steady-plan.js';

export type Row = readonly unknown[];

export type Settings = Readonly<Record<string, string>>;

/** Bounds the rows that statements receive, before they are parsed. */
export interface RowMeter {
  /** Counts a row that is about to arrive, and says whether there is room for it. */
  admits(bytes: number): boolean;
  /** Sees the bytes as they arrive. */
  inspect(chunk: Buffer): void;
  refusal(): Error;
}

export interface Command {
  readonly sql: string;
  readonly values?: unknown[];
  /** With one, it is prepared. */
  readonly name?: string;
  /** One plan suits every value and every size of table, so it may be prepared with no look at statistics. */
  readonly hasOnePlan?: boolean;
  readonly meter?: RowMeter;
}

export interface BoundSql extends Command {
  readonly values: unknown[];
  readonly uses: readonly ValueUse[];
  /** The entities that it reads, its root first, each with its table. */
  readonly tables: ReadonlyMap<Entity, string>;
  /** It has a value whose text depends on the session's settings, such as a float or an interval. */
  readonly dependsOnSettings?: boolean;
  /** Further settings, which hold for this statement alone. */
  readonly settings?: Settings;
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
  readonly usesPrimary?: boolean;
  readonly onIncident?: (incident: Incident) => void;
}
