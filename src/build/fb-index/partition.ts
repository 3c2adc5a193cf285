import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import { ExternalSorter } from '../../storage/spill/external-sorter.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { SpillArray } from '../../storage/spill/spill-array.js';
import type { LevelledNodes } from './forward-classes.js';

// These are the word offsets in a node's sort record. Sorting a level by the first four words brings together
// the nodes of each chunk, and within a chunk those of each extent.
const PARENT_CHUNK = 0;
const TAG = 1;
const PARENT_SEGMENT = 2;
const FORWARD_CLASS = 3;
const NODE_KEY_WORDS = 4;
const ID = 4;
const SIZE = 5;
const CHILDREN = 6;
const NODE_WORDS = 7;

// The word offsets in the record of a node that has children. Sorting by id restores document order.
const PARENT = { id: 0, chunk: 1, segment: 2, children: 3, words: 4 } as const;

/**
 * The 1-index and the F&B index, numbered level by level. In a level, chunks are in order of (parent, tag),
 * segments in order of (chunk, parent), and extents in order of segment.
 */
export interface Partition {
  /** `firstSegment` and `firstExtent` have an extra entry that marks the end of the last chunk. */
  chunks: Record<'parent' | 'tag' | 'blocks' | 'firstSegment' | 'firstExtent', SpillArray>;
  /** `firstExtent` has an extra entry that marks the end of the last segment. */
  segments: Record<'parent' | 'forwardClass' | 'first' | 'firstSize' | 'firstExtent', SpillArray>;
  extents: SpillArray;
}

/**
 * The second pass of the F&B partition groups the nodes into i-nodes, from the root down. Two nodes share an
 * i-node when their parents do and they have the same forward class.
 */
export async function partition(
  nodes: LevelledNodes,
  scratch: Scratch,
  checkpoints: Checkpoints,
): Promise<Partition> {
  const array = (): SpillArray => new SpillArray(scratch);
  const index: Partition = {
    chunks: { parent: array(), tag: array(), blocks: array(), firstSegment: array(), firstExtent: array() },
    segments: {
      parent: array(),
      forwardClass: array(),
      first: array(),
      firstSize: array(),
      firstExtent: array(),
    },
    extents: array(),
  };
  const level = new ExternalSorter(scratch, NODE_KEY_WORDS);
  const parents = new ExternalSorter(scratch, 1);
  addParent(parents, 0, 0, 0, nodes.id.length - nodes.levelStarts[0]);
  for (const start of nodes.levelStarts) {
    await gatherChildren(nodes, start, parents, level, checkpoints);
    await splitLevel(level, index, parents, checkpoints);
  }
  index.chunks.firstSegment.push(index.segments.parent.length);
  index.chunks.firstExtent.push(index.extents.length);
  index.segments.firstExtent.push(index.extents.length);
  for (const used of [nodes.id, nodes.size, nodes.tag, nodes.children, nodes.forwardClass]) used.release();
  return index;
}

function addParent(
  parents: ExternalSorter,
  id: number,
  chunk: number,
  segment: number,
  children: number,
): void {
  const at = parents.add(PARENT.words);
  parents.words[at + PARENT.id] = id;
  parents.words[at + PARENT.chunk] = chunk;
  parents.words[at + PARENT.segment] = segment;
  parents.words[at + PARENT.children] = children;
}

/** Adds the children of `parents` to the `level` sorter, each with its parent's chunk and segment. */
async function gatherChildren(
  nodes: LevelledNodes,
  start: number,
  parents: ExternalSorter,
  level: ExternalSorter,
  checkpoints: Checkpoints,
): Promise<void> {
  let node = start;
  await checkpoints.drain(parents, (parentWords, parent) => {
    for (const end = node + parentWords[parent + PARENT.children]; node < end; node++) {
      const at = level.add(NODE_WORDS);
      const { words } = level;
      words[at + PARENT_CHUNK] = parentWords[parent + PARENT.chunk];
      words[at + TAG] = nodes.tag.get(node);
      words[at + PARENT_SEGMENT] = parentWords[parent + PARENT.segment];
      words[at + FORWARD_CLASS] = nodes.forwardClass.get(node);
      words[at + ID] = nodes.id.get(node);
      words[at + SIZE] = nodes.size.get(node);
      words[at + CHILDREN] = nodes.children.get(node);
    }
  });
}

/** Cuts a sorted level into chunks, blocks and segments, and collects the parents of the next level. */
async function splitLevel(
  level: ExternalSorter,
  { chunks, segments, extents }: Partition,
  parents: ExternalSorter,
  checkpoints: Checkpoints,
): Promise<void> {
  let parentChunk = -1;
  let tag = -1;
  let parentSegment = -1;
  let forwardClass = -1;
  await checkpoints.drain(level, (words, at) => {
    const startsChunk = words[at + PARENT_CHUNK] !== parentChunk || words[at + TAG] !== tag;
    const startsBlock = startsChunk || words[at + PARENT_SEGMENT] !== parentSegment;
    if (startsChunk) {
      parentChunk = words[at + PARENT_CHUNK];
      tag = words[at + TAG];
      chunks.parent.push(parentChunk);
      chunks.tag.push(tag);
      chunks.firstSegment.push(segments.parent.length);
      chunks.firstExtent.push(extents.length);
    }
    const chunk = chunks.tag.length - 1;
    if (startsBlock) chunks.blocks.set(chunk, chunks.blocks.get(chunk) + 1);
    if (startsBlock || words[at + FORWARD_CLASS] !== forwardClass) {
      parentSegment = words[at + PARENT_SEGMENT];
      forwardClass = words[at + FORWARD_CLASS];
      segments.parent.push(parentSegment);
      segments.forwardClass.push(forwardClass);
      segments.first.push(words[at + ID]);
      segments.firstSize.push(words[at + SIZE]);
      segments.firstExtent.push(extents.length);
    }
    extents.push(words[at + ID]);
    if (words[at + CHILDREN] > 0) {
      addParent(parents, words[at + ID], chunk, segments.parent.length - 1, words[at + CHILDREN]);
    }
  });
}
