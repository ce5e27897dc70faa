// What a server that is written by hand needs for the guarded and rls workloads.
import { jwtVerify } from 'jose';

export const ACCESS = process.env.BENCH_ACCESS ?? 'open';

export type Claims = { account: number; roles: string[] };

/** `querygate serve` remembers a verified token for a minute, so the others do too. */
const REVERIFY_MS = 60_000;
const secret = Buffer.from(process.env.JWT_SECRET ?? '');
const verified = new Map<string, { claims: Claims; until: number }>();

export async function claimsOf(authorization = ''): Promise<Claims> {
  const known = verified.get(authorization);
  if (known && Date.now() < known.until) return known.claims;
  const checks = { algorithms: ['HS256'], requiredClaims: ['exp'] };
  const { payload } = await jwtVerify<Claims>(authorization.replace(/^Bearer /, ''), secret, checks);
  verified.set(authorization, {
    claims: payload,
    until: Math.min((payload.exp ?? 0) * 1000, Date.now() + REVERIFY_MS),
  });
  return payload;
}

/** The same as querygate's mask `bankCard`, for an invoice's number. */
export const maskedFor = ({ roles }: Claims, number: string): string =>
  roles.includes('admin') ? number : `****${number.slice(-4)}`;
