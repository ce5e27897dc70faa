import { fork } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import type { Logger } from 'pino';
import { StartupError } from '../../config/startup-error.js';
import { workerFlags } from '../heap.js';
import { openChannel, ProcessGone } from './channel.js';
import type { Call } from './channel.js';
import type { Assignment, Metric, PrimaryApi, WorkerApi } from './protocol.js';
import type { Reading } from './reading.js';

/** What the primary answers alike for every worker. */
export type Services = Omit<PrimaryApi, 'readFile' | 'announce' | 'leaving' | 'lastCounts'>;

const PULSE_MS = 5000;
// Pulses are counted, not timed, so that a machine which was suspended loses no worker.
const MOST_MISSED_PULSES = 12;
/** A worker gives its requests 20 seconds, and its spans and pools 5. */
const STOP_MS = 30_000;

/** One worker, as the primary sees it. */
export class WorkerProcess {
  state: 'starting' | 'serving' | 'leaving' = 'starting';
  /** The last that it reported, which stand for it once it has ended. */
  counts: Metric[] = [];
  readonly call: Call<WorkerApi>;
  /** Resolves to how it ended, such as `SIGKILL` or `exit code 1`. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;
  private missedPulses = 0;

  constructor(
    node: number,
    public reading: Reading,
    services: Services,
    private readonly logger: Logger,
  ) {
    const child = (this.child = fork(new URL('./worker-main.js', import.meta.url), {
      env: { ...process.env, QUERYGATE_NODE_ID: String(node) },
      execArgv: workerFlags(),
      serialization: 'advanced',
    }));
    this.ended = new Promise((resolve) => {
      child.once('close', (code, signal) => resolve(signal ?? `exit code ${String(code)}`));
      child.on('error', (error: NodeJS.ErrnoException) => {
        if (child.pid === undefined) resolve(error.code ?? 'an unknown error');
      });
    });
    const pulse = setInterval(() => this.takePulse(), PULSE_MS);
    void this.ended.then(() => {
      this.state = 'leaving';
      clearInterval(pulse);
    });
    const api: PrimaryApi = {
      ...services,
      readFile: (path) => this.reading.file(path),
      announce: (level, fields, message) => {
        if (this.reading.isNews(JSON.stringify([fields, message]))) logger[level](fields, message);
      },
      leaving: () => void (this.state = 'leaving'),
      lastCounts: (counts) => void (this.counts = counts),
    };
    this.call = openChannel<WorkerApi>(child, this.ended, api);
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get isResponsive(): boolean {
    return this.missedPulses <= 1;
  }

  async start(assignment: Assignment): ReturnType<WorkerApi['start']> {
    try {
      return await this.call('start', assignment);
    } catch (error) {
      if (!(error instanceof ProcessGone)) throw error;
      throw new StartupError(`A worker ended with ${await this.ended} while it was starting.`);
    }
  }

  async refreshCounts(): Promise<void> {
    this.counts = await this.call('counts');
    this.missedPulses = 0;
  }

  async stop(): Promise<void> {
    this.state = 'leaving';
    const deadline = setTimeout(() => this.kill(), STOP_MS);
    this.call('stop').catch(() => {});
    await this.ended;
    clearTimeout(deadline);
  }

  kill(): void {
    this.child.kill('SIGKILL');
  }

  private takePulse(): void {
    // Building a large schema may take long, and nothing waits on this worker yet.
    if (this.state === 'starting') return;
    if (this.missedPulses++ === MOST_MISSED_PULSES) {
      this.logger.error({ pid: this.pid }, 'a worker has not answered for a minute, and is killed');
      this.kill();
    }
    this.refreshCounts().catch(() => {});
  }
}
