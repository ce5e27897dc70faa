import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { holdsBannedWord } from '../../src/plan/write/banned-words.js';

// Each letter with its spellings. They are few, so words overlap and end in each other. The astral ones share halves.
const LETTERS = [
  ['a', 'A', 'ａ', '𝐀'],
  ['b', 'B', 'Ｂ'],
  ['σ', 'ς', 'Σ'],
  ['é', 'E\u0301'],
  ['骗'],
  ['😀'],
  ['😁'],
  ['𠘀'],
];
const letter = fc.constantFrom(...LETTERS.flatMap((spellings, id) => spellings.map((text) => ({ id, text }))));
const spell = (letters: { text: string }[]) => letters.map(({ text }) => text).join('');

test('it finds what a search for each word at each place finds', () => {
  const outcomes = { true: 0, false: 0 };
  const words = fc.array(fc.array(letter, { minLength: 2, maxLength: 5 }), { minLength: 1, maxLength: 12 });
  fc.assert(
    fc.property(words, fc.array(letter, { maxLength: 30, size: 'max' }), (banned, text) => {
      const holds = banned.some((word) => text.some((_, at) => word.every(({ id }, n) => text[at + n]?.id === id)));
      outcomes[`${holds}`]++;
      expect(holdsBannedWord(banned.map(spell), spell(text))).toBe(holds);
    }),
    { seed: 16, numRuns: 3000 },
  );
  expect(Math.min(outcomes.true, outcomes.false)).toBeGreaterThan(500);
});

test.each([
  [['abcd', 'bc'], 'abce', true],
  [['abcx', 'bcd'], 'abcd', true],
  [['straße'], 'STRASSE', true],
  [['strasse'], 'STRAẞE', true],
  [['ガス'], 'ｶﾞｽ', true],
  [['scam'], 'sc\u200Bam\uFE0F', true],
  [["don't"], 'DON’T', true],
  [['don’t'], "don't", true],
  [['don‘t'], 'donʼt', true],
  [['a "b"'], 'a “b”', true],
  [["don't"], 'dont', false],
  [['scam'], 's cam', false],
  [['cafe'], 'cafe\u0301', false],
  [['a.c'], 'abc', false],
  [['scam'], '', false],
])('%j in %j: %s', (words, text, holds) => {
  expect(holdsBannedWord(words, text)).toBe(holds);
});
