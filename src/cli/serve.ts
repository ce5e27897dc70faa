import { Command, InvalidArgumentError } from 'commander';
import type { RunningServer } from '../server/index.js';
import { configFile, configOption, hostOption, loadConfigured, portOption } from './options.js';
import type { ConfigFlags, ListenFlags } from './options.js';
import { print } from './output.js';
import { stopSignal } from './stop-signal.js';
import { boundHeap } from './heap.js';
import { watchSettled } from './watch-file.js';
import type { RunningWorkers } from './workers/primary.js';
import type { ServeOptions } from './workers/protocol.js';

type ServeFlags = ConfigFlags & ListenFlags & { watch?: boolean; logStatements?: boolean; workers?: number };

const MOST_WORKERS = 256;

export function serveCommand(): Command {
  return new Command('serve')
    .description('serve the lists of a configuration file')
    .addOption(configOption())
    .addOption(portOption())
    .addOption(hostOption())
    .option('--workers <count>', 'serve from this many processes, which share the port and "pool.size"', workerCount)
    .option('--watch', 'reload when the file changes, as SIGHUP does')
    .option('--log-statements', 'log every statement with its time, and without its values')
    .hook('preAction', boundHeap)
    .action(serve);
}

function workerCount(text: string): number {
  const count = /^\s*\d+\s*$/.test(text) ? Number(text) : 0;
  if (count >= 1 && count <= MOST_WORKERS) return count;
  throw new InvalidArgumentError(`Give a whole number from 1 to ${String(MOST_WORKERS)}, such as the number of cores.`);
}

async function serve(flags: ServeFlags): Promise<void> {
  const config = configFile(flags);
  const options = { ...flags, config };
  const starting: Promise<RunningServer & { failed?: Promise<never> }> = flags.workers
    ? startMany(options, flags.workers)
    : start(options);
  // A change during the start is not lost, and a failed start is reported below.
  const reload = (cause: 'signal' | 'watch'): void =>
    void starting.then((server) => server.reload(cause)).catch(() => {});
  process.on('SIGHUP', () => reload('signal'));
  const stopWatching = flags.watch ? watchSettled(config, () => reload('watch')) : undefined;

  const server = await starting;
  const stopped = stopSignal();
  print(`querygate is ready at ${server.url}${server.explorerUrl ? `\nExplorer: ${server.explorerUrl}` : ''}`);
  try {
    await Promise.race([stopped, server.failed ?? stopped]);
  } finally {
    stopWatching?.();
    await server.close();
  }
}

async function startMany(options: ServeOptions, workers: number): Promise<RunningWorkers> {
  const { startWorkers } = await import('./workers/primary.js');
  return startWorkers(options, workers);
}

async function start({ config, port, host, logStatements }: ServeOptions): Promise<RunningServer> {
  const load = async (): ReturnType<typeof loadConfigured> => {
    const loaded = await loadConfigured({ config });
    if (logStatements) loaded.settings.logStatements = true;
    return loaded;
  };
  const [application, { startServer }] = await Promise.all([load(), import('../server/index.js')]);
  return startServer(application, { port, host, load });
}
