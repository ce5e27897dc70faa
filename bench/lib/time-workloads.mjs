import { requestsOf, WORKLOADS } from '../requests/workloads.mjs';
import { checkedEntries } from './answers.mjs';
import { takeTurns } from './turns.mjs';

/** Checks every chosen workload before it times any. Returns `{ title, results }` for each, a result for each server. */
export async function timeWorkloads(servers, options, postgres) {
  const checked = [];
  for (const name of options.workloads) {
    const workload = WORKLOADS[name];
    const entries = await checkedEntries(name, servers, requestsOf(workload, options.rows), workload.checks ?? 50);
    checked.push({ name, workload, entries });
  }
  const runs = [];
  for (const { name, workload, entries } of checked) {
    const label = `${name} (${runs.length + 1} of ${checked.length})`;
    // The first warm-up also has to get each server's own code compiled.
    const warmup = options.warmup * (workload.warmups ?? (runs.length === 0 ? 2 : 1));
    runs.push({ title: workload.title, results: await takeTurns(label, entries, { ...options, warmup }, postgres) });
  }
  return runs;
}
