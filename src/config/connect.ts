import pg from 'pg';
import { PINNED, setLocal } from '../sql/run/settings.js';
import { StartupError } from './startup-error.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const CONNECT_TIMEOUT_MS = 10_000;
const EXAMPLE = 'postgres://user:password@localhost:5432/database';

const NETWORK_CAUSES: Record<string, string> = {
  ECONNREFUSED: 'nothing is listening there',
  ECONNRESET: 'the connection was closed',
  ENOENT: 'there is no such socket',
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name could not be looked up',
  EHOSTUNREACH: 'the host is unreachable',
  ENETUNREACH: 'the network is unreachable',
  ETIMEDOUT: 'it did not answer in time',
};

export function databaseUrl(env: Environment, variable: string): string {
  const url = env[variable]?.trim();
  if (!url) throw new StartupError(`Set ${variable} to the URL of your database, such as ${EXAMPLE}.`);
  return checkedUrl(url, variable);
}

export function replicaUrls(env: Environment, variable: string): string[] {
  // A comma before an "@" is part of a password.
  const urls = (env[variable] ?? '').split(/,(?![^/]*@)/).map((url) => url.trim());
  return urls.filter((url) => url !== '').map((url) => checkedUrl(url, `Each entry of ${variable}`));
}

function checkedUrl(url: string, subject: string): string {
  const malformed = new StartupError(
    `${subject} must be a URL such as ${EXAMPLE}, with any special character in the password percent-encoded.`,
  );
  // An unescaped "/", "?" or "#" in a password moves part of it into the host or path, which messages would show.
  const hasStrayAt = /^[^/]*\/\/[^/?#]*(?:\/[^?]*|[^#]*#.*|[^?]*\?[^=]*)@/s.test(url);
  if (!/^postgres(ql)?:\/\//i.test(url) || hasStrayAt) throw malformed;
  try {
    new pg.Client({ connectionString: url });
  } catch (error) {
    const { path } = error as NodeJS.ErrnoException;
    throw path === undefined ? malformed : new StartupError(`${subject} names the file ${path}, which cannot be read.`);
  }
  return url;
}

/** Runs `work` on a connection of its own. */
export async function connected<T>(url: string, variable: string, work: (client: pg.Client) => Promise<T>): Promise<T> {
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: CONNECT_TIMEOUT_MS });
  // A lost connection also fails the statement in flight, which is where it gets reported.
  const connection = { isLost: false };
  client.on('error', () => (connection.isLost = true));
  const failure = (error: unknown): StartupError => {
    const place = client.host.startsWith('/') ? client.host : `${client.host}:${client.port}`;
    return new StartupError(`Cannot use the database at ${place} (${variable}): ${causeOf(error, client)}.`);
  };
  try {
    await client.connect().catch((error: unknown) => Promise.reject(failure(error)));
    return await work(client);
  } catch (error) {
    if (error instanceof StartupError) throw error;
    throw error instanceof pg.DatabaseError || connection.isLost ? failure(error) : error;
  } finally {
    // Without this, a pooler would discard its server connection.
    if (client.getTransactionStatus() !== null) await client.query('rollback').catch(() => undefined);
    await client.end();
  }
}

/** Runs `read` in one read-only snapshot. */
export function inspect<T>(url: string, variable: string, read: (client: pg.Client) => Promise<T>): Promise<T> {
  return connected(url, variable, async (client) => {
    await client.query('begin isolation level repeatable read read only');
    const { sql, values } = setLocal(PINNED);
    await client.query(sql, values);
    return read(client);
  });
}

function causeOf(error: unknown, client: pg.Client): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  if (code === '28P01') return `the password for user "${client.user ?? ''}" was refused`;
  if (/password must be a (non-empty )?string/.test(message)) return 'it asks for a password and the URL has none';
  if (message.includes('timeout expired')) return 'it did not answer in time';
  return NETWORK_CAUSES[code] ?? message.replace(/\s+/g, ' ').replace(/\.$/, '');
}
