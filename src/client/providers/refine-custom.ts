import { ask, connect, dataOf, headersOf, send } from './connection.js';
import type { ConnectionOptions, RequestHeaders } from './connection.js';
import { ProviderError, refusal } from './provider-error.js';
import { isRow, memberOf, plainValue } from './values.js';

export interface CustomParams {
  url: string;
  method: string;
  payload?: unknown;
  query?: unknown;
  headers?: object;
  filters?: readonly unknown[];
  sorters?: readonly unknown[];
  meta?: object;
}

/** Text, or a document from a `gql` tag, which keeps its text. */
function sourceOf(document: unknown): string {
  const text =
    typeof document === 'string' ? document : (document as { loc?: { source: { body: string } } }).loc?.source.body;
  if (text === undefined) throw refusal('BAD_REQUEST', 'This GraphQL document has no text. Pass print(document).');
  return text;
}

/** A GraphQL operation, whose `data` is the result, or else a plain HTTP call. */
export async function custom(options: ConnectionOptions, params: CustomParams, signal?: AbortSignal): Promise<unknown> {
  const { method, payload, query, filters, sorters, meta } = params;
  if (filters?.length || sorters?.length)
    throw refusal('BAD_REQUEST', '"custom" has no list to filter or sort. Use getList, or the variables of a query.');

  const endpoint = new URL(options.url, (globalThis as { location?: { href: string } }).location?.href);
  const target = new URL(params.url, endpoint);
  const isEndpoint = target.href === endpoint.href;
  for (const [name, values] of Object.entries(isRow(query) ? query : {})) {
    for (const value of [plainValue(values)].flat().filter((each) => each != null))
      target.searchParams.append(name, typeof value === 'string' ? value : JSON.stringify(value));
  }
  // The caller's token is for the server alone.
  const own = target.origin === endpoint.origin ? (await connect(options)).headers : undefined;
  const connection = { url: target.href, headers: headersOf(own, params.headers as RequestHeaders), signal };

  const document = memberOf(meta, 'gqlMutation') ?? memberOf(meta, 'gqlQuery');
  if (document != null) {
    const variables = memberOf(meta, 'gqlVariables') ?? memberOf(meta, 'variables') ?? payload;
    return ask(connection, sourceOf(document), variables as object | undefined);
  }
  const takesBody = !/^(get|head)$/i.test(method);
  if (!takesBody && payload != null) throw refusal('BAD_REQUEST', `"${method}" cannot carry a payload. Use "post".`);
  const reply = await send(connection, method.toUpperCase(), takesBody ? payload : undefined);
  if (isEndpoint) return dataOf(options.url, reply);
  if (reply.status < 400) return reply.body;
  const message = memberOf(reply.body, 'message');
  const fallback = `${target.origin}${target.pathname} answered with HTTP ${String(reply.status)}.`;
  throw new ProviderError(typeof message === 'string' ? message : fallback, reply.status);
}
