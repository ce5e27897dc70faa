import { Command } from 'commander';
import type { RunningServer } from '../server/index.js';
import { configFile, configOption, hostOption, loadConfigured, portOption } from './options.js';
import type { ConfigFlags, ListenFlags } from './options.js';
import { print } from './output.js';
import { stopSignal } from './stop-signal.js';
import { boundHeap } from './heap.js';
import { watchSettled } from './watch-file.js';

type ServeFlags = ConfigFlags & ListenFlags & { watch?: boolean; logStatements?: boolean };

export function serveCommand(): Command {
  return new Command('serve')
    .description('serve the lists of a configuration file')
    .addOption(configOption())
    .addOption(portOption())
    .addOption(hostOption())
    .option('--watch', 'reload when the file changes, as SIGHUP does')
    .option('--log-statements', 'log every statement with its time, and without its values')
    .hook('preAction', boundHeap)
    .action(serve);
}

async function serve(flags: ServeFlags): Promise<void> {
  const config = configFile(flags);
  const starting = start({ ...flags, config });
  // A change during the start is not lost, and a failed start is reported below.
  const reload = (cause: 'signal' | 'watch'): void =>
    void starting.then((server) => server.reload(cause)).catch(() => {});
  process.on('SIGHUP', () => reload('signal'));
  const stopWatching = flags.watch ? watchSettled(config, () => reload('watch')) : undefined;

  const server = await starting;
  const stopped = stopSignal();
  print(`querygate is ready at ${server.url}${server.explorerUrl ? `\nExplorer: ${server.explorerUrl}` : ''}`);
  await stopped;
  stopWatching?.();
  await server.close();
}

async function start({ config, port, host, logStatements }: ServeFlags): Promise<RunningServer> {
  const load = async (): ReturnType<typeof loadConfigured> => {
    const loaded = await loadConfigured({ config });
    if (logStatements) loaded.settings.logStatements = true;
    return loaded;
  };
  const [application, { startServer }] = await Promise.all([load(), import('../server/index.js')]);
  return startServer(application, { port, host, load });
}
