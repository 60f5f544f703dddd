import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 256;

/** " Did you mean 'x'?" for the candidate nearest to a mistyped name, or '' when none is near. */
export function suggest(name: string, candidates: Iterable<string>): string {
  if (name.length > LONGEST_COMPARED) return '';
  let best: string | undefined;
  let longer: string | undefined;
  // Some of the name must be left, or any two short names would be near.
  let bestDistance = Math.min(name.length, Math.max(2, Math.floor(name.length * 0.4)) + 1);
  for (const candidate of candidates) {
    const apart = distance(name.toLowerCase(), candidate.toLowerCase());
    if (apart < bestDistance) [best, bestDistance] = [candidate, apart];
    if (candidate.startsWith(`${name}.`)) longer ??= candidate;
  }
  best ??= longer;
  return best === undefined ? '' : ` Did you mean '${best}'?`;
}
