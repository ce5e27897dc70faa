import { Command } from 'commander';
import { configOption, hostOption, loadConfigured, portOption } from './options.js';
import type { ConfigFlags, ListenFlags } from './options.js';
import { print } from './output.js';
import { stopSignal } from './stop-signal.js';
import { boundHeap } from './heap.js';

export function serveCommand(): Command {
  return new Command('serve')
    .description('serve the lists of a configuration file')
    .addOption(configOption())
    .addOption(portOption())
    .addOption(hostOption())
    .hook('preAction', boundHeap)
    .action(serve);
}

async function serve(flags: ConfigFlags & ListenFlags): Promise<void> {
  const [application, { startServer }] = await Promise.all([loadConfigured(flags), import('../server/index.js')]);
  const server = await startServer(application, { port: flags.port, host: flags.host });
  const stopped = stopSignal();
  print(`querygate is ready at ${server.url}${server.explorerUrl ? `\nExplorer: ${server.explorerUrl}` : ''}`);
  await stopped;
  await server.close();
}
