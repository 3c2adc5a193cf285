/** Gathers the d-nodes by (tag, level), and writes the levels tape, the values tape and the value index. */

import type { ByteTapeWriters } from '../storage/columns/table-writer.js';
import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { ExternalSorter } from '../storage/spill/external-sorter.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { LevelsWriter } from '../tapes/levels.js';
import { VALUE_TEXT } from '../tapes/values/stripes.js';
import { ValueIndexWriter } from '../tapes/values/value-index.js';
import { ValuesWriter } from '../tapes/values/values-writer.js';
import type { ByteRange } from '../xml/events.js';
import { type ClusterList, sortedByTagAndLevel } from './cluster-table.js';
import { StripeEncoder } from './values/stripe-encoder.js';

// These are the words of a d-node's record. The parent's row counts from the first of its cluster.
const CLUSTER = 0;
const ID = 1;
const SIZE = 2;
const PARENT_CLUSTER = 3;
const PARENT_ROW = 4;
const VALUE_BYTES = 5;
const VALUE = 6;

const SHORT_COPY = 64;

/** The d-nodes of one cluster must come in document order. */
export function addClusterRecord(
  records: ExternalSorter,
  cluster: number,
  id: number,
  size: number,
  parentCluster: number,
  parentRow: number,
  { bytes: source, from, to }: ByteRange,
): void {
  const length = to - from;
  const at = records.add(VALUE + ((length + 3) >> 2));
  const { words, bytes } = records;
  words[at + CLUSTER] = cluster;
  words[at + ID] = id;
  words[at + SIZE] = size;
  words[at + PARENT_CLUSTER] = parentCluster;
  words[at + PARENT_ROW] = parentRow;
  words[at + VALUE_BYTES] = length;
  const target = (at + VALUE) * 4;
  if (length > SHORT_COPY) source.copy(bytes, target, from, to);
  else for (let i = 0; i < length; i++) bytes[target + i] = source[from + i];
}

export async function writeClusterTapes(
  file: TapeFileWriter,
  byteTapes: ByteTapeWriters,
  records: ExternalSorter,
  clusters: ClusterList,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<void> {
  const levels = new LevelsWriter(scratch, clusters.counts);
  const values = new ValuesWriter(byteTapes(file, VALUE_TEXT), scratch);
  const index = new ValueIndexWriter(scratch);
  const indexEntries = new ExternalSorter(scratch, 1);
  const encoder = new StripeEncoder(values, (key, row) => {
    const at = indexEntries.add(2);
    indexEntries.words[at] = key;
    indexEntries.words[at + 1] = row;
  });
  /** Takes up to `rows` records, and returns how many of them are left when a pause is due. */
  const takeRecords = (rows: number): number => {
    let left = rows;
    for (; left > 0 && !checkpoints.isDue(); left--) {
      const at = records.next();
      const { words } = records;
      levels.add(words[at + ID], words[at + SIZE], words[at + PARENT_CLUSTER], words[at + PARENT_ROW]);
      encoder.add(records.bytes, (at + VALUE) * 4, (at + VALUE) * 4 + words[at + VALUE_BYTES]);
    }
    return left;
  };
  const addEntry = (words: Int32Array, at: number): void => index.add(words[at], words[at + 1]);
  records.sort();
  for (let cluster = 0; cluster < clusters.tags.length; cluster++) {
    encoder.startCluster(clusters.counts[cluster]);
    for (let left = takeRecords(clusters.counts[cluster]); left > 0; left = takeRecords(left))
      await checkpoints.pause();
    levels.endCluster(clusters.tags[cluster], clusters.levels[cluster]);
    index.startCluster();
    await checkpoints.drain(indexEntries, addEntry);
  }
  records.next();
  records.dropMemory();
  for (const cluster of sortedByTagAndLevel(clusters)) levels.listUnderTag(clusters.tags[cluster], cluster);
  values.finish(file);
  levels.writeTo(file, clusters.tagCount);
  index.writeTo(file);
}
