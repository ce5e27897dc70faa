import { constants } from 'node:os';

// Under `npm start` one Ctrl-C arrives twice: from the terminal, and passed on by npm.
const ECHO_MS = 1000;

/** Resolves at the first SIGTERM or SIGINT. A later one ends the process at once. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    let firstAt: number | undefined;
    for (const signal of ['SIGTERM', 'SIGINT'] as const) {
      process.on(signal, () => {
        firstAt ??= performance.now();
        if (performance.now() - firstAt > ECHO_MS) process.exit(128 + constants.signals[signal]);
        resolve();
      });
    }
  });
}
