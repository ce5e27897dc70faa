import { setTimeout as delay } from 'node:timers/promises';
import { AggregatorRegistry, Counter, Gauge, Registry } from 'prom-client';
import type { WorkerCounts } from '../../server/siblings.js';
import type { Metric } from './protocol.js';
import type { WorkerProcess } from './worker-process.js';

/** A worker that is busy for longer is counted as it last was, without its gauges. */
const LONGEST_WAIT_MS = 2000;

export interface SummedMetrics {
  /** In Prometheus's format. */
  text(): Promise<string>;
  /** Keeps what a worker had counted. It must leave `workers` in the same tick. */
  retire(worker: WorkerProcess): void;
  onReplacement(): void;
}

export function createSummedMetrics(workers: ReadonlySet<WorkerProcess>, count: () => WorkerCounts): SummedMetrics {
  const own = new Registry();
  const registers = [own];
  const replacements = new Counter({
    name: 'querygate_worker_replacements_total',
    help: 'Workers that were started in the place of another.',
    registers,
  });
  new Gauge({
    name: 'querygate_workers',
    help: 'Workers that are serving, and that are wanted.',
    labelNames: ['state'],
    registers,
    collect() {
      const { serving, wanted } = count();
      this.set({ state: 'serving' }, serving);
      this.set({ state: 'wanted' }, wanted);
    },
  });
  // The workers' own start times have no sum.
  const start = new Gauge({ name: 'process_start_time_seconds', help: 'Start time of the primary.', registers });
  start.set(Math.round(performance.timeOrigin / 1000));

  let retired = Promise.resolve<Metric[]>([]);

  async function gaugesOf(worker: WorkerProcess): Promise<Metric[]> {
    const asked = Promise.all([worker.call('gauges'), worker.refreshCounts()]).then(([gauges]) => gauges);
    const gauges = await Promise.race([asked.catch(() => []), delay(LONGEST_WAIT_MS, [])]);
    return gauges.filter(({ name }) => !own.getSingleMetric(name));
  }

  return {
    async text() {
      const gauges = await Promise.all([...workers].filter(({ state }) => state !== 'starting').map(gaugesOf));
      const counts = [...workers].map((worker) => worker.counts);
      const rest = await Promise.all([retired, own.getMetricsAsJSON()]);
      return AggregatorRegistry.aggregate([...counts, ...rest, ...gauges]).metrics();
    },
    retire({ counts }) {
      retired = retired.then((before) => AggregatorRegistry.aggregate([before, counts]).getMetricsAsJSON());
    },
    onReplacement: () => replacements.inc(),
  };
}
