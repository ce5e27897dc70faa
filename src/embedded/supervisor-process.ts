// The parent of initdb and postgres, in a session of its own. The channel to its owner closes however the owner
// ends, even by SIGKILL, and that is the cue to stop PostgreSQL and remove the scratch folder.
import { spawn, type ChildProcess } from 'node:child_process';
import { rmSync } from 'node:fs';
import type { Command, Report } from './supervisor.js';

const KEPT_OUTPUT = 4000;
const PATIENCE_MS = 10_000;

const scratch = process.argv[2];
let running: ChildProcess | undefined;
let leaving = false;

function report(message: Report): void {
  // The callback swallows the error of a channel that has just closed.
  if (process.connected) process.send?.(message, () => undefined);
}

function run({ file, args, cwd, account }: Command): void {
  if (leaving) return;
  let output = '';
  const ended = (code: number | null): void => {
    running = undefined;
    report({ kind: 'ended', code, output });
    if (leaving) cleanUp();
  };
  try {
    running = spawn(file, args, { cwd, ...account, stdio: ['ignore', 'ignore', 'pipe'], windowsHide: true });
  } catch (error) {
    output = String(error);
    ended(null);
    return;
  }
  running.stderr?.setEncoding('utf8').on('data', (text: string) => (output = (output + text).slice(-KEPT_OUTPUT)));
  running.on('error', (error) => (output += error.message));
  running.on('close', ended);
  if (running.pid !== undefined) report({ kind: 'started', pid: running.pid });
}

function leave(): void {
  if (leaving) return;
  leaving = true;
  if (!running) cleanUp();
  // To PostgreSQL, SIGINT is a clean shutdown that does not wait for clients, and SIGQUIT an immediate one.
  running.kill('SIGINT');
  setTimeout(() => running?.kill('SIGQUIT'), PATIENCE_MS);
  setTimeout(() => running?.kill('SIGKILL'), 2 * PATIENCE_MS);
  setTimeout(cleanUp, 2 * PATIENCE_MS + 1000);
}

function cleanUp(): never {
  if (scratch) rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  process.exit(0);
}

process.on('message', run);
for (const event of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP']) process.on(event, leave);
if (!process.connected) leave();
