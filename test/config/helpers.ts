import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from '@jest/globals';
import { loadApplication, StartupError } from '../../src/config/index.js';
import { startServer } from '../../src/server/index.js';
import { CASES_SECRET, pageQuery, post } from '../support/cases.js';
import { createDatabase } from '../support/database.js';

type Env = Record<string, string | undefined>;

export const JWT_SECRET = CASES_SECRET;
export const folder = mkdtempSync(join(tmpdir(), 'querygate-config-'));
export const file = join(folder, 'querygate.yaml');

const cleanUps: (() => unknown)[] = [() => rmSync(folder, { recursive: true })];
afterAll(async () => {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
});

/** Dropped after the file's tests. */
export async function database(sql?: string) {
  const created = await createDatabase(sql);
  cleanUps.push(() => created.drop());
  return created;
}

export async function load(text: string | Uint8Array, env: Env) {
  writeFileSync(file, text);
  const application = await loadApplication(file, env);
  cleanUps.push(() => Promise.all(application.databases.map(({ orm }) => orm.close())));
  return application;
}

/** The lines of the StartupError, without the file's name. */
export async function problems(text: string | Uint8Array, env: Env): Promise<string[]> {
  const outcome = await load(text, env).catch((error) => error);
  if (outcome instanceof StartupError) return outcome.message.replaceAll(`${file}:`, '').split('\n');
  throw outcome instanceof Error ? outcome : new Error('The configuration was accepted.');
}

export async function serve(text: string | Uint8Array, env: Env) {
  const application = await load(text, env);
  const logs: object[] = [];
  const log = (fields: object, message: string) => void logs.push({ ...fields, message });
  const logger = { debug: log, info: log, warn: log, error: log };
  const server = await startServer(application, { port: 0, host: '127.0.0.1', logger });
  cleanUps.push(() => server.close());

  const ask = (query: string, { claims, variables }: { claims?: object; variables?: object } = {}) =>
    post(server.url, query, variables, claims);

  /** Throws the first error, with its code at the start of the message. */
  async function page(list: string, selection: string, request: object = {}, claims?: object): Promise<any> {
    const { data, errors } = await ask(pageQuery(list, selection), { claims, variables: { request } });
    if (errors)
      throw new Error(`${errors[0].extensions.code} in ${list} ${JSON.stringify(request)}: ${errors[0].message}`);
    return data.page;
  }

  const records = async (list: string, selection: string, request?: object, claims?: object): Promise<any[]> =>
    (await page(list, `records { ${selection} }`, request, claims)).records;

  return { application, url: server.url, logs, ask, page, records, stop: server.close };
}

export type Served = Awaited<ReturnType<typeof serve>>;

export const where = (field: string, op: string, value?: unknown) => ({ query: { filters: [{ field, op, value }] } });
