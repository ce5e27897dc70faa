export { tracePlugin } from './trace-plugin.js';
export type { ListReport, OperationReport, StatementReport, TraceLogger, TraceOptions } from './trace-options.js';
