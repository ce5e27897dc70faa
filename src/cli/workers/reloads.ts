import type { Logger } from 'pino';
import type { ReloadCause } from '../../server/reloader.js';
import { Reading } from './reading.js';
import type { WorkerProcess } from './worker-process.js';

/** Keeps every serving worker on one reading of the files, through reloads and replacements. */
export class Reloads {
  /** The last that could be served. A new worker starts from it. */
  served = new Reading();
  private lastCause: ReloadCause = 'signal';
  private queue: Promise<unknown> = Promise.resolve();
  private waiting: Promise<boolean> | undefined;
  /** Of a reload that found no worker to try it. */
  private putOff: ReloadCause | undefined;

  constructor(
    private readonly serving: () => WorkerProcess[],
    private readonly logger: Logger,
  ) {}

  /** Resolves to whether the new schema is served. One under way may have read too early, so another follows it. */
  reload(cause: ReloadCause): Promise<boolean> {
    return (this.waiting ??= this.inTurn(() => {
      this.waiting = undefined;
      return this.reloadAll(cause);
    }));
  }

  /** Lets a started worker serve, once it has caught up with any reload since its start. */
  admit(worker: WorkerProcess): Promise<void> {
    return this.inTurn(async () => {
      const isCurrent = worker.reading === this.served || (await load(worker, this.served, this.lastCause));
      if (!isCurrent) this.dismiss(worker);
      if (worker.state !== 'starting') return;
      worker.state = 'serving';
      if (this.putOff) void this.reload(this.putOff);
    });
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(work);
    this.queue = result;
    return result;
  }

  private async reloadAll(cause: ReloadCause): Promise<boolean> {
    const workers = this.serving();
    this.putOff = workers.length === 0 ? cause : undefined;
    const reading = new Reading();
    const loaded = await Promise.all(workers.map((worker) => load(worker, reading, cause)));
    if (!loaded.includes(true)) return false;
    this.served = reading;
    this.lastCause = cause;
    for (const [index, worker] of workers.entries()) if (!loaded[index]) this.dismiss(worker);
    return true;
  }

  /** Left alone, it would serve under rules that the others have dropped. */
  private dismiss(worker: WorkerProcess): void {
    if (worker.state === 'leaving') return;
    this.logger.warn({ pid: worker.pid }, 'a worker could not reload as the others did, and is stopped');
    void worker.stop();
  }
}

function load(worker: WorkerProcess, reading: Reading, cause: ReloadCause): Promise<boolean> {
  worker.reading = reading;
  return worker.call('reload', cause).catch(() => false);
}
