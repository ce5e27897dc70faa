import { createRandom } from '../requests/random.mjs';

/** A value with its 95% interval, whose ends are NaN when the sample is too small to give one. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

const RESAMPLES = 4000;
/** The range of five values misses their true median one time in 16, so no 95% interval fits inside it. */
const FEWEST_FOR_INTERVAL = 6;

export const percentile = (sorted: ArrayLike<number>, share: number): number =>
  sorted[Math.ceil(sorted.length * share) - 1] ?? NaN;

export function median(values: readonly number[]): number {
  const sorted = Float64Array.from(values).sort();
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export const geometricMean = (values: readonly number[]): number => Math.exp(sum(values.map(Math.log)) / values.length);

/** One ratio for each round, so that whatever slowed both turns of a round cancels out. */
export const pairedRatios = (rates: readonly number[], baseRates: readonly number[]): number[] =>
  rates.map((rate, round) => rate / (baseRates[round] ?? NaN));

/** The geometric mean of the samples' medians, with a percentile bootstrap that resamples each sample by itself. */
export function estimate(samples: readonly (readonly number[])[]): Estimate {
  const value = geometricMean(samples.map(median));
  if (samples.some(({ length }) => length < FEWEST_FOR_INTERVAL)) return { value, low: NaN, high: NaN };
  const random = createRandom(5);
  const resampled = (sample: readonly number[]): number => median(sample.map(() => random.pick(sample)));
  const values = Float64Array.from({ length: RESAMPLES }, () => geometricMean(samples.map(resampled))).sort();
  return { value, low: percentile(values, 0.025), high: percentile(values, 0.975) };
}

/** The order of each round: a seeded shuffle and then its reverse, so that of any two each goes first as often. */
export function roundOrders<Player>(players: readonly Player[], rounds: number): Player[][] {
  const random = createRandom(6);
  const orders: Player[][] = [];
  while (orders.length < rounds) {
    const order: Player[] = random.some(players, players.length);
    orders.push(order, order.toReversed());
  }
  return orders.slice(0, rounds);
}
