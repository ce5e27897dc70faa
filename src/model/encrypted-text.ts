import { Type } from '@mikro-orm/core';
import { createCipher } from '../values/cipher.js';
import type { Cipher, CipherOptions } from '../values/cipher.js';

type Held = string | null | undefined;

// A method, since MikroORM copies a type's instance, and so that printing its metadata prints no key.
const CIPHER = Symbol('cipher');

/** Undefined for any other custom type, and for none. */
export function cipherOf({ customType }: { readonly customType?: object }): Cipher | undefined {
  return customType && CIPHER in customType ? (customType as { [CIPHER](): Cipher })[CIPHER]() : undefined;
}

/** A MikroORM type for a text column that only the application can read. */
export function encryptedText(options: CipherOptions): Type<Held, Held> {
  const cipher = createCipher(options);

  function isSame(one: string, other: string): boolean {
    try {
      return cipher.decrypt(one) === cipher.decrypt(other);
    } catch {
      return false;
    }
  }

  class EncryptedText extends Type<Held, Held> {
    [CIPHER](): Cipher {
      return cipher;
    }

    override convertToDatabaseValue(text: Held): Held {
      return text == null ? text : cipher.encrypt(text);
    }

    override convertToJSValue(stored: Held): Held {
      return stored == null ? stored : cipher.decrypt(stored);
    }

    /** MikroORM compares stored forms, and would otherwise update every entity that it has loaded. */
    override compareValues(one: Held, other: Held): boolean {
      return one == null || other == null ? one == other : one === other || isSame(one, other);
    }

    override compareAsType(): string {
      return 'string';
    }

    override getColumnType(): string {
      return 'text';
    }
  }

  return new EncryptedText();
}
