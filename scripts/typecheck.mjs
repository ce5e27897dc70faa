import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { root, run, tsc } from './lib/project.mjs';

for (const project of ['tsconfig.json', 'explorer/tsconfig.json', 'scripts/tsconfig.json']) {
  if (!existsSync(join(root, project))) continue;
  if ((await run(process.execPath, [tsc, '--noEmit', '--project', project])) !== 0) process.exitCode = 1;
}
