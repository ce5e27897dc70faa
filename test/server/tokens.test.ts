import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, afterEach, beforeAll, describe, expect, jest, test } from '@jest/globals';
import { exportJWK, exportSPKI, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { startSmallServer, withSmallServer } from './small-server.js';
import type { SmallServer } from './small-server.js';

const SECRET = 'a secret of more than thirty-two bytes';
const EXPECTED = { issuer: 'https://issuer.example', audience: 'lists' };
const now = () => Math.floor(Date.now() / 1000);
const claims = (more = {}) => ({
  iss: EXPECTED.issuer,
  aud: EXPECTED.audience,
  exp: now() + 3600,
  tenant: 't1',
  ...more,
});
const sign = (payload: any, alg: string, key: any) =>
  new SignJWT(payload)
    .setProtectedHeader({ alg, kid: 'one' })
    .sign(typeof key === 'string' ? new TextEncoder().encode(key) : key);

const [keys, otherKeys] = await Promise.all([generateKeyPair('ES256'), generateKeyPair('ES256')]);
const keySet = JSON.stringify({ keys: [{ ...(await exportJWK(keys.publicKey)), kid: 'one' }] });
const keyServer = createServer((request, response) =>
  response.writeHead(request.url === '/keys' ? 200 : 500).end(keySet),
);
await once(keyServer.listen(0, '127.0.0.1'), 'listening');
const keyOrigin = `http://127.0.0.1:${(keyServer.address() as any).port}`;
afterAll(() => void keyServer.close());
afterEach(() => void jest.restoreAllMocks());

async function ask(server: SmallServer, authorization?: string) {
  const reply = await server.post({ query: '{ caller }' }, authorization === undefined ? {} : { authorization });
  expect(reply.status).toBe(200);
  return reply.errors
    ? `${reply.errors[0].extensions.code}: ${reply.errors[0].message}`
    : JSON.parse(reply.data.caller);
}

describe.each([
  {
    kind: 'a secret',
    jwt: { secret: SECRET },
    good: (payload: object) => sign(payload, 'HS256', SECRET),
    wrongKey: () => sign(claims(), 'HS256', `${SECRET}!`),
    wrongAlgorithm: () => sign(claims(), 'ES256', keys.privateKey),
  },
  {
    kind: 'a JWKS',
    jwt: { jwksUrl: `${keyOrigin}/keys` },
    good: (payload: object) => sign(payload, 'ES256', keys.privateKey),
    wrongKey: () => sign(claims(), 'ES256', otherKeys.privateKey),
    wrongAlgorithm: async () => sign(claims(), 'HS256', await exportSPKI(keys.publicKey)),
  },
])('with $kind', ({ jwt, good, wrongKey, wrongAlgorithm }) => {
  let server: SmallServer;
  beforeAll(async () => void (server = await startSmallServer({ auth: { jwt: { ...jwt, ...EXPECTED } } })));
  afterAll(() => server.close());

  test('a good token gives the caller, and none gives no caller', async () => {
    const payload = claims({ roles: ['admin', 7] });
    expect(await ask(server, `Bearer ${await good(payload)}`)).toEqual({ claims: payload, roles: ['admin'] });
    expect((await ask(server, `bearer  ${await good(claims({ roles: 'not admin' }))}`)).roles).toEqual(['not admin']);
    expect(await ask(server)).toBeNull();
  });

  test.each<[string, () => string | Promise<string>, string]>([
    ['expired', () => good(claims({ exp: now() - 1 })), 'expired'],
    ['without expiry', () => good(claims({ exp: undefined })), '"exp" claim is missing'],
    ['not yet valid', () => good(claims({ nbf: now() + 600 })), '"nbf" claim is not accepted'],
    ['unsigned', () => new UnsecuredJWT(claims()).encode(), 'algorithm'],
    ['wrongly signed', wrongKey, 'signature'],
    ['of the wrong algorithm', wrongAlgorithm, 'algorithm'],
    ['from another issuer', () => good(claims({ iss: 'https://other.example' })), '"iss" claim is not accepted'],
    ['for another audience', () => good(claims({ aud: 'other' })), '"aud" claim is not accepted'],
    ['malformed', () => 'a.b.c', 'not a signed JWT'],
    ['empty', () => '', 'Bearer TOKEN'],
  ])('a token that is %s is refused', async (_name, token, message) => {
    expect(await ask(server, `Bearer ${await token()}`)).toMatch(new RegExp(`^UNAUTHENTICATED: .*${message}`));
  });

  test('a token that passed before is refused once it expires', async () => {
    const header = `Bearer ${await good(claims({ exp: now() + 30 }))}`;
    expect(await ask(server, header)).toHaveProperty('claims');
    jest.useFakeTimers({ now: Date.now() + 31_000, advanceTimers: true, doNotFake: ['nextTick', 'performance'] });
    try {
      expect(await ask(server, header)).toMatch('expired');
    } finally {
      jest.useRealTimers();
    }
  });
});

test('a key server that fails lets nobody in, and is logged', () =>
  withSmallServer({ auth: { jwt: { jwksUrl: `${keyOrigin}/broken` } } }, async (server) => {
    expect(await ask(server, `Bearer ${await sign(claims(), 'ES256', keys.privateKey)}`)).toMatch(
      /^UNAUTHENTICATED.*keys are not available/,
    );
    expect(server.logs[0].message).toMatch('could not load the keys');
  }));

test('a short secret works, with a warning', () =>
  withSmallServer({ auth: { jwt: { secret: 'short' } } }, async (server) => {
    expect(await ask(server, `Bearer ${await sign(claims(), 'HS256', 'short')}`)).toHaveProperty('claims.tenant', 't1');
    expect(server.logs[0].message).toMatch('shorter than 32 bytes');
  }));

test('an empty secret does not start', () =>
  expect(startSmallServer({ auth: { jwt: { secret: '' } } })).rejects.toThrow('not empty'));

test.each([
  ['realm_access.roles', { realm_access: { roles: ['admin'] } }],
  ['https://app.example/roles', { 'https://app.example/roles': ['admin'] }],
])('roles can be in the claim %s', (rolesClaim, more) =>
  withSmallServer({ auth: { jwt: { secret: SECRET }, rolesClaim } }, async (server) => {
    const token = await sign(claims({ roles: ['other'], ...more }), 'HS512', SECRET);
    expect((await ask(server, `Bearer ${token}`)).roles).toEqual(['admin']);
  }),
);

test('without auth the header is ignored', () =>
  withSmallServer({}, async (server) => expect(await ask(server, 'Bearer nonsense')).toBeNull()));
