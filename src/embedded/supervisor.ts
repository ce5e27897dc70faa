import { fork } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { extname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Account } from './account.js';

export interface Command {
  readonly file: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly account: Account | undefined;
}

export interface Outcome {
  readonly code: number | null;
  /** The end of what the command wrote to stderr. */
  readonly output: string;
}

export type Report = { kind: 'started'; pid: number } | ({ kind: 'ended' } & Outcome);

export interface Supervisor {
  /** Runs one command at a time, and resolves when it has ended. */
  run(command: Command, onStart?: (pid: number) => void): Promise<Outcome>;
  /** Ends the running command and removes the scratch folder. */
  stop(): Promise<void>;
}

export function startSupervisor(scratch: string): Supervisor {
  const here = fileURLToPath(import.meta.url);
  const child = fork(fileURLToPath(new URL(`supervisor-process${extname(here)}`, import.meta.url)), [scratch], {
    // Out of the terminal's process group, so that Ctrl-C leaves the order of shutdown to the caller.
    detached: true,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    execArgv: [],
    env: environment(),
  });
  const gone = new Promise<Outcome>((resolve) => {
    const end = (): void => {
      resolve({ code: null, output: 'its supervising process ended' });
    };
    child.on('exit', end).on('error', end);
  });

  return {
    run(command, onStart) {
      const ended = new Promise<Outcome>((resolve) => {
        child.removeAllListeners('message').on('message', (report: Report) => {
          if (report.kind === 'started') onStart?.(report.pid);
          else resolve(report);
        });
        child.send(command);
      });
      return Promise.race([ended, gone]);
    },
    async stop() {
      if (child.connected) child.disconnect();
      await gone;
      await rm(scratch, { recursive: true, force: true });
    },
  };
}

/** The caller's PG* and locale variables would reconfigure the server, and its secrets are not for another account. */
function environment(): NodeJS.ProcessEnv {
  const { PATH, SystemRoot, ComSpec, TZ = 'UTC' } = process.env;
  return { PATH, SystemRoot, ComSpec, TZ, LC_ALL: 'C' };
}
