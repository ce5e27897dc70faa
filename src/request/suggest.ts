import { distance } from 'fastest-levenshtein';

const LONGEST_ECHO = 60;
const MOST_LISTED = 20;

/** Client text as it appears in a message: quoted, escaped and short. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_ECHO ? `${text.slice(0, LONGEST_ECHO)}…` : text);
}

export function listed(names: readonly string[]): string {
  if (names.length === 0) return 'none';
  const hidden = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(', ') + (hidden > 0 ? ` and ${hidden} more` : '');
}

export function closest(name: string, candidates: readonly string[]): string | undefined {
  if (name.length > LONGEST_ECHO * 2) return undefined;
  let best: string | undefined;
  let shortest = Math.floor(name.length * 0.4) + 2;
  for (const candidate of candidates) {
    const steps = distance(name.toLowerCase(), candidate.toLowerCase());
    if (steps < shortest) [best, shortest] = [candidate, steps];
  }
  return best;
}

/** The tail of a message about an unknown name. */
export function alternatives(name: string, allowed: readonly string[]): string {
  const guess = closest(name, allowed);
  return `${guess === undefined ? '' : `Did you mean "${guess}"? `}Allowed: ${listed(allowed)}.`;
}
