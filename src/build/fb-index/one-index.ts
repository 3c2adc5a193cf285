import { TableWriter } from '../../storage/columns/table-writer.js';
import type { TapeFileWriter } from '../../storage/pages/tape-file-writer.js';
import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import { ExternalSorter } from '../../storage/spill/external-sorter.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { SpillArray } from '../../storage/spill/spill-array.js';
import { CHUNKS } from '../../tapes/chunks.js';
import { LookupWriter } from '../../tapes/lookup.js';
import type { Partition } from './partition.js';

/**
 * For each chunk of a `Partition`: its min-pre-order number, its number of descendant chunks, and the
 * addresses of its first segment and first extent.
 */
export type ChunkAddresses = Record<'number' | 'size' | 'firstSegment' | 'firstExtent', SpillArray>;

/** Numbers the 1-index, places its chunks in (tag, number) order, and writes it with the lookup tape. */
export async function writeOneIndex(
  file: TapeFileWriter,
  { chunks }: Partition,
  tagCount: number,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<ChunkAddresses> {
  const array = (): SpillArray => new SpillArray(scratch);
  const addresses = { number: array(), size: array(), firstSegment: array(), firstExtent: array() };
  numberInPreOrder(chunks.parent, addresses);
  const lookup = new LookupWriter(scratch);
  await placeChunks(chunks, addresses, lookup, scratch, checkpoints);
  lookup.writeTo(file, tagCount);
  await writeChunks(file, chunks, addresses, scratch, checkpoints);
  return addresses;
}

export function rangeLength(starts: SpillArray, index: number): number {
  return starts.get(index + 1) - starts.get(index);
}

/**
 * Gives each chunk its size and its min-pre-order number. Siblings are adjacent and sorted by tag, so each
 * one is numbered right after the subtree of the previous one.
 */
function numberInPreOrder(parents: SpillArray, { number, size }: ChunkAddresses): void {
  for (let chunk = parents.length - 1; chunk > 0; chunk--) {
    const parent = parents.get(chunk);
    size.set(parent, size.get(parent) + size.get(chunk) + 1);
  }
  for (let chunk = 1, previousParent = -1, next = 0; chunk < parents.length; chunk++) {
    const parent = parents.get(chunk);
    if (parent !== previousParent) next = number.get(parent) + 1;
    previousParent = parent;
    number.set(chunk, next);
    next += size.get(chunk) + 1;
  }
}

/** Assigns the chunks' addresses in (tag, number) order, which is also the order of the lookup tape. */
async function placeChunks(
  chunks: Partition['chunks'],
  addresses: ChunkAddresses,
  lookup: LookupWriter,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<void> {
  const [tag, number, chunkIndex, segments, nodes] = [0, 1, 2, 3, 4];
  const tapeOrder = new ExternalSorter(scratch, 2);
  for (let chunk = 0; chunk < chunks.tag.length; chunk++) {
    if (checkpoints.isDue()) await checkpoints.pause();
    const at = tapeOrder.add(5);
    const { words } = tapeOrder;
    words[at + tag] = chunks.tag.get(chunk);
    words[at + number] = addresses.number.get(chunk);
    words[at + chunkIndex] = chunk;
    words[at + segments] = rangeLength(chunks.firstSegment, chunk);
    words[at + nodes] = rangeLength(chunks.firstExtent, chunk);
  }
  const [firstSegment, firstExtent] = [1, 2];
  const levelOrder = new ExternalSorter(scratch, 1);
  let segment = 0;
  let extent = 0;
  await checkpoints.drain(tapeOrder, (words, at) => {
    lookup.add(words[at + tag], words[at + number]);
    const to = levelOrder.add(3);
    levelOrder.words[to] = words[at + chunkIndex];
    levelOrder.words[to + firstSegment] = segment;
    levelOrder.words[to + firstExtent] = extent;
    segment += words[at + segments];
    extent += words[at + nodes];
  });
  await checkpoints.drain(levelOrder, (words, at) => {
    addresses.firstSegment.push(words[at + firstSegment]);
    addresses.firstExtent.push(words[at + firstExtent]);
  });
}

/** Writes the 1-index, with one row for each chunk in min-pre-order. */
async function writeChunks(
  file: TapeFileWriter,
  chunks: Partition['chunks'],
  { number, size, firstSegment, firstExtent }: ChunkAddresses,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<void> {
  // A record holds the chunk's number, followed by its fields in the order of CHUNKS.
  const preOrder = new ExternalSorter(scratch, 1);
  for (let chunk = 0; chunk < chunks.tag.length; chunk++) {
    if (checkpoints.isDue()) await checkpoints.pause();
    let at = preOrder.add(1 + CHUNKS.fields.length);
    const { words } = preOrder;
    words[at++] = number.get(chunk);
    words[at++] = chunks.tag.get(chunk);
    words[at++] = number.get(chunk) - number.get(chunks.parent.get(chunk));
    words[at++] = size.get(chunk);
    words[at++] = firstSegment.get(chunk);
    words[at++] = rangeLength(chunks.firstSegment, chunk);
    words[at++] = firstExtent.get(chunk);
    words[at++] = rangeLength(chunks.firstExtent, chunk);
    words[at++] = chunks.blocks.get(chunk);
  }
  const table = new TableWriter(scratch, CHUNKS);
  const columns = CHUNKS.fields.map((field) => table.columns[field]);
  await checkpoints.drain(preOrder, (words, at) => {
    for (let field = 0; field < columns.length; field++) columns[field].push(words[at + 1 + field]);
  });
  table.writeTo(file);
}
