import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { benchDir } from './install.mjs';

/**
 * Compiles `servers/NAME/server.ts`, and returns the file. Node runs no decorators, and its own stripping of types would
 * add to the memory that is measured. A server finds its packages from `directory`.
 */
export function compiled(name: string, directory = 'node_modules/.cache/servers'): string {
  const outfile = join(benchDir, directory, `${name}.mjs`);
  buildSync({
    entryPoints: [join(benchDir, 'servers', name, 'server.ts')],
    outfile,
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true, useDefineForClassFields: false } },
  });
  return outfile;
}
