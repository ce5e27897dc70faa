import { groupBy } from '../request/group-by.js';
import { createProbe } from './database-probe.js';
import type { NamedPool } from './pools.js';

export interface Readiness {
  ready: boolean;
  databases: Record<string, Record<string, 'up' | 'down'>>;
}

/** Ready means that each database, and one of the routed ones, has a server that is up. Callers who ask during a check share its result. */
export function createReadinessCheck(pools: readonly NamedPool[]): () => Promise<Readiness> {
  const probes = pools.map(({ pool }) => createProbe(pool));
  let running: Promise<Readiness> | undefined;

  async function check(): Promise<Readiness> {
    const answers = await Promise.all(probes.map((probe) => probe()));
    const databases = Object.create(null) as Readiness['databases'];
    pools.forEach(({ database, server }, index) => {
      (databases[database] ??= {})[server] = answers[index] ? 'up' : 'down';
    });
    // One tenant's outage must not take the server from the others.
    const needs = groupBy(pools.keys(), (index) => (pools[index]?.isRouted ? undefined : pools[index]?.database));
    return { ready: [...needs.values()].every((indexes) => indexes.some((index) => answers[index])), databases };
  }

  return () => (running ??= check().finally(() => (running = undefined)));
}
