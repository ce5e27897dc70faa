import { errors, jwtVerify } from 'jose';
import type { JWTPayload, JWTVerifyOptions } from 'jose';
import { LRUCache } from 'lru-cache/raw';
import { StartupError } from '../config/startup-error.js';
import { QueryError } from '../request/query-error.js';
import { describeError } from '../trace/describe-error.js';
import type { TraceLogger } from '../trace/index.js';
import type { AuthSettings, RequestContext } from './application.js';
import { createJwksVerifier, KeysUnavailable } from './signing-keys.js';
import type { VerifyToken } from './signing-keys.js';

export type Identity = Pick<RequestContext, 'caller' | 'authError'>;
export type Authenticate = (authorization: string | undefined) => Identity | Promise<Identity>;

const ANONYMOUS: Identity = { caller: undefined, authError: undefined };
const SECRET_ALGORITHMS = ['HS256', 'HS384', 'HS512'];
const PUBLIC_KEY_ALGORITHMS = [
  ...['RS', 'PS', 'ES'].flatMap((family) => [`${family}256`, `${family}384`, `${family}512`]),
  'EdDSA',
  'Ed25519',
];
const SAFE_SECRET_BYTES = 32;
const DEFAULT_CLOCK_SKEW_SECONDS = 5;
// How long a verified token is trusted without a second look, and so how long it can outlive its key.
const REVERIFY_MS = 60_000;

export function createVerifier(jwt: AuthSettings['jwt'], logger: TraceLogger): VerifyToken {
  const { issuer, audience, clockSkewSeconds: clockTolerance = DEFAULT_CLOCK_SKEW_SECONDS } = jwt;
  return verifierOf(jwt, { issuer, audience, clockTolerance, requiredClaims: ['exp'] }, logger);
}

export function createAuthenticator(
  auth: AuthSettings | undefined,
  logger: TraceLogger,
  verifier?: VerifyToken,
): Authenticate {
  if (!auth) return () => ANONYMOUS;
  const { jwt, rolesClaim = 'roles', knownRoles = [] } = auth;
  const clockTolerance = jwt.clockSkewSeconds ?? DEFAULT_CLOCK_SKEW_SECONDS;
  const verifyToken = verifier ?? createVerifier(jwt, logger);
  const verified = new LRUCache<string, { identity: Identity; until: number }>({
    max: 10_000,
    maxSize: 4_000_000,
    sizeCalculation: (_entry, header) => header.length,
  });

  async function verify(header: string): Promise<Identity> {
    const token = /^bearer +(\S+)$/i.exec(header)?.[1];
    if (!token) return refused('The Authorization header must have the form "Bearer TOKEN".');
    try {
      const claims = await verifyToken(token);
      const identity = { caller: { claims, roles: rolesOf(claims, rolesClaim, knownRoles) }, authError: undefined };
      const expiresAt = ((claims.exp ?? 0) + clockTolerance) * 1000;
      verified.set(header, { identity, until: Math.min(expiresAt, Date.now() + REVERIFY_MS) });
      return identity;
    } catch (error) {
      const problem = problemOf(error);
      if (!problem && !(error instanceof KeysUnavailable)) {
        logger.warn({ error: describeError(error) }, 'could not use the key that signed a token');
      }
      return refused(problem ?? 'The token could not be checked, because the signing keys are not available.');
    }
  }

  return (header) => {
    if (!header) return ANONYMOUS;
    const known = verified.get(header);
    return known && Date.now() < known.until ? known.identity : verify(header);
  };
}

/** Each kind of key verifies only its own algorithms, so a public key can never serve as a secret. */
function verifierOf(
  { secret, jwksUrl }: AuthSettings['jwt'],
  checks: JWTVerifyOptions,
  logger: TraceLogger,
): VerifyToken {
  if (secret && !jwksUrl) {
    const key = new TextEncoder().encode(secret);
    if (key.length < SAFE_SECRET_BYTES) {
      logger.warn({}, `the token secret is shorter than ${SAFE_SECRET_BYTES} bytes, so it may be guessed from a token`);
    }
    const options = { ...checks, algorithms: SECRET_ALGORITHMS };
    return async (token) => (await jwtVerify(token, key, options)).payload;
  }
  if (jwksUrl && !secret) {
    return createJwksVerifier(new URL(jwksUrl), { ...checks, algorithms: PUBLIC_KEY_ALGORITHMS }, logger);
  }
  throw new StartupError('Checking tokens needs either a secret that is not empty or a JWKS URL, and not both.');
}

function refused(message: string): Identity {
  return { caller: undefined, authError: new QueryError('UNAUTHENTICATED', message) };
}

/** What is wrong with the token, or nothing when the fault lies with the key server. */
function problemOf(error: unknown): string | undefined {
  if (error instanceof errors.JWTExpired) return 'The token has expired.';
  if (error instanceof errors.JWTClaimValidationFailed) {
    return `The token's "${error.claim}" claim is ${error.reason === 'missing' ? 'missing' : 'not accepted'}.`;
  }
  if (error instanceof errors.JOSEAlgNotAllowed) return "The token's algorithm is not accepted.";
  if (error instanceof errors.JWSSignatureVerificationFailed) return "The token's signature is not valid.";
  if (error instanceof errors.JWKSNoMatchingKey) return 'The token does not name a known signing key.';
  const malformed = [errors.JWSInvalid, errors.JWTInvalid, errors.JOSENotSupported];
  return malformed.some((type) => error instanceof type) ? 'The token is not a signed JWT.' : undefined;
}

/** `claim` is a claim's name or, failing that, a dotted path such as `realm_access.roles`. */
function rolesOf(claims: JWTPayload, claim: string, knownRoles: readonly string[]): string[] {
  let value: unknown = claims;
  for (const key of Object.hasOwn(claims, claim) ? [claim] : claim.split('.')) {
    value = typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[key] : undefined;
  }
  // A role such as "Sales Manager" must not also grant "Manager".
  if (typeof value === 'string' && !knownRoles.includes(value)) return value.match(/\S+/g) ?? [];
  return [value].flat().filter((role) => typeof role === 'string');
}
