/** The losses against the alternative that comes closest. Undefined if there is none. */
export function fewest<Candidate>(
  candidates: readonly Candidate[],
  lossesAgainst: (candidate: Candidate) => string[],
): string[] | undefined {
  let best: string[] | undefined;
  for (const candidate of candidates) {
    const losses = lossesAgainst(candidate);
    if (!best || losses.length < best.length) best = losses;
    if (best.length === 0) break;
  }
  return best;
}
