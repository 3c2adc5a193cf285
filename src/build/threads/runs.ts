/**
 * Cuts a change's inputs into runs of consecutive files, which are built side by side. The cuts depend on the
 * files alone, and never on the number of threads, so that every machine builds the same parts.
 */

import { memberBytes } from '../../input/archives/member.js';
import { memberOf, type NamedInput, totalBytes } from '../../input/sources/inputs.js';
import type { PartEntry } from '../../storage/commit/manifest.js';
import { textPerByte } from '../../support/compressions.js';
import type { Shard } from '../../support/shard.js';

/** The work that one thread turns into a part: what is left of some old parts, and then some inputs. */
export interface Run {
  readonly oldParts: readonly PartEntry[];
  readonly inputs: readonly NamedInput[];
  /** The run's fraction of all the work, which decides how many threads may help with it. */
  readonly share: number;
}

export interface RunLimits {
  /** Inputs with less text than this make one run. */
  readonly leastBytesToCut?: number;
  readonly mostRuns?: number;
}

/** Below this size, starting a thread and warming up its code take about as long as the thread saves. */
const LEAST_BYTES_TO_CUT = 2 ** 24;
export const FEWEST_RUNS = 4;
/** An open store holds up to three files for each part, and a first query reads a few pages of each. */
export const MOST_RUNS = 64;
/** XML is taken to be this many times the size of its gzip file. */
const GZIP_RATIO = 5;

/** The shards of a store share its allowance of runs, because a merge keeps all their parts. */
export function mostRunsOfShard({ count }: Shard): number {
  return Math.max(FEWEST_RUNS, MOST_RUNS / 2 ** Math.ceil(Math.log2(count)));
}

/** A stream, a pipe and a file that cannot be read have the size 0. */
export function sizeOf(input: NamedInput): number {
  return totalBytes([input]) ?? 0;
}

export function textBytesOf(input: NamedInput, gzipRatio: number = GZIP_RATIO): number {
  const member = memberOf(input);
  // The name of a tar archive may end in .tgz, or in anything.
  const ratio = Math.max(textPerByte(input.name, gzipRatio), input.tar ? gzipRatio : 1);
  return (member ? memberBytes(member) : sizeOf(input)) * ratio;
}

/**
 * The number of runs doubles each time that the text grows fourfold. It is a power of two, so that the usual
 * numbers of threads get equal shares.
 */
function runCount(bytes: number, leastBytesToCut: number): number {
  return bytes < leastBytesToCut ? 1 : FEWEST_RUNS << (Math.log2(bytes / leastBytesToCut) / 2);
}

/** The old parts go at the start of the first run. */
export function cutIntoRuns(
  oldParts: readonly PartEntry[],
  inputs: readonly NamedInput[],
  { leastBytesToCut = LEAST_BYTES_TO_CUT, mostRuns = MOST_RUNS }: RunLimits,
): Run[] {
  const sizes = inputs.map((input) => textBytesOf(input));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const runBytes = total / Math.min(runCount(total, leastBytesToCut), mostRuns);
  const leastBytes = leastBytesToCut / FEWEST_RUNS / 2;
  const runs: Run[] = [];
  let first = 0;
  let start = 0;
  let end = 0;
  for (const [index, size] of sizes.entries()) {
    end += size;
    const isLast = index === sizes.length - 1;
    // A file belongs to the run in which its middle lies. A few small files are not worth a part.
    const endsRun =
      Math.floor((end - size / 2) / runBytes) < Math.floor((end + sizes[index + 1] / 2) / runBytes);
    if (!isLast && !(endsRun && end - start >= leastBytes && total - end >= leastBytes)) continue;
    runs.push({
      oldParts: first === 0 ? oldParts : [],
      inputs: inputs.slice(first, index + 1),
      share: total > 0 ? (end - start) / total : 1,
    });
    first = index + 1;
    start = end;
  }
  return runs;
}
