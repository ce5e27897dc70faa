import { requestsOf, WORKLOADS } from '../requests/workloads.mjs';
import { checkedEntries } from './answers.mjs';
import { checkGuards, withTokens } from './guards.ts';
import type { Options } from './options.ts';
import { takeTurns } from './turns.ts';
import type { Entry, Postgres, Run, Server } from './turns.ts';

/** How a server is set up: for anyone, with a token, a scope and a mask, or with a token and row-level security. */
export type Access = 'open' | 'guarded' | 'rls';

interface Workload {
  title: string;
  access?: Access;
  /** How many answers are compared. */
  checks?: number;
  /** The share of the warm-up that it gets in a server that is warm already. */
  warmupShare?: number;
}

export const workloadOf = (name: string): Workload => WORKLOADS[name as keyof typeof WORKLOADS] as Workload;
export const accessOf = (name: string): Access => workloadOf(name).access ?? 'open';

/** Checks every workload before it times any. A server has a result for those that it does not skip. */
export async function timeWorkloads(servers: readonly Server[], options: Options, postgres: Postgres): Promise<Run[]> {
  const checked: { name: string; entries: Entry[] }[] = [];
  for (const name of options.workloads) {
    const workload = workloadOf(name);
    const able = servers.filter(({ contender }) => !contender.skips?.includes(name));
    if (able.length === 0) continue;
    const requests = await withTokens(requestsOf(workload, options.rows));
    checked.push({ name, entries: await checkedEntries(name, able, requests, workload.checks ?? 50) });
    if (workload.access) for (const server of able) await checkGuards(server, requests, workload.access);
  }
  const runs: Run[] = [];
  const warm = new Set<Server>();
  for (const { name, entries } of checked) {
    const { title, warmupShare = 0.2 } = workloadOf(name);
    const warmup = options.warmup * (entries.every(({ server }) => warm.has(server)) ? warmupShare : 1);
    runs.push({ title, results: await takeTurns(name, entries, { ...options, warmup }, postgres) });
    for (const { server } of entries) warm.add(server);
  }
  return runs;
}
