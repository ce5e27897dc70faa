import { parseJson } from '../parse-json.js';
import { ProviderError, statusOf } from './provider-error.js';
import type { ReplyError } from './provider-error.js';

/** An object, or pairs such as a `Headers`. One whose value is null or undefined is not sent. */
export type RequestHeaders =
  Readonly<Record<string, string | null | undefined>> | Iterable<readonly [string, string]> | undefined;

export interface ConnectionOptions {
  /** The GraphQL endpoint, such as `http://127.0.0.1:4000/graphql`. */
  url: string;
  /** A function is called for each of the provider's calls, so it can give the latest token. */
  headers?: RequestHeaders | (() => RequestHeaders | Promise<RequestHeaders>);
}

/** Where one call goes, and as whom. */
export interface Connection {
  readonly url: string;
  readonly headers: Headers;
  readonly signal?: AbortSignal | undefined;
}

export interface Reply {
  status: number;
  body: unknown;
}

export function headersOf(...layers: RequestHeaders[]): Headers {
  const headers = new Headers({ 'content-type': 'application/json', accept: 'application/json' });
  for (const layer of layers) {
    const pairs = layer && Symbol.iterator in layer ? layer : Object.entries(layer ?? {});
    for (const [name, value] of pairs) if (value != null) headers.set(name, value);
  }
  return headers;
}

export async function connect({ url, headers }: ConnectionOptions, signal?: AbortSignal): Promise<Connection> {
  return { url, headers: headersOf(typeof headers === 'function' ? await headers() : headers), signal };
}

/** The reply's body is its JSON, or else its text. */
export async function send({ url, headers, signal }: Connection, method: string, payload?: unknown): Promise<Reply> {
  const body = JSON.stringify(payload, (_, value: unknown) => (typeof value === 'bigint' ? String(value) : value));
  try {
    const response = await fetch(url, { method, headers, body, signal });
    return { status: response.status, body: jsonOrText(await response.text()) };
  } catch (cause) {
    if (signal?.aborted) throw cause;
    const advice = `Check that it is running, and that its "cors.origins" has this page's origin.`;
    const doubt = /^\{"query":"\s*mutation/.test(body) ? ' The change may have been saved all the same.' : '';
    throw new ProviderError(`No reply from ${url}. ${advice}${doubt}`, 0, { code: 'NETWORK', cause });
  }
}

function jsonOrText(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}

export function dataOf(url: string, { status, body }: Reply): Record<string, unknown> {
  const { data, errors } = (body ?? {}) as { data?: Record<string, unknown> | null; errors?: unknown };
  const graphQLErrors = Array.isArray(errors) ? (errors as ReplyError[]) : [];
  const [first] = graphQLErrors;
  if (first) {
    const code = first.extensions?.code as string | undefined;
    throw new ProviderError(first.message, statusOf(code) ?? (status >= 400 ? status : 500), { code, graphQLErrors });
  }
  if (data && status < 400) return data;
  const message = `${url} answered with HTTP ${String(status)} and no GraphQL reply. Is it the right "url"?`;
  throw new ProviderError(message, status >= 400 ? status : 502);
}

export async function ask(connection: Connection, query: string, variables?: object): Promise<Record<string, unknown>> {
  return dataOf(connection.url, await send(connection, 'POST', { query, variables }));
}
