import { TableWriter } from '../../storage/columns/table-writer.js';
import type { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import { END, ExternalSorter } from '../../storage/spill/external-sorter.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { EXTENTS, SegmentsWriter } from '../../tapes/segments.js';
import type { ClusterList } from '../cluster-table.js';
import type { DNodeList } from '../d-node-list.js';
import { ForwardClassifier } from './forward-classes.js';
import { type ChunkAddresses, rangeLength, writeOneIndex } from './one-index.js';
import { type Partition, partition } from './partition.js';
import { Representatives } from './representatives.js';

/** The word offsets in a segment's sort record. `words` is the record's length. */
const SEGMENT = {
  address: 0,
  parent: 1,
  forwardClass: 2,
  first: 3,
  firstSize: 4,
  nodes: 5,
  words: 6,
} as const;
/** The word offsets in a block's sort record. `owner` is the address of the parent segment. */
const BLOCK = { owner: 0, chunkDistance: 1, first: 2, count: 3, words: 4 } as const;
const IDS_PER_RECORD = 256;

/**
 * Algorithm 1, BuildDiskF&BIndex. `partition` builds the 1-index and the F&B index together (the paper's
 * lines 1 and 2). `writeOneIndex` numbers the chunks and gives them addresses (lines 1 and 3), and the rest
 * writes the tapes (line 4). Every step is a scan or an external sort, so memory stays bounded.
 */
export async function buildDiskFbIndex(
  file: TapeFileWriter,
  nodes: DNodeList,
  clusters: ClusterList,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<void> {
  const classifier = new ForwardClassifier(scratch);
  const representatives = await Representatives.find(nodes, clusters, scratch, checkpoints);
  if (representatives) representatives.addTo(classifier);
  else await classifier.addAll(nodes, clusters, checkpoints);
  let index = await partition(await classifier.classify(checkpoints), scratch, checkpoints);
  if (representatives) index = await representatives.widen(index, checkpoints);
  nodes.release();
  const addresses = await writeOneIndex(file, index, clusters.tagCount, scratch, checkpoints);
  await writeTagTapes(file, index, addresses, scratch, checkpoints);
  await writeExtents(file, index, addresses, scratch, checkpoints);
}

/** Writes the segments and their blocks in (tag, chunk, parent) order. */
async function writeTagTapes(
  file: TapeFileWriter,
  { chunks, segments }: Partition,
  addresses: ChunkAddresses,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<void> {
  const rows = new ExternalSorter(scratch, 1);
  const blocks = new ExternalSorter(scratch, 1);
  // A chunk's segments stay together, so one offset turns their numbers in the partition into addresses.
  const addressOffsetOf = (chunk: number): number =>
    addresses.firstSegment.get(chunk) - chunks.firstSegment.get(chunk);
  for (let chunk = 0, segment = 0; chunk < chunks.tag.length; chunk++) {
    const parentChunk = chunks.parent.get(chunk);
    const chunkDistance = addresses.number.get(chunk) - addresses.number.get(parentChunk);
    const offset = addressOffsetOf(chunk);
    const parentOffset = addressOffsetOf(parentChunk);
    for (let end = chunks.firstSegment.get(chunk + 1), block = END; segment < end; segment++) {
      if (checkpoints.isDue()) await checkpoints.pause();
      const parent = segments.parent.get(segment) + parentOffset;
      const at = rows.add(SEGMENT.words);
      rows.words[at + SEGMENT.address] = segment + offset;
      rows.words[at + SEGMENT.parent] = parent;
      rows.words[at + SEGMENT.forwardClass] = segments.forwardClass.get(segment);
      rows.words[at + SEGMENT.first] = segments.first.get(segment);
      rows.words[at + SEGMENT.firstSize] = segments.firstSize.get(segment);
      rows.words[at + SEGMENT.nodes] = rangeLength(segments.firstExtent, segment);
      if (chunk === 0) continue;
      if (block === END || blocks.words[block + BLOCK.owner] !== parent) {
        block = blocks.add(BLOCK.words);
        blocks.words[block + BLOCK.owner] = parent;
        blocks.words[block + BLOCK.chunkDistance] = chunkDistance;
        blocks.words[block + BLOCK.first] = segment + offset;
        blocks.words[block + BLOCK.count] = 0;
      }
      blocks.words[block + BLOCK.count]++;
    }
  }
  for (const used of Object.values(segments)) used.release();
  const writer = new SegmentsWriter(scratch);
  await checkpoints.drain(rows, (words, at) =>
    writer.addSegment(
      words[at + SEGMENT.parent],
      words[at + SEGMENT.forwardClass],
      words[at + SEGMENT.first],
      words[at + SEGMENT.firstSize],
      words[at + SEGMENT.nodes],
    ),
  );
  await checkpoints.drain(blocks, (words, at) =>
    writer.addBlock(
      words[at + BLOCK.owner],
      words[at + BLOCK.chunkDistance],
      words[at + BLOCK.first],
      words[at + BLOCK.count],
    ),
  );
  writer.writeTo(file);
}

/** Writes the ids of the d-nodes in the same order as their segments. */
async function writeExtents(
  file: TapeFileWriter,
  { chunks, extents }: Partition,
  addresses: ChunkAddresses,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<void> {
  // A record holds the address of a chunk's extents, followed by some of the chunk's ids.
  const idRecords = new ExternalSorter(scratch, 1);
  for (let chunk = 0, next = 0; chunk < chunks.tag.length; chunk++) {
    for (const end = chunks.firstExtent.get(chunk + 1); next < end; ) {
      if (checkpoints.isDue()) await checkpoints.pause();
      const count = Math.min(end - next, IDS_PER_RECORD);
      const at = idRecords.add(1 + count);
      idRecords.words[at] = addresses.firstExtent.get(chunk);
      for (let i = 1; i <= count; i++) idRecords.words[at + i] = extents.get(next++);
    }
  }
  const table = new TableWriter(scratch, EXTENTS);
  await checkpoints.drain(idRecords, (words, at) => {
    for (let i = 1; i < words[at - 1]; i++) table.columns.id.push(words[at + i]);
  });
  table.writeTo(file);
}
