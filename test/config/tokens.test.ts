import { beforeAll, expect, test } from '@jest/globals';
import { SignJWT } from 'jose';
import { database, JWT_SECRET, problems, serve } from './helpers.js';
import type { Served } from './helpers.js';

const config = (skew: number) => `version: 1
auth: { jwt: { secretEnv: JWT_SECRET, clockSkewSeconds: ${skew} } }
types:
  Note: { table: note, fields: { id: , body: { mask: { as: name, exceptRoles: [Junior Manager] } } } }
lists:
  managerPage: { type: Note, roles: [Manager] }
  salesPage: { type: Note, roles: [Sales Manager] }`;
const now = () => Math.floor(Date.now() / 1000);
let env: Record<string, string>;
let server: Served;

beforeAll(async () => {
  env = { JWT_SECRET, DATABASE_URL: (await database('create table note (id int primary key, body text)')).url };
  server = await serve(config(120), env);
});

async function outcome(list: string, claims: object, { url } = server) {
  const token = await new SignJWT({ exp: now() + 600, roles: 'Manager', ...claims })
    .setProtectedHeader({ alg: 'HS256' })
    .sign(new TextEncoder().encode(JWT_SECRET));
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
    body: JSON.stringify({ query: `{ ${list} { total } }` }),
  });
  return ((await response.json()) as any).errors?.[0].extensions.code ?? 'OK';
}

test('the file sets the clock skew', async () => {
  expect(await outcome('managerPage', { nbf: now() + 60, exp: now() - 60 })).toBe('OK');
  expect(await outcome('managerPage', { nbf: now() + 180 })).toBe('UNAUTHENTICATED');
  expect(await outcome('managerPage', { exp: now() - 180 })).toBe('UNAUTHENTICATED');
  expect(await outcome('managerPage', { exp: now() }, await serve(config(0), env))).toBe('UNAUTHENTICATED');
  expect(await problems(config(5000), env)).toEqual([expect.stringMatching(/^2:\d+: .*600/)]);
});

test.each([
  ['reader Manager', 'OK', 'FORBIDDEN'],
  ['Sales Manager', 'FORBIDDEN', 'OK'],
  ['Junior Manager', 'FORBIDDEN', 'FORBIDDEN'],
  [['reader Manager', 'Sales Manager'], 'FORBIDDEN', 'OK'],
])('the roles %j are split only if they are a text that the file does not name', async (roles, ...expected) => {
  expect([await outcome('managerPage', { roles }), await outcome('salesPage', { roles })]).toEqual(expected);
});
