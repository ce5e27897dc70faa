import { failureOf } from '../../../src/client/index.js';
import type { Violation } from '../../../src/client/index.js';
import { parseJsonAsWritten } from '../../../src/client/parse-json.js';

export interface Operation {
  query: string;
  variables?: object;
}

export interface Problem {
  code: string;
  message: string;
  violations: readonly Violation[];
}

export interface Answer<Data> {
  data?: Data;
  problem?: Problem;
  milliseconds?: number;
}

interface Reply<Data> {
  data?: Data;
  errors?: { message?: string; extensions?: { code?: string; traceId?: string } }[];
}

export async function send<Data>(body: string, token: string, signal?: AbortSignal): Promise<Answer<Data>> {
  const started = performance.now();
  const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
  const response = await fetch('/graphql', { method: 'POST', headers, body, signal }).catch(() => undefined);
  if (!response) return { problem: { code: 'NETWORK', message: 'Check that it is still running.', violations: [] } };

  const reply = (await response
    .text()
    .then(parseJsonAsWritten)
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
