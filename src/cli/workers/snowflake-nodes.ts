import { StartupError } from '../../config/startup-error.js';
import { MOST_NODE, nodeIdOf } from '../../values/snowflake.js';

const SAMPLE_MS = 1000;

/** The workers take this node and those after it. */
export function firstNodeOf(text: string | undefined, workers: number): number {
  const node = nodeIdOf(text);
  const most = MOST_NODE - workers + 1;
  if (node !== undefined && node <= most) return node;
  throw new StartupError(
    `With --workers ${String(workers)}, QUERYGATE_NODE_ID must be a whole number from 0 to ${String(most)}, and is ` +
      `${JSON.stringify(text)}. Each worker takes one node from there on, and the last is ${String(MOST_NODE)}.`,
  );
}

/** The time in ms as it would be had the clock never been set back. A dead worker's ids are all from before it. */
export function steadyClock(): () => number {
  let origin = -Infinity;
  const now = (): number => {
    const elapsed = performance.now();
    origin = Math.max(origin, Date.now() - elapsed);
    return Math.ceil(origin + elapsed);
  };
  setInterval(now, SAMPLE_MS).unref();
  now();
  return now;
}
