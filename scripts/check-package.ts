// Packs the built package once, and has publint and are-the-types-wrong read the tarball.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'querygate-package-'));
try {
  const packed = execFileSync('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', folder], {
    encoding: 'utf8',
  });
  const tarball = join(folder, packed.trim().split('\n').at(-1) ?? '');
  const checks: [string, ...string[]][] = [
    ['publint', 'run', tarball, '--strict'],
    // Like MikroORM, the package is ES modules only, and every Node that it runs on can `require` those.
    ['attw', tarball, '--ignore-rules', 'cjs-resolves-to-esm', '--no-definitely-typed'],
  ];
  for (const [tool, ...args] of checks) {
    const { status } = spawnSync(process.execPath, [join('node_modules/.bin', tool), ...args], { stdio: 'inherit' });
    if (status !== 0) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
