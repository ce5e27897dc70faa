import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const cache = join(root, '.cache');
export const tsc = join(root, 'node_modules/typescript/bin/tsc');

export function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), 'utf8'));
}

/** The files below a folder of the project, as paths from the project's root. */
export function filesIn(folder) {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : [`${folder}/${entry.name}`],
  );
}

/** Runs a preparing step and says whether it succeeded. It writes to stderr: stdout belongs to the user's command. */
export function step(file, args, options = {}) {
  const { status, signal, error } = spawnSync(file, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (error) throw error;
  if (signal) process.kill(process.pid, signal);
  return status === 0;
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}
