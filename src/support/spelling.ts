const LONGEST_WORD = 100;

/** Counts the fewest insertions, deletions, changes and adjacent swaps that turn `from` into `to`. */
function editDistance(from: string, to: string): number {
  const rows = [Array.from({ length: to.length + 1 }, (_, column) => column)];
  for (let i = 1; i <= from.length; i++) {
    const row = [i];
    for (let j = 1; j <= to.length; j++) {
      const change = rows[i - 1][j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1);
      row[j] = Math.min(change, rows[i - 1][j] + 1, row[j - 1] + 1);
      const swapped = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      if (swapped) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[from.length][to.length];
}

/**
 * Returns the candidate that `typed` most likely misspells, shortens or extends. Case and leading dashes are
 * ignored.
 */
export function nearest(typed: string, candidates: Iterable<string>): string | undefined {
  const bare = (text: string): string => text.replace(/^-+/, '').toLowerCase();
  const word = bare(typed);
  if (word.length > LONGEST_WORD) return undefined;
  let best: string | undefined;
  let bestDistance = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    const name = bare(candidate);
    const isPrefix = name.startsWith(word) || word.startsWith(name);
    const allowed = isPrefix ? LONGEST_WORD : Math.ceil(name.length / 3);
    if (Math.abs(name.length - word.length) > allowed) continue;
    const distance = editDistance(word, name);
    if (distance <= allowed && distance < bestDistance) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}
