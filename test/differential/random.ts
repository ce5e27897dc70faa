/** Seeded choices. Each may depend on the rows that earlier ones left, which fast-check's arbitraries cannot. */
export function createRandom(seed: number) {
  let state = seed >>> 0;
  function below(bound: number): number {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    // Without this mixing, neighbouring seeds would start with the same choices.
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0;
    return Math.floor((mixed / 2 ** 32) * bound);
  }
  return {
    below,
    oneIn: (times: number) => below(times) === 0,
    pick: <const Item>(items: readonly Item[]): Item => items[below(items.length)],
    several: <Item>(most: number, draw: () => Item): Item[] => Array.from({ length: 1 + below(most) }, draw),
  };
}

export type Random = ReturnType<typeof createRandom>;
