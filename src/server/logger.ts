import { destination, pino, stdTimeFunctions } from 'pino';
import type { Logger } from 'pino';
import type { TraceLogger } from '../trace/index.js';

export interface ServerLogger extends TraceLogger {
  info?(fields: object, message: string): void;
}

/** JSON lines on stderr, written at once so that none is lost when the process ends. */
export function createLogger(): Logger {
  return pino(
    { base: undefined, timestamp: stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    destination({ fd: 2, sync: true }),
  );
}
