// Packs querygate and querygate-client from the build, and has publint and are-the-types-wrong read each tarball.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pack, packClient } from './client-package.ts';

const folder = mkdtempSync(join(tmpdir(), 'querygate-package-'));
try {
  const checks = [pack('.', folder), packClient(folder)].flatMap((tarball): [string, ...string[]][] => [
    ['publint', 'run', tarball, '--strict'],
    // Like MikroORM, the packages are ES modules only, and every Node that they run on can `require` those.
    ['attw', tarball, '--ignore-rules', 'cjs-resolves-to-esm', '--no-definitely-typed'],
  ]);
  for (const [tool, ...args] of checks) {
    const { status } = spawnSync(process.execPath, [join('node_modules/.bin', tool), ...args], { stdio: 'inherit' });
    if (status !== 0) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
