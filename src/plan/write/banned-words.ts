import { AhoCorasick } from '@monyone/aho-corasick';
import type { Report } from '../../model/definition-error.js';

const INVISIBLE = /\p{Default_Ignorable_Code_Point}/gu;
const matchers = new WeakMap<readonly string[], AhoCorasick>();

/** Upper case comes last, since it has one sigma and spells ß as SS. A change of case can undo the normal form. */
function fold(text: string): string {
  const folded = text.replace(INVISIBLE, '').normalize('NFKC').toLowerCase().toUpperCase().normalize('NFKC');
  // Phones and word processors curl quotes as they are typed, and NFKC leaves them so.
  return folded.replace(/[‘’‛ʼ]/g, "'").replace(/[“”]/g, '"');
}

/** Such a word would be found in almost any text. */
export function isBlank(word: string): boolean {
  return fold(word).trim() === '';
}

function matcherOf(words: readonly string[]): AhoCorasick {
  let matcher = matchers.get(words);
  if (!matcher) matchers.set(words, (matcher = new AhoCorasick([...new Set(words.map(fold))])));
  return matcher;
}

export function holdsBannedWord(words: readonly string[], text: string): boolean {
  return matcherOf(words).hasKeywordInText(fold(text));
}

/** Also builds the matcher, so that no request waits for it. No message quotes a word. */
export function checkBannedWords(words: unknown, report: Report): void {
  if (!Array.isArray(words) || words.length === 0) {
    report([], 'Expected a list of one or more words.');
    return;
  }
  const wrong = words.findIndex((word) => typeof word !== 'string' || isBlank(word));
  if (wrong === -1) matcherOf(words as string[]);
  else report([wrong], 'Expected a word: text that is not blank.');
}
