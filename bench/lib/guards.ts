import { SignJWT } from 'jose';
import { ask, post } from './answers.mjs';
import type { Server } from './turns.ts';

export const JWT_SECRET = 'a-secret-for-the-benchmark-of-32-bytes';

interface Request {
  /** The account whose token goes with it. */
  caller?: number;
  token?: string;
}

const sign = (account: number, secret: string): Promise<string> =>
  new SignJWT({ account, roles: ['clerk'] })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('1d')
    .sign(Buffer.from(secret));

/** Gives each request that has a `caller` that account's one token. */
export async function withTokens(requests: readonly Request[]): Promise<Request[]> {
  const tokens = new Map<number | undefined, string>();
  for (const { caller } of requests) {
    if (caller !== undefined && !tokens.has(caller)) tokens.set(caller, await sign(caller, JWT_SECRET));
  }
  return requests.map((request) => ({ ...request, token: tokens.get(request.caller) }));
}

/** Equal answers do not show that a server guards anything, least of all when it runs alone. */
export async function checkGuards(server: Server, [request]: readonly Request[], access: string): Promise<void> {
  if (request?.caller === undefined) throw new Error('A guarded request needs a caller.');
  const page: { records: { number: string; account: { id: number } }[] } = await ask(server, request);
  for (const { number, account } of page.records) {
    if (account.id !== request.caller) throw server.failure("it showed another account's invoice.");
    if (access === 'guarded' && !number.startsWith('*')) throw server.failure(`it did not mask ${number}.`);
  }
  for (const token of [undefined, await sign(request.caller, `not ${JWT_SECRET}`)]) {
    const { text } = await post(server, { ...request, token });
    if (text.includes('"issuedAt"')) throw server.failure(`it gave rows for ${token ? 'a forged' : 'no'} token.`);
  }
}
