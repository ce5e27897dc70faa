import { setFlagsFromString } from 'node:v8';

/** V8's defaults suit a process that has the machine to itself. These keep a loaded server near its live size. */
export function boundHeap(): void {
  const { execPath, execArgv, argv, env } = process;
  const given = [...execArgv, env.NODE_OPTIONS].join(' ').replaceAll('_', '-');

  // Node 24 lets the young generation reach 128 MB, and only a flag at start-up bounds it, so the process replaces
  // itself. A process manager's message channel would not survive that.
  if (!given.includes('--max-semi-space-size') && !process.send && process.platform !== 'win32') {
    process.execve?.(execPath, [execPath, '--max-semi-space-size=16', ...execArgv, ...argv.slice(1)], env);
  }
  // Otherwise the old generation may grow fourfold between collections.
  if (!given.includes('--heap-growing-percent')) setFlagsFromString('--heap-growing-percent=30');
  // Rows that wait for a slow first request make V8 put all later rows in the old generation, where they cost more.
  if (!given.includes('allocation-site-pretenuring')) setFlagsFromString('--no-allocation-site-pretenuring');
}
