import type { Socket } from 'node:net';
import type { MetricObjectWithValues, MetricValue } from 'prom-client';
import type { PoolShare } from '../../config/pool-share.js';
import type { Address } from '../../server/listen.js';
import type { ReloadCause } from '../../server/reloader.js';
import type { WorkerCounts } from '../../server/siblings.js';

export interface ServeOptions {
  config: string;
  port: number;
  host: string;
  logStatements?: boolean;
}

export interface Assignment extends ServeOptions {
  address: Address;
  share: PoolShare;
  /** No worker before it in its place has made a snowflake id as late as this. */
  idsFromMs: number;
}

export type Metric = MetricObjectWithValues<MetricValue<string>>;
export type LogLevel = 'info' | 'warn' | 'error';

/** What the primary asks of a worker. */
export interface WorkerApi {
  start(assignment: Assignment): Promise<{ url: string; explorerUrl: string | undefined }>;
  /** Whether it took the connection. */
  accept(socket?: Socket): boolean;
  reload(cause: ReloadCause): Promise<boolean>;
  /** Its counters and histograms. */
  counts(): Promise<Metric[]>;
  gauges(): Promise<Metric[]>;
  stop(): void;
}

/** What a worker asks of the primary, or tells it. */
export interface PrimaryApi {
  readFile(path: string): Promise<Uint8Array>;
  /** Logs a line about a start or a reload, unless another worker has. */
  announce(level: LogLevel, fields: object, message: string): void;
  reloadAll(cause: ReloadCause): Promise<boolean>;
  metrics(): Promise<string>;
  workerCounts(): WorkerCounts;
  persistedQuery(key: string): string | undefined;
  persistQuery(key: string, query: string): void;
  leaving(): void;
  lastCounts(counts: Metric[]): void;
}
