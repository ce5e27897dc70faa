import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';

// Format 1 is `qg1:<key id>:<r or d>:` and then, in base64url, a 12-byte nonce, the UTF-8 text under AES-256-GCM, and
// its 16-byte tag. The prefix is authenticated with it. `r` has a random nonce. `d` has an HMAC of the text for one,
// so that equal texts have equal stored forms.
const PREFIX = /^qg1:([\da-f]{8}):[rd]:/;
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

export const SHORTEST_KEY = 32;

/** Logs show an error's type and code, never its message, so the code names the cause. */
export class DecryptionError extends Error {
  constructor(
    readonly code: 'NOT_ENCRYPTED' | 'UNKNOWN_KEY' | 'DAMAGED_VALUE',
    message: string,
  ) {
    super(message);
  }
}

export interface CipherOptions {
  /** A random secret of at least 32 characters, such as `openssl rand -base64 32` prints. */
  key: string;
  /** Values that were stored under these can still be read and found. */
  previousKeys?: readonly string[];
  /** Equal texts are then stored alike, which allows EQ and IN. */
  lookup?: boolean;
}

export interface Cipher {
  readonly lookup: boolean;
  /** How every value starts that `encrypt` gives. */
  readonly prefix: string;
  encrypt(text: string): string;
  decrypt(stored: string): string;
  /** With `lookup`: the forms that a text has under each key. */
  formsOf(text: string): string[];
}

interface Key {
  readonly id: string;
  readonly cipher: Buffer;
  readonly nonce: Buffer;
}

/** Spaces and line ends around a secret are no part of it, since files and shells add them. */
function deriveKey(secret: unknown): Key {
  const text = typeof secret === 'string' ? secret.trim() : '';
  if (text.length < SHORTEST_KEY) throw new RangeError(`Expected a key of at least ${SHORTEST_KEY} characters.`);
  const bytes = Buffer.from(hkdfSync('sha256', text, '', 'querygate column 1', 68));
  return { cipher: bytes.subarray(0, 32), nonce: bytes.subarray(32, 64), id: bytes.subarray(64).toString('hex') };
}

/** Whether it has the form of any format, this one or a later. */
export function looksEncrypted(stored: string): boolean {
  return /^qg\d+:[\da-f]{8}:/.test(stored);
}

function open(key: Key, prefix: string, body: string): string | undefined {
  const bytes = Buffer.from(body, 'base64url');
  // Node decodes other spellings too, which a lookup would not find.
  if (bytes.length < NONCE_BYTES + TAG_BYTES || bytes.toString('base64url') !== body) return undefined;
  const decipher = createDecipheriv('aes-256-gcm', key.cipher, bytes.subarray(0, NONCE_BYTES));
  decipher.setAAD(Buffer.from(prefix)).setAuthTag(bytes.subarray(-TAG_BYTES));
  try {
    return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]).toString();
  } catch {
    return undefined;
  }
}

export function createCipher({ key, previousKeys = [], lookup = false }: CipherOptions): Cipher {
  const current = deriveKey(key);
  const keys = [current, ...previousKeys.map(deriveKey)];
  const prefixOf = ({ id }: Key): string => `qg1:${id}:${lookup ? 'd' : 'r'}:`;

  function seal(own: Key, text: string): string {
    if (!text.isWellFormed()) throw new RangeError('Expected valid Unicode.');
    const nonce = lookup
      ? createHmac('sha256', own.nonce).update(text).digest().subarray(0, NONCE_BYTES)
      : randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', own.cipher, nonce).setAAD(Buffer.from(prefixOf(own)));
    const sealed = Buffer.concat([nonce, cipher.update(text, 'utf8'), cipher.final(), cipher.getAuthTag()]);
    return prefixOf(own) + sealed.toString('base64url');
  }

  return {
    lookup,
    prefix: prefixOf(current),
    encrypt: (text) => seal(current, text),
    formsOf: (text) => keys.map((each) => seal(each, text)),
    decrypt(stored) {
      if (!looksEncrypted(stored)) throw new DecryptionError('NOT_ENCRYPTED', 'A stored value is not encrypted.');
      const [prefix = '', id] = PREFIX.exec(stored) ?? [];
      const fitting = keys.filter((each) => each.id === id);
      if (id !== undefined && fitting.length === 0)
        throw new DecryptionError('UNKNOWN_KEY', `A stored value is under the key ${id}, which was not given.`);
      for (const each of fitting) {
        const text = open(each, prefix, stored.slice(prefix.length));
        if (text !== undefined) return text;
      }
      throw new DecryptionError('DAMAGED_VALUE', 'A stored value has been changed, or is of a later format.');
    },
  };
}
