import { describe, expect, it } from '@jest/globals';
import { estimate, median, pairedRatios, percentile, roundOrders } from '../../bench/lib/statistics.js';
import { createRandom } from '../../bench/requests/random.mjs';

/** Two servers on a machine whose speed varies fourfold between rounds, with a stall in one turn of ten. */
function noisyRatios(random, truth: number, rounds = 20) {
  const speeds = Array.from({ length: rounds }, () => random.between(0.25, 1));
  const rates = (rate) =>
    speeds.map((speed) => rate * speed * random.between(0.9, 1.1) * (random.chance(0.1) ? 0.3 : 1));
  return pairedRatios(rates(1000 * truth), rates(1000));
}

describe("the benchmark's statistics", () => {
  it('takes medians and percentiles in the order of numbers', () => {
    expect([median([100, 9, 20]), median([100, 9, 20, 30])]).toEqual([20, 25]);
    const sorted = Array.from({ length: 200 }, (_, index) => index + 1);
    expect([percentile(sorted, 0.5), percentile(sorted, 0.99)]).toEqual([100, 198]);
  });

  it('gives the geometric mean of the medians, and no interval for fewer than six rounds', () => {
    const { value, low, high } = estimate([
      [1, 2, 50],
      [8, 8, 8, 8, 8, 8],
    ]);
    expect(value).toBeCloseTo(4);
    expect([low, high]).toEqual([NaN, NaN]);
  });

  it.each([[[1.6]], [[1, 4]]])('holds the true ratio of %j in a narrow interval, about 95 times in 100', (truths) => {
    const random = createRandom(1);
    const truth = truths.length === 1 ? 1.6 : 2;
    const estimates = Array.from({ length: 20 }, () => estimate(truths.map((each) => noisyRatios(random, each))));
    expect(estimates.filter(({ low, high }) => low <= truth && truth <= high).length).toBeGreaterThanOrEqual(17);
    expect(median(estimates.map(({ low, high }) => high / low))).toBeLessThan(1.2);
  });

  it('lets each of any two servers go first equally often, in orders that vary', () => {
    const players = ['a', 'b', 'c', 'd'];
    const orders = roundOrders(players, 20);
    expect(orders.map((order) => order.toSorted())).toEqual(Array(20).fill(players));
    expect(new Set(orders.map(String)).size).toBeGreaterThan(6);
    for (const other of players.slice(1)) {
      expect(orders.filter((order) => order.indexOf('a') < order.indexOf(other))).toHaveLength(10);
    }
  });
});
