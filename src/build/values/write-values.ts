/** Gathers the values of the d-nodes by cluster, and writes the values tape and the value index. */

import type { ByteTapeWriters } from '../../storage/columns/table-writer.js';
import type { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import type { Buckets } from '../../storage/spill/buckets.js';
import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import { ExternalSorter } from '../../storage/spill/external-sorter.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { VALUE_TEXT } from '../../tapes/values/stripes.js';
import { ValueIndexWriter } from '../../tapes/values/value-index.js';
import { ValuesWriter } from '../../tapes/values/values-writer.js';
import { StripeEncoder } from './stripe-encoder.js';

const SHORT_COPY = 64;

/** Adds an item that is the value's length, and then its bytes. A cluster's values must come in document order. */
export function addValue(
  byCluster: Buckets,
  cluster: number,
  source: Buffer,
  from: number,
  to: number,
): void {
  const length = to - from;
  const at = byCluster.add(cluster, cluster, itemWords(length));
  const { words, bytes } = byCluster;
  words[at] = length;
  const target = (at + 1) * 4;
  if (length > SHORT_COPY) bytes.set(new Uint8Array(source.buffer, source.byteOffset + from, length), target);
  else for (let i = 0; i < length; i++) bytes[target + i] = source[from + i];
}

function itemWords(valueBytes: number): number {
  return 1 + ((valueBytes + 3) >> 2);
}

/** `records` come from the buckets of `addValue`. `rowCounts` has the number of d-nodes in each cluster. */
export async function writeValues(
  file: TapeFileWriter,
  byteTapes: ByteTapeWriters,
  records: ExternalSorter,
  rowCounts: Int32Array,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<void> {
  const values = new ValuesWriter(byteTapes(file, VALUE_TEXT), scratch);
  const index = new ValueIndexWriter(scratch);
  const indexEntries = new ExternalSorter(scratch, 1);
  const encoder = new StripeEncoder(values, (key, row) => {
    const at = indexEntries.add(2);
    indexEntries.words[at] = key;
    indexEntries.words[at + 1] = row;
  });
  const addEntry = (words: Int32Array, at: number): void => index.add(words[at], words[at + 1]);
  records.sort();
  for (const rows of rowCounts) {
    encoder.startCluster(rows);
    for (let left = rows; left > 0; ) {
      const count = encodeRecord(records, encoder);
      left -= count;
      if (checkpoints.isDue(count)) await checkpoints.pause();
    }
    index.startCluster();
    await checkpoints.drain(indexEntries, addEntry);
  }
  records.next();
  records.dropMemory();
  values.finish(file);
  index.writeTo(file);
}

/** Encodes the values in the sorter's next record, and returns their number. */
function encodeRecord(records: ExternalSorter, encoder: StripeEncoder): number {
  const start = records.next();
  const { words, bytes } = records;
  let count = 0;
  for (let at = start + 1, end = start + words[start - 1]; at < end; at += itemWords(words[at]), count++)
    encoder.add(bytes, (at + 1) * 4, (at + 1) * 4 + words[at]);
  return count;
}
