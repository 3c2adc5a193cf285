/** Gathers the values of the d-nodes by cluster, and writes the values tape and the value index. */

import type { ByteTapeWriters } from '../../storage/columns/table-writer.js';
import type { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import { ExternalSorter } from '../../storage/spill/external-sorter.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { VALUE_TEXT } from '../../tapes/values/stripes.js';
import { ValueIndexWriter } from '../../tapes/values/value-index.js';
import { ValuesWriter } from '../../tapes/values/values-writer.js';
import { StripeEncoder } from './stripe-encoder.js';

// These are the words of a value's record.
const CLUSTER = 0;
const VALUE_BYTES = 1;
const VALUE = 2;

const SHORT_COPY = 64;

/** The values of one cluster must come in document order. */
export function addValueRecord(
  records: ExternalSorter,
  cluster: number,
  source: Buffer,
  from: number,
  to: number,
): void {
  const length = to - from;
  const at = records.add(VALUE + ((length + 3) >> 2));
  const { words, bytes } = records;
  words[at + CLUSTER] = cluster;
  words[at + VALUE_BYTES] = length;
  const target = (at + VALUE) * 4;
  if (length > SHORT_COPY) source.copy(bytes, target, from, to);
  else for (let i = 0; i < length; i++) bytes[target + i] = source[from + i];
}

/** `rowCounts` has the number of d-nodes in each cluster. */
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
  /** Takes up to `rows` records, and returns how many of them are left when a pause is due. */
  const takeRecords = (rows: number): number => {
    let left = rows;
    for (; left > 0 && !checkpoints.isDue(); left--) {
      const at = records.next();
      const { words } = records;
      encoder.add(records.bytes, (at + VALUE) * 4, (at + VALUE) * 4 + words[at + VALUE_BYTES]);
    }
    return left;
  };
  const addEntry = (words: Int32Array, at: number): void => index.add(words[at], words[at + 1]);
  records.sort();
  for (const rows of rowCounts) {
    encoder.startCluster(rows);
    for (let left = takeRecords(rows); left > 0; left = takeRecords(left)) await checkpoints.pause();
    index.startCluster();
    await checkpoints.drain(indexEntries, addEntry);
  }
  records.next();
  records.dropMemory();
  values.finish(file);
  index.writeTo(file);
}
