import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Runs `querygate demo` or `serve` from the build, on a free port. */
export async function startCommand(args: string[], env: Record<string, string>) {
  const child = spawn(process.execPath, ['dist/cli/main.js', ...args, '--port', '0'], {
    env: { ...process.env, ...env },
  });
  const exited = once(child, 'exit');
  let output = '';
  const origin = await new Promise<string>((resolve, reject) => {
    child.stderr.on('data', (chunk) => (output += chunk));
    child.stdout.on('data', (chunk) => {
      output += chunk;
      const ready = /ready at (http:\/\/[^/\s]+)\//.exec(output);
      if (ready) resolve(ready[1]);
    });
    exited.then(() => reject(new Error(`querygate ${args[0]} ended before it was ready:\n${output}`)), reject);
  });
  return {
    origin,
    /** What it printed until it was ready. */
    output,
    async stop() {
      child.kill();
      await exited;
    },
  };
}
