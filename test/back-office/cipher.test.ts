import { createDecipheriv, hkdfSync } from 'node:crypto';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { createCipher } from '../../src/values/cipher.js';

const key = 'the-key-of-the-stored-values-0123456789';
const other = 'another-key-of-enough-characters-012345';
const TEXT = 'Zoë 王 🗝';
// Format 1 as users have it stored. These two must never change.
const [RANDOM, DETERMINISTIC] = [
  'qg1:8e6bcf55:r:tmteB8cHBFp7dX_yDVViqYBu7cA4uHwkqO-3Tkei6GhZAjT9iIi2dSg',
  'qg1:8e6bcf55:d:Ts8SXmCTsR0ZjRYbAIIT8dCN9aCb-J3AA-gEnscoIuKniN3zrUTJ8Yg',
];

test('stored values open, under the key or as an earlier one, and a lookup still finds them', () => {
  for (const cipher of [createCipher({ key: `${key}\r\n` }), createCipher({ key: other, previousKeys: [key] })])
    expect([RANDOM, DETERMINISTIC].map(cipher.decrypt)).toEqual([TEXT, TEXT]);
  expect(createCipher({ key, lookup: true }).encrypt(TEXT)).toBe(DETERMINISTIC);
});

test('the manual is enough to read one', () => {
  const bytes = Buffer.from(RANDOM.split(':')[3], 'base64url');
  const derived = Buffer.from(hkdfSync('sha256', key, '', 'querygate column 1', 68));
  const prefix = `qg1:${derived.subarray(64).toString('hex')}:r:`;
  const decipher = createDecipheriv('aes-256-gcm', derived.subarray(0, 32), bytes.subarray(0, 12));
  decipher.setAAD(Buffer.from(prefix)).setAuthTag(bytes.subarray(-16));
  expect(decipher.update(bytes.subarray(12, -16), undefined, 'utf8') + decipher.final('utf8')).toBe(TEXT);
});

test('any text comes back, and is stored alike only with lookup', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), fc.boolean(), (text, lookup) => {
      const { encrypt, decrypt } = createCipher({ key, lookup });
      expect(decrypt(encrypt(`\ufeff${text}`))).toBe(`\ufeff${text}`);
      expect(decrypt(encrypt(text))).toBe(text);
      expect(encrypt(text) === encrypt(text)).toBe(lookup);
    }),
    { seed: 16 },
  );
});

test('a text of many megabytes comes back', () => {
  const { encrypt, decrypt } = createCipher({ key });
  expect(decrypt(encrypt('a'.repeat(8_000_000)))).toHaveLength(8_000_000);
});

test('another spelling of the same bytes is damage', () => {
  for (const stored of [`${RANDOM.slice(0, -1)}h`, `${RANDOM}=`, `${RANDOM}\n`, RANDOM.replace('_', '/')])
    expect(() => createCipher({ key }).decrypt(stored)).toThrow(expect.objectContaining({ code: 'DAMAGED_VALUE' }));
});

test('a wrong key, plain text, and any change or cut are errors', () => {
  const { decrypt } = createCipher({ key });
  expect(() => createCipher({ key: other }).decrypt(RANDOM)).toThrow(expect.objectContaining({ code: 'UNKNOWN_KEY' }));
  expect(() => decrypt(TEXT)).toThrow(expect.objectContaining({ code: 'NOT_ENCRYPTED' }));
  for (let index = 0; index < RANDOM.length - 1; index++) {
    expect(() =>
      decrypt(RANDOM.slice(0, index) + (RANDOM[index] === 'd' ? 'e' : 'd') + RANDOM.slice(index + 1)),
    ).toThrow();
    expect(() => decrypt(RANDOM.slice(0, index))).toThrow();
  }
  expect(() => createCipher({ key: 'short' })).toThrow('at least 32');
});
