import { render, sendAll } from './load.mjs';
import { cpuMs, familyCpuMs } from './proc.mjs';
import { progress } from './progress.mjs';

const percentile = (sorted, share) => sorted[Math.ceil(sorted.length * share) - 1];

function median(values) {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

async function takeTurn(player, seconds, connections, postgres) {
  const { server, buffers } = player;
  const readCpu = () => [cpuMs(server.pid), familyCpuMs(postgres.pid), cpuMs(process.pid)];
  const before = readCpu();
  const start = performance.now();
  const end = start + seconds * 1000;
  const latencies = await sendAll(server, connections, () =>
    performance.now() < end ? buffers[player.sent++ % buffers.length] : undefined,
  );
  const perSecond = (latencies.length * 1000) / (performance.now() - start);
  const [serverMs, postgresMs, loadMs] = readCpu().map((ms, index) => (ms - before[index]) / latencies.length);
  return { perSecond, p50: percentile(latencies, 0.5), p99: percentile(latencies, 0.99), serverMs, postgresMs, loadMs };
}

function summarize({ server, turns }) {
  const medians = Object.keys(turns[0]).map((key) => [key, median(turns.map((turn) => turn[key]))]);
  const rates = turns.map((turn) => turn.perSecond);
  return { server, ...Object.fromEntries(medians), slowest: Math.min(...rates), fastest: Math.max(...rates) };
}

/** Warms up each `{ server, requests }`, times them in turns, and returns the medians of each. */
export async function takeTurns(label, entries, { warmup, seconds, rounds, connections }, postgres) {
  const players = entries.map(({ server, requests }) => ({
    server,
    buffers: requests.map((request) => render(server, request)),
    sent: 0,
    turns: [],
  }));
  for (const player of players) {
    progress(`${label}: warming up ${player.server.title}`);
    await takeTurn(player, warmup, connections, postgres);
  }
  // Each has sat idle through the others' warm-ups, so the first round is not counted.
  for (const player of players) await takeTurn(player, seconds, connections, postgres);
  for (let round = 0; round < rounds; round++) {
    // Each round starts with another server, so that none always runs first.
    for (let place = 0; place < players.length; place++) {
      const player = players[(round + place) % players.length];
      const turn = await takeTurn(player, seconds, connections, postgres);
      player.turns.push(turn);
      progress(`${label}: round ${round + 1} of ${rounds}, ${player.server.title}, ${Math.round(turn.perSecond)}/s`);
    }
  }
  return players.map(summarize);
}
