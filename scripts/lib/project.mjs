import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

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

/** Runs a command to its end, passing signals on, and returns its exit code. Death by a signal ends this process too. */
export async function run(file, args, options = {}) {
  const child = spawn(file, args, { cwd: root, stdio: 'inherit', ...options });
  const forward = (signal) => child.kill(signal);
  for (const signal of SIGNALS) process.on(signal, forward);
  const [code, endedBy] = await once(child, 'exit');
  for (const signal of SIGNALS) process.off(signal, forward);
  if (endedBy) process.kill(process.pid, endedBy);
  return code ?? 1;
}

/** Runs a preparing step and says whether it succeeded. It writes to stderr: stdout belongs to the user's command. */
export async function step(file, args) {
  return (await run(file, args, { stdio: ['ignore', 2, 2] })) === 0;
}

export function fail(message) {
  console.error(message);
  process.exit(1);
}
