import { setTimeout as delay } from 'node:timers/promises';
import { LRUCache } from 'lru-cache/raw';
import { StartupError } from '../../config/startup-error.js';
import type { RunningServer } from '../../server/index.js';
import { listen } from '../../server/listen.js';
import { createLogger } from '../../server/logger.js';
import type { WorkerCounts } from '../../server/siblings.js';
import { describeFailure } from '../failure.js';
import { Dispatcher } from './dispatcher.js';
import type { ServeOptions, WorkerApi } from './protocol.js';
import { Reloads } from './reloads.js';
import { firstNodeOf, steadyClock } from './snowflake-nodes.js';
import { createSummedMetrics } from './summed-metrics.js';
import { WorkerProcess } from './worker-process.js';
import type { Services } from './worker-process.js';

export interface RunningWorkers extends RunningServer {
  /** Rejects when no worker is left and none can be started. */
  failed: Promise<never>;
}

type Started = { worker: WorkerProcess } & Awaited<ReturnType<WorkerApi['start']>>;

const FIRST_PAUSE_MS = 100;
/** A worker that has served for this long is replaced after the first pause again. */
const LONGEST_PAUSE_MS = 30_000;
const PERSISTED_BYTES = 8 * 1024 * 1024;

/** Starts `wanted` workers behind one port, and keeps that many until it is closed. */
export async function startWorkers(options: ServeOptions, wanted: number): Promise<RunningWorkers> {
  const firstNode = firstNodeOf(process.env.QUERYGATE_NODE_ID, wanted);
  const now = steadyClock();
  const logger = createLogger();
  const workers = new Set<WorkerProcess>();
  const serving = (): WorkerProcess[] => [...workers].filter(({ state }) => state === 'serving');
  const workerCounts = (): WorkerCounts => ({ serving: serving().length, wanted });
  const reloads = new Reloads(serving, logger);
  const metrics = createSummedMetrics(workers, workerCounts);
  const persisted = new LRUCache<string, string>({
    maxSize: PERSISTED_BYTES,
    maxEntrySize: PERSISTED_BYTES / 4,
    sizeCalculation: (query) => 200 + 2 * query.length,
  });
  const services: Services = {
    reloadAll: (cause) => reloads.reload(cause),
    metrics: () => metrics.text(),
    workerCounts,
    persistedQuery: (key) => persisted.get(key),
    persistQuery: (key, query) => void persisted.set(key, query),
  };

  const dispatcher = new Dispatcher(serving);
  const address = await listen(dispatcher.server, options.port, options.host);
  dispatcher.server.on('error', ({ code }: NodeJS.ErrnoException) =>
    logger.error({ code }, 'could not accept a connection'),
  );
  // As after a second signal, which ends everything at once.
  process.on('exit', () => workers.forEach((worker) => worker.kill()));
  const isClosed = (): boolean => !dispatcher.server.listening;

  async function start(index: number): Promise<Started> {
    const worker = new WorkerProcess(firstNode + index, reloads.served, services, logger);
    workers.add(worker);
    void worker.ended.then(() => {
      workers.delete(worker);
      metrics.retire(worker);
    });
    try {
      const share = { index, workers: wanted };
      return { worker, ...(await worker.start({ ...options, address, share, idsFromMs: now() })) };
    } catch (error) {
      await worker.stop();
      throw error;
    }
  }

  /** A replacement starts only when the one before has ended, since it takes over its connections and its node. */
  async function keepFilled(index: number, first: WorkerProcess): Promise<void> {
    let worker: WorkerProcess | undefined = first;
    for (let pauseMs = FIRST_PAUSE_MS; ; pauseMs = Math.min(LONGEST_PAUSE_MS, 2 * pauseMs)) {
      if (worker) {
        const since = performance.now();
        await reloads.admit(worker);
        dispatcher.resume();
        const ended = await worker.ended;
        if (isClosed()) return;
        if (performance.now() - since >= LONGEST_PAUSE_MS) pauseMs = FIRST_PAUSE_MS;
        logger.error({ worker: index, pid: worker.pid, ended, pauseMs }, 'a worker ended, and will be replaced');
      }
      await delay(pauseMs);
      if (isClosed()) return;
      worker = await replace(index);
    }
  }

  /** The places whose last start failed. */
  const unfilled = new Set<number>();

  async function replace(index: number): Promise<WorkerProcess | undefined> {
    try {
      const { worker } = await start(index);
      unfilled.delete(index);
      metrics.onReplacement();
      logger.info({ worker: index, pid: worker.pid }, 'a worker was replaced');
      return worker;
    } catch (error) {
      if (isClosed()) return undefined;
      const failure = describeFailure(error, process.env);
      if (unfilled.add(index).size === wanted)
        throw new StartupError(`No worker is left, and a new one cannot start.\n${failure}`);
      logger.error({ worker: index, problems: failure.split('\n') }, 'could not replace a worker, and will try again');
      return undefined;
    }
  }

  async function close(): Promise<void> {
    dispatcher.close();
    await Promise.all([...workers].map((worker) => worker.stop()));
  }

  try {
    // One goes first, so that a wrong file, or a mistyped number, costs one process.
    const first = await start(0);
    const others = await Promise.all(Array.from({ length: wanted - 1 }, (_, index) => start(index + 1)));
    const places = [first, ...others].map(({ worker }, index) => keepFilled(index, worker));
    return {
      url: first.url,
      explorerUrl: first.explorerUrl,
      reload: (cause) => reloads.reload(cause),
      close,
      failed: new Promise((_resolve, reject) => void Promise.all(places).catch(reject)),
    };
  } catch (error) {
    await close();
    throw error;
  }
}
