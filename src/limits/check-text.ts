import { Lexer, Source, TokenKind } from 'graphql';
import { exceeded, tooManyAliases } from './breach.js';
import type { Breach } from './breach.js';
import type { RequestLimits } from './request-limits.js';

/** Reads the document token by token, without recursion, to tell whether it is safe to parse. Throws on bad syntax. */
export function checkText(text: string, limits: RequestLimits): Breach | undefined {
  // The lexer reads any number of comments in one step, and keeps them all.
  if (hasMoreLines(text, limits.tokens)) return exceeded('tokens', limits.tokens, 'The document has too many lines.');

  const lexer = new Lexer(new Source(text));
  let nesting = 0;
  let parentheses = 0;
  let aliases = 0;
  let tokens = 0;

  for (let { kind } = lexer.advance(); kind !== TokenKind.EOF; { kind } = lexer.advance()) {
    if (++tokens > limits.tokens) break;
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) nesting++;
    else if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) nesting--;
    else if (kind === TokenKind.PAREN_L) parentheses++;
    else if (kind === TokenKind.PAREN_R) parentheses--;
    else if (kind === TokenKind.COLON && parentheses === 0) aliases++;
    if (nesting > limits.nesting) return exceeded('nesting', limits.nesting, 'The document is nested too deeply.');
  }

  if (tokens <= limits.tokens) return undefined;
  if (aliases > limits.aliases) return tooManyAliases(limits.aliases);
  return exceeded('tokens', limits.tokens, 'The document has too many tokens; send long lists as variables.');
}

function hasMoreLines(text: string, max: number): boolean {
  const lineBreak = /\r\n?|\n/g;
  let lines = 1;
  while (lines <= max && lineBreak.test(text)) lines++;
  return lines > max;
}
