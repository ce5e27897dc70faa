import { buildSchema } from 'graphql';
import { startServer } from '../../src/server/index.js';
import type { Application, RequestContext } from '../../src/server/index.js';

/** The HTTP server over a schema that needs no database. `wait` answers when the test calls the entry in `waiting`. */
export async function startSmallServer(settings: Application['settings'] = {}, host = '127.0.0.1') {
  const schema = buildSchema(`
    input Filter { name: String }
    type Query { echo(text: String, filter: Filter): String, caller: String, wait: String }`);
  const waiting: { signal: AbortSignal; finish(text: string): void }[] = [];
  const fields = schema.getQueryType()!.getFields();
  fields.echo!.resolve = (_root, { text }) => text;
  fields.wait!.resolve = (_root, _args, { signal }: RequestContext) =>
    new Promise((finish) => waiting.push({ signal, finish }));
  fields.caller!.resolve = (_root, _args, { caller, authError }: RequestContext) => {
    if (authError) throw authError;
    return JSON.stringify(caller ?? null);
  };

  const logs: any[] = [];
  const log = (fields: object, message: string) => void logs.push({ message, ...fields });
  const example = { document: 'query Greeting($text: String) { echo(text: $text) }', variables: { text: '合同' } };
  const server = await startServer(
    { schema, databases: [], settings, example },
    { port: 0, host, logger: { warn: log, error: log } },
  );
  const url = server.url.replace('0.0.0.0', '127.0.0.1');

  async function post(body: object | string, headers: Record<string, string> = {}, signal?: AbortSignal) {
    const response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...headers },
      body: typeof body === 'string' || Buffer.isBuffer(body) ? (body as any) : JSON.stringify(body),
      signal,
    });
    return { status: response.status, ...((await response.json()) as any) };
  }
  const get = (path: string, init?: RequestInit) => fetch(new URL(path, url), { redirect: 'manual', ...init });
  return { ...server, url, post, get, logs, waiting };
}

export type SmallServer = Awaited<ReturnType<typeof startSmallServer>>;

export async function withSmallServer(
  settings: Application['settings'],
  use: (server: SmallServer) => Promise<void>,
  host?: string,
) {
  const server = await startSmallServer(settings, host);
  try {
    await use(server);
  } finally {
    await server.close();
  }
}
