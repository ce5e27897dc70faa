export { tracePlugin } from './trace-plugin.js';
export type {
  ListReport,
  OperationReport,
  StatementReport,
  TraceLogger,
  TraceOptions,
  WriteReport,
} from './trace-options.js';
