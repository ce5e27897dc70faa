import { snakeCase, withoutAccents } from '../names.js';

export function wordsOf(name: string): string[] {
  return snakeCase(withoutAccents(name)).match(/[a-z\d]+/g) ?? [];
}

/** `api_key` for `ApiKey` and `API-KEY`. */
export function spelt(name: string): string {
  return wordsOf(name).join('_');
}

/** Good enough to compare names by: it gives one form for `status` and `statuses`, though not an English one for all. */
export function singular(word: string): string {
  if (word === 'people') return 'person';
  // Such as `sms` and `sys`.
  if (word.length <= 3) return word;
  return word
    .replace(/(?<=..)ies$/, 'y')
    .replace(/(?<=ss|us|x|ch|sh)es$/, '')
    .replace(/(?<=.[^su])s$/, '');
}

/** `user_api_key` for `UserApiKeys`. */
export function subjectOf(name: string): string {
  return wordsOf(name).map(singular).join('_');
}

/** A pattern for any of the words, which are given with white space between them. */
export function anyOf(words: string): string {
  return `(?:${words.trim().split(/\s+/).join('|')})`;
}

/** Matches a name that has one of the words. */
export function having(words: string): RegExp {
  return new RegExp(`(?:^|_)${anyOf(words)}\\d*(?:_|$)`);
}

/** Matches a name whose last word is one of them. */
export function endingIn(words: string): RegExp {
  return new RegExp(`(?:^|_)${anyOf(words)}_?\\d*$`);
}

export function exactly(words: string): RegExp {
  return new RegExp(`^${anyOf(words)}$`);
}

/** That one type is scoped by such a column says nothing of another table's column of the same name. */
export function isOwnIdentity(column: string): boolean {
  return /^(id|uuid|code|key|name|slug)$/i.test(column);
}
