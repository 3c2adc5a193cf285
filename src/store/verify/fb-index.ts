import { ROOT_CHUNK } from '../../tapes/chunks.js';
import { clusterOfCode, DOCUMENT } from '../../tapes/nodes.js';
import type { Part } from '../../tapes/part.js';
import { mix, must, Tally } from './invariant.js';

/** Checks that the segments are a stable partition of the d-nodes, laid out as the strategies assume. */
export function checkFbIndex(part: Part): void {
  const { chunks, lookup, segments, tags, levels, extents } = part;
  checkOneIndex(part);
  const ids = new Tally();
  const links = new Tally();
  const classes = new Int32Array(segments.length);
  let segment = 0;
  for (let tag = 0; tag < tags.length; tag++) {
    for (let row = lookup.start(tag), previous = -1; row < lookup.end(tag); row++) {
      const chunk = lookup.chunk.get(row);
      must(
        chunk > previous && chunk < chunks.length && chunks.tag(chunk) === tag,
        'lookup',
        row,
        "a tag's chunks ascend",
      );
      previous = chunk;
      const end = segment + chunks.segmentCount(chunk);
      const isPlaced = chunks.firstSegment(chunk) === segment && end > segment && end <= segments.length;
      must(isPlaced, 'chunks', chunk, 'chunks follow one another on the tag tapes');
      const firstExtent = segments.firstExtent(segment);
      const isCounted =
        chunks.firstExtent(chunk) === firstExtent &&
        chunks.nodeCount(chunk) === segments.firstExtent(end) - firstExtent;
      must(isCounted, 'chunks', chunk, "a chunk's d-nodes are those of its segments");
      checkParents(part, chunk, links);
      for (; segment < end; segment++) {
        checkExtent(part, segment, chunk, ids);
        checkBlocks(part, segment, chunk, links, classes);
      }
    }
  }
  must(
    segment === segments.length && lookup.chunk.length === chunks.length,
    'lookup',
    0,
    'it lists every chunk',
  );
  must(links.isBalanced, 'blocks', 0, 'each segment is in a block of its parent');
  for (let row = 0; row < levels.id.length; row++) ids.add(levels.id.get(row), 0, 0, -1);
  must(ids.isBalanced && extents.length === levels.id.length, 'extents', 0, 'each d-node is in one extent');
}

function checkOneIndex({ chunks }: Part): void {
  must(chunks.last(ROOT_CHUNK) === chunks.length - 1, 'chunks', ROOT_CHUNK, 'every chunk is below the first');
  for (let chunk = 0; chunk < chunks.length; chunk++) {
    const last = chunks.last(chunk);
    for (let child = chunk + 1, tag = -1; child <= last; child = chunks.last(child) + 1) {
      const isNested =
        chunks.parent(child) === chunk && chunks.last(child) >= child && chunks.last(child) <= last;
      must(isNested && chunks.tag(child) > tag, 'chunks', child, 'chunks are in min-pre-order');
      tag = chunks.tag(child);
    }
  }
}

function checkParents({ chunks, segments }: Part, chunk: number, links: Tally): void {
  const first = chunks.firstSegment(chunk);
  const end = first + chunks.segmentCount(chunk);
  if (chunk === ROOT_CHUNK) return;
  const parentChunk = chunks.parent(chunk);
  const parentsEnd = chunks.firstSegment(parentChunk) + chunks.segmentCount(parentChunk);
  let previous = chunks.firstSegment(parentChunk);
  let blocks = 0;
  for (let segment = first; segment < end; segment++) {
    const parent = segments.columns.parent.get(segment);
    must(
      parent >= previous && parent < parentsEnd,
      'segments',
      segment,
      "a chunk's segments are in order of parent",
    );
    if (segment === first || parent > previous) blocks++;
    previous = parent;
    links.add(parent, segment, chunk, 1);
  }
  must(blocks === chunks.blockCount(chunk), 'chunks', chunk, 'it counts its blocks');
}

/** Checks a segment's extent. The parents of its d-nodes must be exactly the parent segment's extent. */
function checkExtent(
  { chunks, segments, extents, nodes, levels }: Part,
  segment: number,
  chunk: number,
  ids: Tally,
): void {
  const [from, to] = [segments.firstExtent(segment), segments.firstExtent(segment + 1)];
  must(from < to && to <= extents.length, 'segments', segment, 'extents follow one another');
  const first = extents.get(from);
  const hasRegion =
    segments.columns.first.get(segment) === first &&
    segments.columns.firstSize.get(segment) === nodes.last(first) - first;
  must(hasRegion, 'segments', segment, 'it holds the region of its first d-node');
  const parents = new Tally();
  for (let at = from, previous = -1, previousParent = -1; at < to; at++) {
    const id = extents.get(at);
    must(id > previous && id < nodes.length, 'extents', at, 'an extent is in document order');
    const code = nodes.code(id);
    must(
      code >= DOCUMENT && levels.tag(clusterOfCode(code)) === chunks.tag(chunk),
      'extents',
      at,
      "a d-node has its chunk's tag",
    );
    ids.add(id, 0, 0, 1);
    const parent = nodes.parent(id);
    if (parent !== previousParent) parents.add(parent, 0, 0, 1);
    [previous, previousParent] = [id, parent];
  }
  if (chunk !== ROOT_CHUNK) {
    const parent = segments.columns.parent.get(segment);
    const [parentFrom, parentTo] = [segments.firstExtent(parent), segments.firstExtent(parent + 1)];
    must(
      parentTo - parentFrom <= to - from,
      'segments',
      segment,
      "its extent is no smaller than its parent's",
    );
    for (let at = parentFrom; at < parentTo; at++) parents.add(extents.get(at), 0, 0, -1);
  }
  must(parents.isBalanced, 'segments', segment, "its d-nodes' parents are its parent's d-nodes");
}

/**
 * Checks a segment's blocks. For each forward class seen so far, `classes` holds a hash of its tag and its
 * children's classes.
 */
function checkBlocks(
  { chunks, segments }: Part,
  segment: number,
  chunk: number,
  links: Tally,
  classes: Int32Array,
): void {
  let shape = mix(0, chunks.tag(chunk));
  const end = segments.firstBlock(segment + 1);
  must(end <= segments.blocks.first.length, 'segments', segment, 'its blocks exist');
  for (let block = segments.firstBlock(segment); block < end; block++) {
    const [first, size] = [segments.blockStart(block), segments.blockSize(block)];
    must(size > 0 && first + size <= segments.length, 'blocks', block, 'a block holds segments');
    for (let child = first, previous = -1; child < first + size; previous = segments.forwardClass(child++)) {
      must(segments.forwardClass(child) > previous, 'segments', child, 'siblings differ in forward class');
      shape = mix(shape, segments.forwardClass(child));
      links.add(segment, child, segments.blockChunk(block, chunk), -1);
    }
  }
  const forwardClass = segments.forwardClass(segment);
  classes[forwardClass] ||= shape | 1;
  must(
    classes[forwardClass] === (shape | 1),
    'segments',
    segment,
    'the members of a forward class have the same children',
  );
}
