import type { ChildProcess } from 'node:child_process';
import { Socket } from 'node:net';
import { StartupError } from '../../config/startup-error.js';
import { describeFailure } from '../failure.js';

type Methods<Api> = { [Name in keyof Api]: (...args: never[]) => unknown };

/** Runs a method in the other process. It rejects if the method throws, or if that process is gone. */
export type Call<Api extends Methods<Api>> = <Name extends keyof Api & string>(
  method: Name,
  ...args: Parameters<Api[Name]>
) => Promise<Awaited<ReturnType<Api[Name]>>>;

interface Question {
  id: number;
  method: string;
  args: unknown[];
}

interface Answer {
  id: number;
  value?: unknown;
  error?: { message: string; code: string | undefined };
}

export class ProcessGone extends Error {}

/** Answers the other process with `own`, and returns how to ask it. A socket may be a method's only argument. */
export function openChannel<Theirs extends Methods<Theirs>>(
  other: ChildProcess | NodeJS.Process,
  closed: Promise<unknown>,
  own: object,
): Call<Theirs> {
  const methods = own as Record<string, ((...args: unknown[]) => unknown) | undefined>;
  const waiting = new Map<number, { resolve(value: never): void; reject(error: Error): void }>();
  let lastId = 0;
  let isClosed = false;

  function send(message: Question | Answer, socket?: Socket): void {
    // A failure to send means that the other process has ended, which `closed` reports.
    if (other.connected) other.send?.(message, socket, { keepOpen: true }, () => {});
  }

  async function answer({ id, method, args }: Question, socket: unknown): Promise<void> {
    try {
      send({ id, value: await methods[method]?.(...(socket ? [socket] : args)) });
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      send({ id, error: { message: describeFailure(error, process.env), code } });
    }
  }

  function settle({ id, value, error }: Answer): void {
    if (error) waiting.get(id)?.reject(Object.assign(new StartupError(error.message), { code: error.code }));
    else waiting.get(id)?.resolve(value as never);
    waiting.delete(id);
  }

  (other as NodeJS.EventEmitter).on('message', (message: Question | Answer, socket: unknown) => {
    if ('method' in message) void answer(message, socket);
    else settle(message);
  });
  void closed.then(() => {
    isClosed = true;
    for (const call of waiting.values()) call.reject(new ProcessGone());
    waiting.clear();
  });

  return (method, ...args) =>
    new Promise((resolve, reject) => {
      if (isClosed) throw new ProcessGone();
      const id = ++lastId;
      const [first]: unknown[] = args;
      waiting.set(id, { resolve, reject });
      if (first instanceof Socket) send({ id, method, args: [] }, first);
      else send({ id, method, args });
    });
}
