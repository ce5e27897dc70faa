import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { ServerResponse } from 'node:http';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, jest, test } from '@jest/globals';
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
type Answer = (response: ServerResponse) => unknown;
const giveKeys: Answer = (response) => response.end(keySet);
let answer = giveKeys;
let fetches = 0;
const keyServer = createServer((_request, response) => (fetches++, answer(response)));
const keyLogs = ({ logs }: SmallServer) => logs.filter(({ message }) => message.includes('could not load the keys'));
await once(keyServer.listen(0, '127.0.0.1'), 'listening');
const keyOrigin = `http://127.0.0.1:${(keyServer.address() as any).port}`;
afterAll(() => void keyServer.close());
afterEach(() => void jest.useRealTimers());

/** Moves the date on, and leaves timers as they are. */
function skip(seconds: number) {
  const timers = ['Timeout', 'Interval', 'Immediate'].flatMap((kind) => [`set${kind}`, `clear${kind}`]);
  const doNotFake: any = [...timers, 'nextTick', 'performance', 'hrtime', 'queueMicrotask'];
  jest.useFakeTimers({ now: Date.now() + seconds * 1000, doNotFake });
}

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
    expect((await ask(server, `bearer  ${await good(claims({ roles: ' a  b' }))}`)).roles).toEqual(['a', 'b']);
    expect(await ask(server)).toBeNull();
  });

  test.each<[string, () => string | Promise<string>, string]>([
    ['expired', () => good(claims({ exp: now() - 6 })), 'expired'],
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

  test('a token holds for five seconds on either side of its time, whether or not it passed before', async () => {
    skip(0);
    const header = `Bearer ${await good(claims({ nbf: now() + 6, exp: now() + 30 }))}`;
    expect(await ask(server, header)).toMatch('"nbf"');
    skip(1);
    expect(await ask(server, header)).toHaveProperty('claims');
    skip(33);
    expect(await ask(server, header)).toHaveProperty('claims');
    expect(await ask(server, header.replace('Bearer', 'bearer'))).toHaveProperty('claims');
    skip(1);
    expect(await ask(server, header)).toMatch('expired');
  });
});

describe('the key server', () => {
  const HOUR = 3600;
  const UNAVAILABLE = /^UNAUTHENTICATED.*keys are not available/;
  let server: SmallServer;
  let serial = 0;
  /** Each token is new, so that none is answered from the cache of verified ones. */
  const askWith = async ({ privateKey }: typeof keys, kid?: string, more = {}) => {
    const token = new SignJWT(claims({ jti: String(serial++), ...more }));
    const alg = privateKey.algorithm.name === 'ECDSA' ? 'ES256' : 'RS256';
    return ask(server, `Bearer ${await token.setProtectedHeader({ alg, kid }).sign(privateKey)}`);
  };
  const fail: Answer = (response) => response.writeHead(503).end();
  const publish = async (...pairs: { publicKey: any }[]) => {
    const published = await Promise.all(pairs.map(({ publicKey }) => exportJWK(publicKey)));
    answer = (response) => response.end(JSON.stringify({ keys: published }));
  };

  beforeEach(async () => {
    skip(0);
    [answer, fetches] = [giveKeys, 0];
    server = await startSmallServer({ auth: { jwt: { jwksUrl: `${keyOrigin}/keys` } } });
  });
  afterEach(() => server.close());

  test('that was never up lets nobody in, and is asked once in five seconds', async () => {
    answer = fail;
    for (const reply of await Promise.all([askWith(keys), askWith(keys)])) expect(reply).toMatch(UNAVAILABLE);
    expect(await askWith(keys)).toMatch(UNAVAILABLE);
    expect([fetches, keyLogs(server).length]).toEqual([1, 1]);
    answer = giveKeys;
    skip(5);
    expect(await askWith(keys)).toHaveProperty('claims');
  });

  test('may be down for a day', async () => {
    await askWith(keys, 'one');
    const keptUntil = new Date(Date.now() + 24 * HOUR * 1000).toISOString();
    answer = fail;
    skip(HOUR);
    for (let count = 0; count < 3; count++) expect(await askWith(keys, 'one')).toHaveProperty('claims');
    expect(await askWith(otherKeys, 'two')).toMatch(UNAVAILABLE);
    expect(await askWith(otherKeys, 'one')).toMatch('signature');
    expect(fetches).toBe(2);
    expect(keyLogs(server)).toMatchObject([{ reason: 'HTTP 503', keptUntil }]);

    skip(23 * HOUR - 1);
    const hanging = new Promise<ServerResponse>((resolve) => (answer = resolve));
    expect(await askWith(keys, 'one')).toHaveProperty('claims');
    expect(keyLogs(server)).toHaveLength(1);
    fail(await hanging);
    skip(1);
    expect(await askWith(keys, 'one')).toMatch(UNAVAILABLE);

    answer = giveKeys;
    skip(5);
    expect(await askWith(keys, 'one')).toHaveProperty('claims');
  });

  test('can withdraw a key, which then stops within ten minutes', async () => {
    expect(await askWith(keys)).toHaveProperty('claims');
    await publish(otherKeys);
    skip(600);
    expect(await askWith(keys)).toMatch('signature');
  });

  test.each([undefined, 'two'])('is asked for a new key with the kid %s, once in 30 seconds', async (kid) => {
    await askWith(keys);
    const added = { ...(await exportJWK(otherKeys.publicKey)), kid };
    answer = (response) => response.end(JSON.stringify({ keys: [...JSON.parse(keySet).keys, added] }));
    expect(await askWith(otherKeys, kid)).toMatch(/^UNAUTHENTICATED/);
    skip(30);
    expect(await askWith(otherKeys, kid)).toHaveProperty('claims');
    expect(fetches).toBe(2);
  });

  test('may have several keys that fit a token with no kid', async () => {
    const strong = await generateKeyPair('RS256');
    await publish(keys, otherKeys, generateKeyPairSync('rsa', { modulusLength: 1024 }), strong);
    for (const pair of [keys, otherKeys, strong]) expect(await askWith(pair)).toHaveProperty('claims');
    expect(await askWith(otherKeys, undefined, { exp: now() - 60 })).toMatch('expired');
    expect(await askWith(await generateKeyPair('ES256'))).toMatch('signature is not valid');
  });

  test.each<[string, Answer]>([
    ['HTTP 302', (response) => response.writeHead(302, { location: '/keys' }).end()],
    ['as JSON', (response) => response.end('<html>')],
    ['malformed', (response) => response.end('{}')],
    ['UND_ERR_SOCKET', (response) => response.destroy()],
  ])('that fails is logged with the reason: %s', async (reason, failure) => {
    answer = failure;
    expect(await askWith(keys)).toMatch(UNAVAILABLE);
    expect(keyLogs(server)).toMatchObject([{ reason: expect.stringContaining(reason), keptUntil: undefined }]);
  });
});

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
