import { cleanUp, cleanUpOnSignals, isStopping } from './lib/cleanup.mjs';
import { installPeers } from './lib/install.mjs';
import { readOptions } from './lib/options.ts';
import { endProgress } from './lib/progress.mjs';

cleanUpOnSignals();
try {
  const options = readOptions(process.argv.slice(2));
  if (options.part !== 'policy') installPeers();
  // Imported late, since the parts need what was just installed.
  const { run } = await import(
    `./parts/${options.part}.${['compare', 'writes', 'tenants', 'policy'].includes(options.part) ? 'ts' : 'mjs'}`
  );
  const report = await run(options);
  endProgress();
  console.log(report);
} catch (error) {
  endProgress();
  if (!isStopping()) console.error(`The benchmark failed. ${error.message}`);
  process.exitCode ||= 1;
}
await cleanUp();
