/** Huffman's algorithm on runs of equal weights, so that it needs no memory for each term. */

import { MAX_CODE_BITS } from '../tapes/term-code.js';

/** A group of terms that all occur `frequency` times. */
export interface FrequencyRun {
  readonly frequency: number;
  terms: number;
}

/** A group of Huffman trees with the same weight and shape. */
interface Forest {
  readonly weight: number;
  trees: number;
  readonly leavesByDepth: readonly number[];
}

/**
 * Returns the number of codewords of each length. `runs` must be in descending order of frequency, and the
 * first runs get the shortest codewords.
 */
export function countsByLength(runs: readonly FrequencyRun[]): number[] {
  // Treating the rarest terms as less rare makes the tree shallower.
  for (let floor = 1; ; floor *= 2) {
    const counts = leavesByDepth(runs, floor);
    if (counts.length <= MAX_CODE_BITS + 1)
      return Array.from({ length: MAX_CODE_BITS + 1 }, (_, i) => counts[i] ?? 0);
  }
}

function leavesByDepth(runs: readonly FrequencyRun[], floor: number): readonly number[] {
  let trees = runs.reduce((total, { terms }) => total + terms, 0);
  if (trees < 2) return [0, trees];
  const leaves = runs.map(
    ({ frequency, terms }): Forest => ({
      weight: Math.max(frequency, floor),
      trees: terms,
      leavesByDepth: [1],
    }),
  );
  // Joined trees are made in order of weight, so the lightest tree is at the end of one list or the start of the other.
  const joined: Forest[] = [];
  let first = 0;
  const lightest = (): Forest => {
    if (leaves.at(-1)?.trees === 0) leaves.pop();
    if (joined[first]?.trees === 0) first++;
    const leaf = leaves.at(-1);
    return leaf && (first === joined.length || leaf.weight <= joined[first].weight) ? leaf : joined[first];
  };
  while (trees > 1) {
    const left = lightest();
    const pairs = Math.max(1, Math.floor(left.trees / 2));
    left.trees -= pairs;
    const right = lightest();
    right.trees -= pairs;
    const depths = Math.max(left.leavesByDepth.length, right.leavesByDepth.length);
    const below = Array.from(
      { length: depths },
      (_, i) => (left.leavesByDepth[i] ?? 0) + (right.leavesByDepth[i] ?? 0),
    );
    joined.push({ weight: left.weight + right.weight, trees: pairs, leavesByDepth: [0, ...below] });
    trees -= pairs;
  }
  return joined[joined.length - 1].leavesByDepth;
}
