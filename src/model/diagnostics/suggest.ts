import { distance } from 'fastest-levenshtein';

/** A hint that names the known word nearest to a misspelt one, if any is near. */
export function didYouMean(word: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.min(word.length - 1, Math.max(2, Math.floor(word.length / 3)));
  for (const candidate of known) {
    const apart = distance(word.toLowerCase(), candidate.toLowerCase());
    if (apart <= limit) [best, limit] = [candidate, apart - 1];
  }
  return best === undefined ? undefined : `did you mean \`${best}\`?`;
}
