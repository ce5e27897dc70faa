import { createHash } from 'node:crypto';

export type Random = ReturnType<typeof createRandom>;

/** The same seed gives the same draws. */
export function createRandom(seed: number) {
  let draws = 0;
  const next = () => createHash('sha256').update(`${seed} ${draws++}`).digest().readUInt32BE() / 2 ** 32;
  const chance = (probability: number) => next() < probability;
  const pick = <const T>(values: readonly T[]): T => values[Math.floor(next() * values.length)];
  const shuffle = <T>(values: readonly T[]): T[] =>
    values
      .map((value) => ({ value, place: next() }))
      .sort((one, other) => one.place - other.place)
      .map(({ value }) => value);
  return { chance, pick, shuffle };
}

export const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);
