/** Gathers the d-nodes by (tag, level), and writes the levels tape. */

import type { TapeFileWriter } from '../storage/pages/tape-file-writer.js';
import { Buckets } from '../storage/spill/buckets.js';
import type { Checkpoints } from '../storage/spill/checkpoints.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { LevelsWriter } from '../tapes/levels.js';
import { type ClusterList, sortedByTagAndLevel } from './cluster-table.js';
import type { DNodeList } from './d-node-list.js';
import { MAX_DEPTH } from './limits.js';

// These are the words of a d-node's item.
const ID = 0;
const SIZE = 1;
const PARENT_ROW = 2;
const ITEM_WORDS = 3;

export async function writeLevels(
  file: TapeFileWriter,
  nodes: DNodeList,
  clusters: ClusterList,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<void> {
  const writer = new LevelsWriter(scratch, clusters.counts);
  const byCluster = new Buckets(scratch);
  const nextRows = writer.firstRows.slice();
  /** At index `level + 1`, the row of the latest d-node of that level. A document node's parent is row 0. */
  const openRows = new Int32Array(MAX_DEPTH + 3);
  const { levels, tags } = clusters;
  await nodes.scan(checkpoints, (batch): undefined => {
    for (let i = 0; i < batch.count; i++) {
      const cluster = batch.clusters[i];
      const at = byCluster.add(cluster, cluster, ITEM_WORDS);
      const { words } = byCluster;
      words[at + ID] = batch.ids[i];
      words[at + SIZE] = batch.sizes[i];
      words[at + PARENT_ROW] = openRows[levels[cluster]];
      openRows[levels[cluster] + 1] = nextRows[cluster]++;
    }
  });
  let row = 0;
  await checkpoints.drain(byCluster.finish(), (words, start) => {
    const cluster = words[start];
    const end = start + words[start - 1];
    for (let at = start + 1; at < end; at += ITEM_WORDS)
      writer.add(words[at + ID], words[at + SIZE], words[at + PARENT_ROW]);
    row += (end - start - 1) / ITEM_WORDS;
    if (row === nextRows[cluster]) writer.endCluster(tags[cluster], levels[cluster]);
  });
  for (const cluster of sortedByTagAndLevel(clusters)) writer.listUnderTag(tags[cluster], cluster);
  writer.writeTo(file, clusters.tagCount);
}
