import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const benchDir = join(import.meta.dirname, '..');

const readJson = (path) => JSON.parse(readFileSync(join(benchDir, path), 'utf8'));

export const versionOf = (name) => readJson(`node_modules/${name}/package.json`).version;
export const ownVersion = () => readJson('../package.json').version;

function isInstalled() {
  if (!existsSync(join(benchDir, 'node_modules/.package-lock.json'))) return false;
  const installed = readJson('node_modules/.package-lock.json').packages;
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

export function installPeers() {
  if (isInstalled()) return;
  console.error('Installing the servers to compare with...');
  const args = ['ci', '--prefix', '.', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  const { status } = spawnSync('npm', args, {
    cwd: benchDir,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) throw new Error('"npm ci" failed in bench/.');
}
