import type { Config } from './file/config-shape.js';
import type { Problems } from './file/problems.js';

export const DEFAULT_POOL_SIZE = 10;

export interface PoolShare {
  /** From 0. */
  index: number;
  workers: number;
}

/** Cuts `pool.size` down to one worker's part of it. The first workers get what does not divide evenly. */
export function takePoolShare(config: Config, { index, workers }: PoolShare, problems: Problems): void {
  const given = config.pool?.size;
  const size = given ?? DEFAULT_POOL_SIZE;
  if (size >= workers) {
    config.pool = { ...config.pool, size: Math.ceil((size - index) / workers) };
    return;
  }
  const message =
    `"pool.size" is ${String(size)}${given === undefined ? ' by default' : ''}, which is the total for all ` +
    `${String(workers)} workers, and each needs a connection. Raise it, or lower --workers.`;
  if (given === undefined) problems.addSentence(message);
  else problems.add(['pool', 'size'], message);
}
