// The entry point of a worker. It loads little by itself, so that it is soon ready for signals.
import { boundHeap } from '../heap.js';
import { openChannel } from './channel.js';
import type { Metric, PrimaryApi, WorkerApi } from './protocol.js';
import type { WorkerServer } from './worker-server.js';

// A terminal sends these to the primary too, which decides for all.
for (const signal of ['SIGINT', 'SIGHUP']) process.on(signal, () => {});
process.on('SIGTERM', () => void stop());
boundHeap();

let server: WorkerServer | undefined;
let isStopping = false;

const counts = async (): Promise<Metric[]> => (await server?.counts()) ?? [];

const api: WorkerApi = {
  async start(assignment) {
    const { startWorkerServer } = await import('./worker-server.js');
    server = await startWorkerServer(assignment, primary);
    return { url: server.url, explorerUrl: server.explorerUrl };
  },
  accept(socket) {
    if (!server || !socket || isStopping) {
      socket?.destroy();
      return false;
    }
    server.accept(socket);
    return true;
  },
  reload: async (cause) => (await server?.reload(cause)) ?? false,
  counts,
  gauges: async () => (await server?.gauges()) ?? [],
  stop: () => void stop(),
};

const orphaned = new Promise((resolve) => (process.connected ? process.once('disconnect', resolve) : resolve(true)));
const primary = openChannel<PrimaryApi>(process, orphaned, api);
void orphaned.then(stop);

async function stop(): Promise<void> {
  if (isStopping) return;
  isStopping = true;
  primary('leaving').catch(() => {});
  await server?.close();
  await primary('lastCounts', await counts()).catch(() => {});
  process.exit();
}
