import { setFlagsFromString } from 'node:v8';

const SEMI_SPACE = '--max-semi-space-size';
const BOUNDED_SEMI_SPACE = `${SEMI_SPACE}=16`;

const givenFlags = (): string => [...process.execArgv, process.env.NODE_OPTIONS].join(' ').replaceAll('_', '-');

/** Node's flags for a worker, which cannot replace itself. */
export function workerFlags(): string[] {
  return givenFlags().includes(SEMI_SPACE) ? process.execArgv : [BOUNDED_SEMI_SPACE, ...process.execArgv];
}

/** V8's defaults suit a process that has the machine to itself. These keep a loaded server near its live size. */
export function boundHeap(): void {
  const { execPath, execArgv, argv, env } = process;
  const given = givenFlags();

  // Node 24 lets the young generation reach 128 MB, and only a flag at start-up bounds it, so the process replaces
  // itself. A process manager's message channel would not survive that.
  if (!given.includes(SEMI_SPACE) && !process.send && process.platform !== 'win32') {
    process.execve?.(execPath, [execPath, BOUNDED_SEMI_SPACE, ...execArgv, ...argv.slice(1)], env);
  }
  // Otherwise the old generation may grow fourfold between collections.
  if (!given.includes('--heap-growing-percent')) setFlagsFromString('--heap-growing-percent=30');
  // Rows that wait for a slow first request make V8 put all later rows in the old generation, where they cost more.
  if (!given.includes('allocation-site-pretenuring')) setFlagsFromString('--no-allocation-site-pretenuring');
  // Most of the code runs once for a request, so by default it would take thousands of them to be optimised.
  if (!given.includes('--invocation-count-for-turbofan')) setFlagsFromString('--invocation-count-for-turbofan=1000');
}
