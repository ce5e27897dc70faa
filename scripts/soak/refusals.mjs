import { setTimeout as delay } from 'node:timers/promises';
import { startCluster } from '../../test/production/support/cluster.js';
import { OVERSIZED } from '../../test/production/support/oversized.js';
import { serveShop, shopSql } from '../../test/production/support/shop.js';
import { post, printTable, quantile } from './client.mjs';

const ROUNDS = 20;
const PAUSE_MS = 150;
const TARGET_MS = 100;

/** Times the refusal of each oversized request on a fresh server, and returns what fell short. */
export async function timeRefusals() {
  const cluster = await startCluster(shopSql());
  const server = await serveShop(cluster.primary.url);
  const problems = [];
  const rows = [];
  try {
    for (const [name, text, status, message] of OVERSIZED) {
      const times = [];
      for (let round = 0; round < ROUNDS; round++) {
        // The padding makes each document new, so that no verdict comes from the cache.
        const body = Buffer.from(text.replace('"query":"', `"query":"${' '.repeat(round)}`));
        // A refusal comes before its upload ends, and the rest must not run into the next round.
        await delay(PAUSE_MS);
        const startedAt = performance.now();
        const reply = await post(server.url, body);
        times.push(performance.now() - startedAt);
        if (reply.status !== status || !reply.errors[0].message.includes(message))
          problems.push(`${name}: wrong reply`);
      }
      const slowest = Math.max(...times);
      if (slowest > TARGET_MS) problems.push(`${name}: over ${TARGET_MS} ms`);
      rows.push([
        name,
        `${status}, ${message.replaceAll('"', '`')}`,
        quantile(times, 0.5).toFixed(1),
        slowest.toFixed(1),
      ]);
    }
  } finally {
    await server.stop();
    await cluster.stop();
  }
  printTable(['Request', 'Refusal', 'Median, ms', `Slowest of ${ROUNDS}, ms`], rows);
  return problems;
}
