import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { dirname } from 'node:path';

// As in a user's shell: none of this checkout's npm settings, tools or database.
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local)|DATABASE_URL|JEST_)/.test(name),
    ),
  ),
  PATH: process.env
    .PATH!.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
};

export const onNode = (node: string) => ({ ...env, PATH: `${dirname(node)}:${env.PATH}` });

export function runIn(cwd: string, command: string, more: object = {}) {
  const { status, stdout, stderr } = spawnSync(command, {
    shell: true,
    cwd,
    env: { ...onNode(process.execPath), ...more },
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(`${command} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Starts a server, uses it, and stops it as Ctrl-C would. */
export async function whileServing<T>(
  cwd: string,
  command: string,
  childEnv: NodeJS.ProcessEnv,
  use: (url: string) => Promise<T>,
) {
  const child = spawn(command, { shell: true, cwd, env: childEnv, detached: true });
  const closed = once(child, 'close');
  let output = '';
  try {
    const url = await new Promise<string>((resolve, reject) => {
      child.stderr.on('data', (chunk) => (output += chunk));
      child.stdout.on('data', (chunk) => {
        const [found] = /http:\/\/127\S+(?=\s)/.exec((output += chunk)) ?? [];
        if (found) resolve(found);
      });
      void closed.then(() => reject(new Error(`${command} ended early:\n${output}`)));
    });
    return await use(url);
  } finally {
    if (child.exitCode === null) process.kill(-child.pid!, 'SIGINT');
    await closed;
  }
}
