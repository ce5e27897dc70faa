import type { Tracer, TracerProvider } from '@opentelemetry/api';
import type { RequestOutline, StatementKind } from '../plan/events.js';

/** A pino logger fits. */
export interface TraceLogger {
  /** For `logStatements`. Without it those lines go to `warn`. */
  info?(fields: object, message: string): void;
  warn(fields: object, message: string): void;
  error(fields: object, message: string): void;
}

export interface OperationReport {
  durationMs: number;
  /** The distinct error codes of the reply. */
  codes: readonly string[];
  /** The reason or code of each refusal that no list reported, such as a document that does not parse. */
  refusals: readonly string[];
}

export interface ListReport {
  list: string;
  durationMs: number;
  /** `OK`, `CANCELLED` when the caller went away, or an error code. */
  outcome: string;
  /** On a refusal: its reason, or its code if it has none. */
  reject: string | undefined;
  /** Children included. */
  records: number;
  statements: number;
  /** Missing when the list ended before its request was read. */
  request: RequestOutline | undefined;
}

export interface WriteReport extends Pick<ListReport, 'list' | 'durationMs' | 'outcome' | 'reject' | 'statements'> {
  /** The name of the mutation. */
  write: string;
  /** The rows that it changed, children and links included. Its transaction may yet be rolled back. */
  rows: number;
}

export interface StatementReport {
  list: string;
  kind: StatementKind;
  durationMs: number;
  /** Missing when the statement failed or was cancelled. */
  rows: number | undefined;
}

export interface TraceOptions {
  /** Wins over `tracerProvider`. */
  tracer?: Tracer;
  /** By default, the globally registered one. */
  tracerProvider?: TracerProvider;
  /** By default, JSON lines on stderr. */
  logger?: TraceLogger;
  /** A statement that takes this long is logged. 1000 by default. */
  slowStatementMs?: number;
  /** Logs every statement with its time and without its values, for development. */
  logStatements?: boolean;
  /** Whose internal errors are logged and replaced by a trace id: `all` by default, or only querygate's own fields'. */
  maskErrors?: 'all' | 'querygate';
  onOperation?: (report: OperationReport) => void;
  onList?: (report: ListReport) => void;
  onWrite?: (report: WriteReport) => void;
  /** Called for each write once its transaction has committed, which may be long after `onWrite`. */
  onCommit?: (report: Pick<WriteReport, 'list' | 'write' | 'rows'>) => void;
  onStatement?: (report: StatementReport) => void;
}

export type TraceSettings = TraceOptions & Required<Pick<TraceOptions, 'tracer' | 'logger' | 'slowStatementMs'>>;
