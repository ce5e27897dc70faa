import { createServer } from 'node:net';
import type { Socket } from 'node:net';
import type { WorkerProcess } from './worker-process.js';

/** Longer than a worker may be silent before it is replaced. */
const LONGEST_WAIT_MS = 90_000;

/**
 * Owns the port, and gives its connections to the workers in turn. node:cluster would close the port with the last
 * worker, and leave hanging a connection whose worker died before taking it.
 */
export class Dispatcher {
  readonly server = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
    socket.on('error', () => {}).once('close', () => this.waiting.delete(socket));
    socket.setTimeout(LONGEST_WAIT_MS, () => socket.destroy());
    void this.handOver(socket);
  });
  private readonly waiting = new Set<Socket>();
  private turn = 0;

  constructor(private readonly serving: () => WorkerProcess[]) {}

  /** Hands over the connections that came while there was no worker. */
  resume(): void {
    const sockets = [...this.waiting];
    this.waiting.clear();
    for (const socket of sockets) void this.handOver(socket);
  }

  close(): void {
    this.server.close();
    for (const socket of this.waiting) socket.destroy();
  }

  private async handOver(socket: Socket): Promise<void> {
    const tried = new Set<WorkerProcess>();
    while (!socket.destroyed) {
      const untried = this.serving().filter((worker) => !tried.has(worker));
      const responsive = untried.filter((worker) => worker.isResponsive);
      const choice = responsive.length > 0 ? responsive : untried;
      const worker = choice[this.turn++ % choice.length];
      if (!worker && this.server.listening) {
        this.waiting.add(socket);
        return;
      }
      // This closes only the primary's copy.
      if (!worker || (await worker.call('accept', socket).catch(() => false))) socket.destroy();
      else tried.add(worker);
    }
  }
}
