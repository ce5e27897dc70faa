import { createRemoteJWKSet, customFetch, errors, jwtVerify } from 'jose';
import type { FetchImplementation, JWTPayload, JWTVerifyGetKey, JWTVerifyOptions } from 'jose';
import { describeError } from '../trace/describe-error.js';
import type { TraceLogger } from '../trace/index.js';

export type VerifyToken = (token: string) => Promise<JWTPayload>;

const FRESH_MS = 10 * 60_000;
const KEPT_MS = 24 * 60 * 60_000;
// Anyone can send a token with an unknown key, so that must not cause a fetch each time.
const PAUSE_AFTER_SUCCESS_MS = 30_000;
const PAUSE_AFTER_FAILURE_MS = 5000;

/** The key server has failed, which is logged already. */
export class KeysUnavailable extends Error {}

/** Verifies with the keys at `url`, and with the last good ones while they cannot be fetched. */
export function createJwksVerifier(url: URL, options: JWTVerifyOptions, logger: TraceLogger): VerifyToken {
  // Once it has keys, jose then fetches only when it is told to, and keeps them if that fails.
  const keys = createRemoteJWKSet(url, { cacheMaxAge: Infinity, cooldownDuration: Infinity, [customFetch]: fetchOk });
  let fetchedAt = -Infinity;
  let nextFetchAt = -Infinity;
  let isFailing = false;
  let fetching: Promise<void> | undefined;
  const age = (): number => Date.now() - fetchedAt;

  async function fetchKeys(): Promise<void> {
    try {
      await keys.reload();
      fetchedAt = Date.now();
      isFailing = false;
    } catch (error) {
      isFailing = true;
      const keptUntil = age() < KEPT_MS ? new Date(fetchedAt + KEPT_MS).toISOString() : undefined;
      const fields = { reason: reasonOf(error), keptUntil, error: describeError(error) };
      logger.warn(fields, 'could not load the keys that sign tokens');
    }
    nextFetchAt = Date.now() + (isFailing ? PAUSE_AFTER_FAILURE_MS : PAUSE_AFTER_SUCCESS_MS);
  }

  async function refresh(): Promise<void> {
    if (Date.now() >= nextFetchAt) await (fetching ??= fetchKeys().finally(() => (fetching = undefined)));
  }

  return async (token) => {
    // Called once the token is known to be well formed, so that one that is not causes no fetch.
    const getKey: JWTVerifyGetKey = async (header, input) => {
      if (age() >= FRESH_MS) {
        const refreshed = refresh();
        // A key server that hangs must not hold up requests at each new try.
        if (!isFailing || age() >= KEPT_MS) await refreshed;
      }
      if (age() >= KEPT_MS) throw new KeysUnavailable();
      return keys(header, input);
    };
    try {
      return await verifyWithAny(token, getKey, options);
    } catch (error) {
      const isUnknownKey = error instanceof errors.JWKSNoMatchingKey;
      // Without a `kid`, a new key shows only as a wrong signature.
      if (!isUnknownKey && !(error instanceof errors.JWSSignatureVerificationFailed)) throw error;
      const before = fetchedAt;
      await refresh();
      if (fetchedAt !== before) return verifyWithAny(token, getKey, options);
      throw isUnknownKey && isFailing ? new KeysUnavailable() : error;
    }
  };
}

/** Several keys fit a token that has no `kid`. */
async function verifyWithAny(token: string, getKey: JWTVerifyGetKey, options: JWTVerifyOptions): Promise<JWTPayload> {
  try {
    return (await jwtVerify(token, getKey, options)).payload;
  } catch (error) {
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    for await (const key of error) {
      try {
        return (await jwtVerify(token, key, options)).payload;
      } catch (failure) {
        // jose refuses a key that is too weak with a TypeError.
        if (!(failure instanceof errors.JWSSignatureVerificationFailed || failure instanceof TypeError)) throw failure;
      }
    }
    throw new errors.JWSSignatureVerificationFailed();
  }
}

/** jose's own error leaves the status out. */
const fetchOk: FetchImplementation = async (url, init) => {
  const response = await fetch(url, init);
  if (response.status === 200) return response;
  await response.body?.cancel();
  throw new errors.JOSEError(`HTTP ${response.status}`);
};

/** Holds neither the URL nor the reply, since either may have a secret in it. */
function reasonOf(error: unknown): string {
  if (error instanceof errors.JOSEError) return error.message;
  const { type, code, cause } = describeError(error);
  return cause?.code ?? code ?? type;
}
