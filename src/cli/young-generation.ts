const FLAG = '--max-semi-space-size=16';

/**
 * Under load, Node 24 grows the heap's young generation to 128 MB, which is half of a server's memory. Only a flag at
 * start-up bounds it, so the process replaces itself with one that has the flag. A size that the user chose is kept.
 */
export function boundYoungGeneration(): void {
  const { execPath, execArgv, argv, env } = process;
  const isChosen = [...execArgv, env.NODE_OPTIONS ?? ''].some((text) => /max[-_]semi[-_]space[-_]size/.test(text));
  // A process manager's message channel would not survive the replacement.
  if (isChosen || process.send || process.platform === 'win32') return;
  process.execve?.(execPath, [execPath, FLAG, ...execArgv, ...argv.slice(1)], env);
}
