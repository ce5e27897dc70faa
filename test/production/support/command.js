// Plain JavaScript over the built package, because the scripts in scripts/soak use it too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../../dist/cli/main.js', import.meta.url));
const KEPT_OUTPUT = 2_000_000;

/** Starts the command under a small heap, with no environment but `env` and what any process needs. */
export function spawnCommand(args, { env, heapMb = 256, ...options } = {}) {
  const { PATH, HOME, TMPDIR, TZ, NODE_COMPILE_CACHE } = process.env;
  const child = spawn(process.execPath, [`--max-old-space-size=${heapMb}`, MAIN, ...args], {
    env: { PATH, HOME, TMPDIR, TZ, NODE_COMPILE_CACHE, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    ...options,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      if (output[name].length < KEPT_OUTPUT) output[name] += text;
    });
  }
  const ended = once(child, 'close').then(([code, signal]) => ({ code: code ?? signal, ...output }));
  return { child, output, ended };
}

export function runCommand(args, options) {
  return spawnCommand(args, options).ended;
}

/** Runs `serve` or `demo` on a free port, and resolves once it has printed its URL. */
export async function startCommand(args, options) {
  const { child, output, ended } = spawnCommand([...args, '--port', '0'], options);
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', function findUrl() {
      const found = /ready at (\S+)\n/.exec(output.stdout)?.[1];
      if (!found) return;
      child.stdout.off('data', findUrl);
      resolve(found);
    });
    ended.then(({ code, stderr }) => reject(new Error(`The command ended with ${code}: ${stderr}`)));
  });

  const get = (path, init) => fetch(new URL(path, url), { redirect: 'manual', ...init });
  return {
    url,
    child,
    output,
    ended,
    get,
    async post(body, headers, signal) {
      const response = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        body: typeof body === 'string' ? body : JSON.stringify(body),
        signal,
      });
      return { status: response.status, ...(await response.json()) };
    },
    /** Throws on a line that is not JSON. */
    logs: () =>
      output.stderr
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
    /** Each sample by its name and labels, as they are printed. */
    async metrics() {
      const samples = (await (await get('/metrics')).text()).matchAll(/^([^#\n].*) (\S+)$/gm);
      return Object.fromEntries([...samples].map(([, name, value]) => [name, Number(value)]));
    },
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return ended;
    },
  };
}
