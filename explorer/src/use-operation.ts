import { useEffect, useRef, useState } from 'react';
import { failureOf } from '../../src/client/index.js';
import type { Violation } from '../../src/client/index.js';
import { parseJson } from '../../src/client/parse-json.js';

export interface Operation {
  query: string;
  variables?: object;
}

export interface Problem {
  code: string;
  message: string;
  violations: readonly Violation[];
}

interface Reply<Data> {
  data?: Data;
  errors?: { message?: string; extensions?: { code?: string; traceId?: string } }[];
}

interface Answer<Data> {
  data?: Data;
  problem?: Problem;
  milliseconds?: number;
}

/** While `loading`, `data` is still the last answer's, so the page does not jump. */
export interface Outcome<Data> extends Answer<Data> {
  loading: boolean;
  retry: () => void;
}

const QUIET_MS = 250;

/** Runs an operation whenever it changes. Changes in quick succession, as in typing, make one request. */
export function useOperation<Data>(operation: Operation | undefined, token: string): Outcome<Data> {
  const [attempt, setAttempt] = useState(0);
  const [answer, setAnswer] = useState<Answer<Data> & { key?: string }>({});
  const hasRun = useRef(false);
  const body = operation && JSON.stringify(operation);
  const key = JSON.stringify([attempt, token, body]);

  useEffect(() => {
    if (body === undefined) return;
    const controller = new AbortController();
    const run = async (): Promise<void> => {
      const received = await send<Data>(body, token, controller.signal);
      if (!controller.signal.aborted) setAnswer({ ...received, key });
    };
    const timer = setTimeout(() => void run(), hasRun.current ? QUIET_MS : 0);
    hasRun.current = true;
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [body, token, key]);

  const retry = (): void => setAttempt(attempt + 1);
  if (answer.key === key) return { ...answer, loading: false, retry };
  return { data: answer.data, loading: true, retry };
}

async function send<Data>(body: string, token: string, signal: AbortSignal): Promise<Answer<Data>> {
  const started = performance.now();
  const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
  const response = await fetch('/graphql', { method: 'POST', headers, body, signal }).catch(() => undefined);
  if (!response) return { problem: { code: 'NETWORK', message: 'Check that it is still running.', violations: [] } };

  const reply = (await response
    .text()
    .then(parseJson)
    .catch(() => null)) as Reply<Data> | null;
  const milliseconds = performance.now() - started;
  if (reply?.data && !reply.errors) return { data: reply.data, milliseconds };
  const [first] = reply?.errors ?? [];
  const traceId = first?.extensions?.traceId;
  const other = {
    code: first?.extensions?.code ?? '',
    message: (first?.message ?? `It answered HTTP ${response.status}.`) + (traceId ? ` Trace id: ${traceId}` : ''),
  };
  const failure = failureOf(reply);
  return { problem: { ...(failure ?? other), violations: failure?.violations ?? [] }, milliseconds };
}
