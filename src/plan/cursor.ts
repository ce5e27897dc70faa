import { createCipheriv, createHmac, createSecretKey, scryptSync, timingSafeEqual } from 'node:crypto';
import type { KeyObject } from 'node:crypto';
import type { OrderKey } from '../model/entity.js';
import { declaredNullsFirst } from '../model/order-keys.js';
import type { Orm } from './bind-lists.js';

/** A row's values for the keys of an order, as PostgreSQL's text. */
export type Position = readonly (string | null)[];

export interface CursorCodec {
  seal(purpose: string, position: Position): string;
  /** Undefined for a cursor that was changed, or made for another purpose or with another secret. */
  open(purpose: string, cursor: string): Position | undefined;
}

// Format 1, in base64url: a version byte, a 16-byte tag, then the position as padded JSON under AES-256-CTR.
// The tag is an HMAC of the purpose and that JSON, and doubles as the IV, so that one row always has one cursor.
const VERSION = 1;
const TAG_BYTES = 16;
const PADDING_BYTES = 32;

/** What a cursor is tied to. Stored cursors depend on this text, so it uses no run-time id. */
export function purposeOf(listName: string, order: readonly OrderKey[], tenant?: string): string {
  const keys = order.map((key) => [
    [...key.path.relations.map(({ name }) => name), key.path.column.declared.name],
    key.descending,
    declaredNullsFirst(key),
  ]);
  return JSON.stringify(tenant === undefined ? [listName, keys] : [listName, keys, tenant]);
}

function createCursorCodec(secret: string): CursorCodec {
  let keys: { tag: KeyObject; cipher: KeyObject } | undefined;
  function derived(): NonNullable<typeof keys> {
    if (keys) return keys;
    // Slow on purpose, since the secret may be a password. It runs once, for the first cursor.
    const bytes = scryptSync(secret, 'querygate cursor 1', 64);
    return (keys = { tag: createSecretKey(bytes.subarray(0, 32)), cipher: createSecretKey(bytes.subarray(32)) });
  }
  const tagOf = (purpose: string, plain: Buffer): Buffer =>
    createHmac('sha256', derived().tag).update(`${purpose}\n`).update(plain).digest().subarray(0, TAG_BYTES);
  const crypt = (tag: Buffer, data: Buffer): Buffer =>
    createCipheriv('aes-256-ctr', derived().cipher, tag).update(data);

  return {
    seal(purpose, position) {
      const json = JSON.stringify(position);
      const plain = Buffer.alloc(Math.ceil(Buffer.byteLength(json) / PADDING_BYTES) * PADDING_BYTES, ' ');
      plain.write(json);
      const tag = tagOf(purpose, plain);
      return Buffer.concat([Buffer.of(VERSION), tag, crypt(tag, plain)]).toString('base64url');
    },
    open(purpose, cursor) {
      const bytes = Buffer.from(cursor, 'base64url');
      const isWellFormed =
        bytes[0] === VERSION && bytes.length > 1 + TAG_BYTES && bytes.toString('base64url') === cursor;
      if (!isWellFormed) return undefined;
      const tag = bytes.subarray(1, 1 + TAG_BYTES);
      const plain = crypt(tag, bytes.subarray(1 + TAG_BYTES));
      return timingSafeEqual(tag, tagOf(purpose, plain)) ? (JSON.parse(plain.toString()) as Position) : undefined;
    },
  };
}

/** What instances of one application share without being told, and their clients do not have. */
function credentialsOf({ config }: Orm): string {
  const url = URL.parse(config.get('clientUrl'));
  const password: unknown = config.get('password');
  return JSON.stringify([
    config.get('dbName') ?? '',
    config.get('user') ?? decodeURIComponent(url?.username ?? ''),
    typeof password === 'string' ? password : decodeURIComponent(url?.password ?? ''),
  ]);
}

export function cursorCodecFor(secret: string | undefined, [first]: readonly Orm[]): CursorCodec {
  if (secret === '') throw new RangeError('Expected cursorSecret to be some text, received an empty one.');
  return createCursorCodec(secret ?? (first ? credentialsOf(first) : ''));
}
