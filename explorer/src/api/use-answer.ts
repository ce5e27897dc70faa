import { useEffect, useRef, useState } from 'react';
import { send } from './send.js';
import type { Answer, Operation } from './send.js';

/** While `loading`, `data` is still the last answer's, so the page does not jump. */
export interface Outcome<Data> extends Answer<Data> {
  loading: boolean;
  retry: () => void;
}

const QUIET_MS = 250;

/** Runs an operation whenever it or `revision` changes. Changes in quick succession, as in typing, wait for a pause. */
export function useAnswer<Data>(operation: Operation | undefined, token: string, revision = 0): Outcome<Data> {
  const [attempt, setAttempt] = useState(0);
  const [answer, setAnswer] = useState<Answer<Data> & { key?: string }>({});
  const lastChange = useRef(-Infinity);
  const body = operation && JSON.stringify(operation);
  const key = JSON.stringify([attempt, revision, token, body]);

  useEffect(() => {
    if (body === undefined) return;
    const controller = new AbortController();
    const run = async (): Promise<void> => {
      const received = await send<Data>(body, token, controller.signal);
      if (!controller.signal.aborted) setAnswer({ ...received, key });
    };
    const timer = setTimeout(() => void run(), performance.now() - lastChange.current < QUIET_MS ? QUIET_MS : 0);
    lastChange.current = performance.now();
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [body, token, key]);

  const retry = (): void => setAttempt(attempt + 1);
  if (answer.key === key) return { ...answer, loading: false, retry };
  return { data: answer.data, loading: true, retry };
}
