// An id is 41 bits of milliseconds since 2020, 10 of the node and 12 of a sequence.
const EPOCH_MS = Date.UTC(2020, 0, 1);
const SEQUENCE_SIZE = 4096;
export const MOST_NODE = 1023;

export function nodeIdOf(text: string | undefined): number | undefined {
  const digits = text?.trim() || '0';
  return /^\d+$/.test(digits) && Number(digits) <= MOST_NODE ? Number(digits) : undefined;
}

/** Its ids only grow: while the clock is behind the last one, or a millisecond is used up, it counts on from there. */
export function snowflakes(now: () => number = () => Date.now()): (node: number) => string {
  let last = 0n;
  return (node) => {
    const first = BigInt(now() - EPOCH_MS) * BigInt(SEQUENCE_SIZE);
    last = first > last ? first : last + 1n;
    return String(((last >> 12n) << 22n) | (BigInt(node) << 12n) | (last & 0xfffn));
  };
}

let earliestMs = 0;

/** For a process that takes over a node, in case the clock has been set back since the last id of that node. */
export function startSnowflakesAt(ms: number): void {
  earliestMs = ms;
}

/** One sequence for the process, so that two types on one table cannot draw the same id. */
export const nextSnowflake = snowflakes(() => Math.max(Date.now(), earliestMs));
