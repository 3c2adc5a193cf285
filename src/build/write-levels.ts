/** Gathers the d-nodes by (tag, level), and writes the levels tape. */

import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import { ExternalSorter } from '../storage/spill/external-sorter.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { LevelsWriter } from '../tapes/levels.js';
import { type ClusterList, sortedByTagAndLevel } from './cluster-table.js';
import type { DNodeList } from './d-node-list.js';
import { MAX_DEPTH } from './limits.js';

// These are the words of a d-node's record.
const CLUSTER = 0;
const ID = 1;
const SIZE = 2;
const PARENT_ROW = 3;
const RECORD_WORDS = 4;

export async function writeLevels(
  file: TapeFileWriter,
  nodes: DNodeList,
  clusters: ClusterList,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<void> {
  const writer = new LevelsWriter(scratch, clusters.counts);
  const records = new ExternalSorter(scratch, 1);
  const nextRows = writer.firstRows.slice();
  /** At index `level + 1`, the row of the latest d-node of that level. A document node's parent is row 0. */
  const openRows = new Int32Array(MAX_DEPTH + 3);
  const { levels, tags } = clusters;
  await nodes.scan(checkpoints, (batch): undefined => {
    for (let i = 0; i < batch.count; i++) {
      const cluster = batch.clusters[i];
      const at = records.add(RECORD_WORDS);
      const { words } = records;
      words[at + CLUSTER] = cluster;
      words[at + ID] = batch.ids[i];
      words[at + SIZE] = batch.sizes[i];
      words[at + PARENT_ROW] = openRows[levels[cluster]];
      openRows[levels[cluster] + 1] = nextRows[cluster]++;
    }
  });
  let row = 0;
  await checkpoints.drain(records, (words, at) => {
    const cluster = words[at + CLUSTER];
    writer.add(words[at + ID], words[at + SIZE], words[at + PARENT_ROW]);
    if (++row === nextRows[cluster]) writer.endCluster(tags[cluster], levels[cluster]);
  });
  for (const cluster of sortedByTagAndLevel(clusters)) writer.listUnderTag(tags[cluster], cluster);
  writer.writeTo(file, clusters.tagCount);
}
