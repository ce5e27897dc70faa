import { constants } from 'node:os';

const steps = [];
let stopping;

export const isStopping = () => stopping !== undefined;

/** Registers a step for the end of the run. The last one registered runs first. */
export function atEnd(step) {
  steps.push(step);
}

export function cleanUp() {
  stopping ??= (async () => {
    while (steps.length > 0) {
      try {
        await steps.pop()();
      } catch (error) {
        console.error(`Could not clean up: ${error.message}`);
        process.exitCode ||= 1;
      }
    }
  })();
  return stopping;
}

export function cleanUpOnSignals() {
  // Under npm one Ctrl-C arrives twice, so a second signal only joins the first.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => {
      process.exitCode = 128 + constants.signals[signal];
      void cleanUp().then(() => process.exit());
    });
  }
}
