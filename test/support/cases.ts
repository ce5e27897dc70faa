import { createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';

export interface Case {
  name: string;
  list: string;
  request?: object;
  select?: string;
  claims?: object;
  page?: object;
  error?: object;
  walk?: number[];
}

export const CASES_SECRET = 'a secret that only these tests use';

export function casesFile(name: string): string {
  return readFileSync(new URL(`../cases/${name}`, import.meta.url), 'utf8');
}

export function readCases(name: 'core' | 'reach' | 'access'): Case[] {
  return JSON.parse(casesFile(`${name}.json`));
}

export function signClaims(claims: object, secret = CASES_SECRET): string {
  const payload = { exp: Math.round(Date.now() / 1000) + 3600, ...claims };
  const signed = [{ alg: 'HS256' }, payload]
    .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
    .join('.');
  return `${signed}.${createHmac('sha256', secret).update(signed).digest('base64url')}`;
}

/** The reply as text, in which long numbers keep their digits. */
export async function postForText(url: string, query: string, variables?: object, claims?: object, secret?: string) {
  const headers: Record<string, string> = { 'content-type': 'application/json' };
  if (claims) headers.authorization = `Bearer ${signClaims(claims, secret)}`;
  const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query, variables }) });
  return response.text();
}

export async function post(...request: Parameters<typeof postForText>): Promise<any> {
  return JSON.parse(await postForText(...request));
}

export function pageQuery(list: string, selection: string): string {
  return `query ($request: BasePageRequest) { page: ${list}(request: $request) { ${selection} } }`;
}

/** One field of all pages, by cursor from the first page to the last, and from there back again. */
export async function walkBothWays(askPage: (cursor: object, selection: string) => Promise<any>, field = 'id') {
  const selection = `records { id: ${field} } hasNext hasPrevious startCursor endCursor`;
  const ask = (cursor: object) => askPage(cursor, selection);
  const ids = (pages: any[]) => pages.flatMap((page) => page.records.map((record: any) => record.id));
  const forward = [await ask({})];
  while (forward.at(-1).hasNext && forward.length < 1000) forward.push(await ask({ after: forward.at(-1).endCursor }));
  const backward = forward.slice(-1);
  while (backward[0].hasPrevious && backward.length < 1000)
    backward.unshift(await ask({ before: backward[0].startCursor }));
  return { forward: ids(forward), backward: ids(backward) };
}

/** Sends a case to the GraphQL endpoint at `url`. It passes when `got` equals `want`. */
export async function runCase(url: string, test: Case, secret?: string): Promise<{ got: unknown; want: unknown }> {
  const ask = (request: object | undefined, selection: string) =>
    post(url, pageQuery(test.list, selection), { request }, test.claims, secret);
  if (test.walk) {
    const got = await walkBothWays(async (cursor, selection) => {
      const { data, errors } = await ask({ ...test.request, ...cursor }, selection);
      if (errors) throw new Error(errors[0].message);
      return data.page;
    });
    return { got, want: { forward: test.walk, backward: test.walk } };
  }
  const reply = await ask(test.request, test.select ?? 'records { id } total');
  if (!test.error) return { got: reply.errors ?? reply.data.page, want: test.page };
  const extensions = reply.errors?.[0].extensions;
  const got = extensions ? Object.fromEntries(Object.keys(test.error).map((key) => [key, extensions[key]])) : reply;
  return { got, want: test.error };
}
