/** Gathers the d-nodes by (tag, level), and writes the levels tape, the values tape and the value index. */

import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { END, ExternalSorter } from '../storage/spill/external-sorter.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { LevelsWriter } from '../tapes/levels.js';
import { hashValue, numberKey, stringKey, UNINDEXED_KEY, ValueIndexWriter } from '../tapes/value-index.js';
import { MAX_STORED_VALUE_BYTES, ValuesWriter } from '../tapes/values.js';
import type { ByteRange } from '../xml/events.js';
import { parseNumberBytes } from '../xpath/number.js';
import { type ClusterList, sortedByTagAndLevel } from './cluster-table.js';

// A record. That of a d-node whose value is not known ends after SIZE.
const CLUSTER = 0;
const ID = 1;
const SIZE = 2;
const HASH = 3;
const NUMBER_KEY = 4;
const VALUE_BYTES = 5;
const VALUE = 6;

const NOT_A_NUMBER = -1;

/** The d-nodes of one cluster must come in document order. */
export function addClusterRecord(
  records: ExternalSorter,
  cluster: number,
  id: number,
  size: number,
  value: ByteRange | undefined,
): void {
  const valueBytes = value ? value.to - value.from : 0;
  const storedBytes = valueBytes <= MAX_STORED_VALUE_BYTES ? valueBytes : 0;
  const at = records.add(value ? VALUE + ((storedBytes + 3) >> 2) : HASH);
  const { words, bytes } = records;
  words[at + CLUSTER] = cluster;
  words[at + ID] = id;
  words[at + SIZE] = size;
  if (!value) return;
  const { bytes: source, from, to } = value;
  const number = parseNumberBytes(source, from, to);
  words[at + HASH] = hashValue(source, from, to);
  words[at + NUMBER_KEY] = Number.isNaN(number) ? NOT_A_NUMBER : numberKey(number);
  words[at + VALUE_BYTES] = valueBytes;
  for (let i = 0, target = (at + VALUE) * 4; i < storedBytes; i++) bytes[target + i] = source[from + i];
}

export async function writeClusterTapes(
  file: TapeFileWriter,
  records: ExternalSorter,
  clusters: ClusterList,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<void> {
  const levels = new LevelsWriter(scratch);
  const values = new ValuesWriter(file, scratch);
  const index = new ValueIndexWriter(scratch);
  const strings = new ExternalSorter(scratch, 1);
  const numbers = new ExternalSorter(scratch, 1);
  records.sort();
  for (let cluster = 0; cluster < clusters.tags.length; cluster++) {
    levels.startCluster(clusters.tags[cluster], clusters.levels[cluster]);
    const rows = clusters.counts[cluster];
    // Rows without a value are listed late, so that a cluster of nothing else gets no list.
    let listedRows = 0;
    for (let row = 0; row < rows; row++) {
      if (checkpoints.isDue()) await checkpoints.pause();
      const at = records.next();
      const { words } = records;
      levels.add(words[at + ID], words[at + SIZE]);
      const hasValue = words[at - 1] > HASH;
      if (hasValue && words[at + VALUE_BYTES] <= MAX_STORED_VALUE_BYTES) {
        values.add(records.bytes, (at + VALUE) * 4, words[at + VALUE_BYTES]);
      } else {
        values.skip();
      }
      if (!hasValue) continue;
      while (listedRows < row) addEntry(strings, UNINDEXED_KEY, listedRows++);
      addEntry(strings, stringKey(words[at + HASH], rows), listedRows++);
      if (words[at + NUMBER_KEY] !== NOT_A_NUMBER) addEntry(numbers, words[at + NUMBER_KEY], row);
    }
    while (listedRows > 0 && listedRows < rows) addEntry(strings, UNINDEXED_KEY, listedRows++);
    writeList(strings, index);
    writeList(numbers, index);
  }
  records.next();
  records.dropMemory();
  for (const cluster of sortedByTagAndLevel(clusters)) levels.listUnderTag(clusters.tags[cluster], cluster);
  values.finish();
  levels.writeTo(file, clusters.tagCount);
  index.writeTo(file);
}

function addEntry(list: ExternalSorter, key: number, row: number): void {
  const at = list.add(2);
  list.words[at] = key;
  list.words[at + 1] = row;
}

function writeList(list: ExternalSorter, index: ValueIndexWriter): void {
  index.startList();
  list.sort();
  for (let at = list.next(); at !== END; at = list.next()) index.add(list.words[at], list.words[at + 1]);
}
