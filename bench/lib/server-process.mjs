import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { atEnd, isStopping } from './cleanup.mjs';
import { benchDir } from './install.mjs';
import { progress } from './progress.mjs';

const START_MS = 90_000;
/** Long enough to write a CPU profile. */
const STOP_MS = 30_000;

/** Starts a contender as a process of its own, and waits until it prints its address. */
export async function startServer(contender, database, options, { title = contender.title, env = {} } = {}) {
  if (isStopping()) throw new Error('The run was stopped.');
  progress(`Starting ${title}`);
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('OTEL_'));
  const child = spawn(process.execPath, contender.args(options), {
    cwd: join(benchDir, '..'),
    env: { ...Object.fromEntries(inherited), DATABASE_URL: database.url, ...contender.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const ended = new Promise((resolve) => child.once('close', resolve));
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  void ended.then(() => process.off('exit', kill));
  const stop = async () => {
    const timer = setTimeout(kill, STOP_MS);
    child.kill('SIGTERM');
    await ended;
    clearTimeout(timer);
  };
  atEnd(stop);

  let output = '';
  const record = (chunk) => (output = (output + chunk).slice(-2000));
  const failure = (what) => new Error(`${title}: ${what}${output && `\nIts last output:\n${output}`}`);
  child.stderr.on('data', record);
  const port = await new Promise((resolve, reject) => {
    setTimeout(() => reject(failure('it did not start in time.')), START_MS).unref();
    child.once('error', reject);
    void ended.then(() => reject(failure('it ended while starting.')));
    child.stdout.on('data', (chunk) => {
      const address = /ready at http:\/\/127\.0\.0\.1:(\d+)\//.exec(record(chunk));
      if (address) resolve(Number(address[1]));
    });
  });
  output = '';
  return { contender, title, port, pid: child.pid, answered: 0, stop, failure };
}
