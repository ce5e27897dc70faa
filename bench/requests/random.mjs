/** A seeded generator (Lehmer's, modulo 2^31 - 1), so that every run sends the same requests. */
export function createRandom(seed) {
  const MODULUS = 2 ** 31 - 1;
  let state = 123_456_789 + seed;
  const fraction = () => (state = (state * 48_271) % MODULUS) / MODULUS;
  const between = (least, most) => least + fraction() * (most - least);
  const int = (least, most) => Math.floor(between(least, most + 1));
  const some = (items, count) => {
    const left = [...items];
    return Array.from({ length: count }, () => left.splice(int(0, left.length - 1), 1)[0]);
  };
  return {
    between,
    int,
    some,
    pick: (items) => items[int(0, items.length - 1)],
    chance: (share) => fraction() < share,
  };
}
