import { render, sendAll } from './load.mjs';
import { cpuMs, familyCpuMs } from './proc.mjs';
import { progress } from './progress.mjs';
import type { startServer } from './server-process.mjs';
import { median, percentile, roundOrders, sum } from './statistics.ts';

export type Server = Awaited<ReturnType<typeof startServer>>;

export interface Entry {
  server: Server;
  requests: readonly object[];
}

export interface TurnOptions {
  warmup: number;
  seconds: number;
  rounds: number;
  connections: number;
}

export interface Postgres {
  /** Of the postmaster, if it is on this machine. */
  pid: number | undefined;
}

/** CPU time, in the server, in PostgreSQL and in the load generator. */
interface Cpu {
  serverMs: number;
  postgresMs: number;
  loadMs: number;
}

/** Latencies and CPU time for each request are over all turns: one turn is too short for a tail or a clock tick. */
export interface Result extends Cpu {
  server: Server;
  /** Requests a second in each round. */
  rates: number[];
  perSecond: number;
  slowest: number;
  fastest: number;
  p50: number;
  p99: number;
}

export interface Run {
  title: string;
  results: Result[];
}

interface Turn extends Cpu {
  perSecond: number;
  latencies: Float64Array;
}

interface Player {
  server: Server;
  buffers: Buffer[];
  sent: number;
  turns: Turn[];
}

async function takeTurn(player: Player, seconds: number, connections: number, postgres: Postgres): Promise<Turn> {
  const { server, buffers } = player;
  const readCpu = (): Cpu => ({
    serverMs: cpuMs(server.pid),
    postgresMs: familyCpuMs(postgres.pid),
    loadMs: cpuMs(process.pid),
  });
  const before = readCpu();
  // The clock starts with the first request, once there is a connection to send it on.
  let start: number | undefined;
  const latencies = await sendAll(server, connections, () => {
    const now = performance.now();
    return now - (start ??= now) < seconds * 1000 ? buffers[player.sent++ % buffers.length] : undefined;
  });
  const perSecond = (latencies.length * 1000) / (performance.now() - (start ?? NaN));
  const after = readCpu();
  const spent = (key: keyof Cpu): number => after[key] - before[key];
  return {
    perSecond,
    latencies,
    serverMs: spent('serverMs'),
    postgresMs: spent('postgresMs'),
    loadMs: spent('loadMs'),
  };
}

function summarize({ server, turns }: Player): Result {
  const rates = turns.map((turn) => turn.perSecond);
  const latencies = Float64Array.from(turns.flatMap((turn) => [...turn.latencies])).sort();
  const perRequest = (key: keyof Cpu): number => sum(turns.map((turn) => turn[key])) / latencies.length;
  return {
    server,
    rates,
    perSecond: median(rates),
    slowest: Math.min(...rates),
    fastest: Math.max(...rates),
    p50: percentile(latencies, 0.5),
    p99: percentile(latencies, 0.99),
    serverMs: perRequest('serverMs'),
    postgresMs: perRequest('postgresMs'),
    loadMs: perRequest('loadMs'),
  };
}

/** Warms up each entry, and then times them in rounds of one turn each. */
export async function takeTurns(
  label: string,
  entries: readonly Entry[],
  { warmup, seconds, rounds, connections }: TurnOptions,
  postgres: Postgres,
): Promise<Result[]> {
  const players = entries.map(({ server, requests }): Player => ({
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
  for (const [round, order] of roundOrders(players, rounds).entries()) {
    for (const player of order) player.turns.push(await takeTurn(player, seconds, connections, postgres));
    const rates = players.map(({ turns }) => Math.round(turns[round]?.perSecond ?? NaN));
    progress(`${label}: round ${round + 1} of ${rounds}, ${rates.join(' ')}`);
  }
  return players.map(summarize);
}
