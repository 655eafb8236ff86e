const either = new Intl.ListFormat('en-GB', { type: 'disjunction' });

/** `a, b or c`. */
export const listed = (items: readonly string[]): string => either.format(items);

/** Levenshtein's distance, one row at a time. */
function distance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[b.length];
}

/** The candidate that `word` is most likely a typo of: it is within two letters, or has its end left off. */
export function closest(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.toLowerCase();
  const [best] = candidates
    .map((candidate) => ({ candidate, slips: distance(typed, candidate.toLowerCase()) }))
    .filter(({ candidate, slips }) => slips <= 2 || candidate.toLowerCase().startsWith(typed))
    .sort((a, b) => a.slips - b.slips);
  return best?.candidate;
}
