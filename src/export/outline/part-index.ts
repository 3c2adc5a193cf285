import { liveNodes, type Tree } from '../../query/nodes/tree.js';
import { lowerBound } from '../../support/lower-bound.js';
import { clusterOfCode } from '../../tapes/nodes.js';
import type { TagNames } from '../names.js';

const IDS_PER_READ = 4096;

/** Answers an outline's questions from one part's indexes. Removed documents do not count. */
export class PartIndex {
  readonly tree: Tree;
  /** The part's place in the store. */
  readonly number: number;
  private readonly tagNames: TagNames;
  private readonly steps: Map<number, string> = new Map();
  private readonly clustersWithValues: Map<number, boolean> = new Map();
  private attributeChunks: Int32Array | undefined = undefined;

  constructor(tree: Tree, number: number, tagNames: TagNames) {
    this.tree = tree;
    this.number = number;
    this.tagNames = tagNames;
  }

  stepOfTag(tag: number): string {
    let step = this.steps.get(tag);
    if (step === undefined) {
      step = this.tagNames.step(this.tree.part.tags.get(tag));
      this.steps.set(tag, step);
    }
    return step;
  }

  stepOfNode(id: number): string {
    const { nodes, levels } = this.tree.part;
    return this.stepOfTag(levels.tag(clusterOfCode(nodes.code(id))));
  }

  /** Counts the d-nodes of the segments from `first` up to `end`. */
  countNodes(first: number, end: number): number {
    const { segments, extents } = this.tree.part;
    const from = segments.firstExtent(first);
    const to = segments.firstExtent(end);
    return this.tree.hasRemoved ? this.tree.withoutRemoved(extents.slice(from, to)).length : to - from;
  }

  /** Yields a segment's d-nodes in document order. */
  *nodesOf(segment: number): Generator<number> {
    const { segments, extents } = this.tree.part;
    const end = segments.firstExtent(segment + 1);
    // The reads start small, because most callers stop after a few nodes.
    for (let from = segments.firstExtent(segment), count = 8; from < end; ) {
      yield* this.tree.withoutRemoved(extents.slice(from, Math.min(end, from + count)));
      from += count;
      count = Math.min(count * 2, IDS_PER_READ);
    }
  }

  /** Returns the least id in a chunk, which is infinite if all its d-nodes are removed. */
  firstNode(chunk: number): number {
    const { chunks, segments } = this.tree.part;
    let least = Number.POSITIVE_INFINITY;
    const first = chunks.firstSegment(chunk);
    for (let segment = first, end = first + chunks.segmentCount(chunk); segment < end; segment++) {
      const id = this.tree.hasRemoved
        ? this.nodesOf(segment).next().value
        : segments.columns.first.get(segment);
      if (id < least) least = id;
    }
    return least;
  }

  /** Tells whether a chunk, or one below it, holds attributes. */
  leadsToAttribute(chunk: number): boolean {
    const { chunks, tags } = this.tree.part;
    if (!this.attributeChunks) {
      const found: number[] = [];
      for (let each = 1; each < chunks.length; each++)
        if (tags.isAttribute(chunks.tag(each)) && liveNodes(this.tree, each) > 0) found.push(each);
      this.attributeChunks = Int32Array.from(found);
    }
    return this.attributeChunks[lowerBound(this.attributeChunks, chunk)] <= chunks.last(chunk);
  }

  /** Returns `false` if the stripes show that every leaf in a segment's cluster is empty. */
  mayHaveValues(segment: number): boolean {
    const { columns, nodes, segments } = this.tree.part;
    if (!columns) return true;
    const cluster = clusterOfCode(nodes.code(segments.columns.first.get(segment)));
    let hasValues = this.clustersWithValues.get(cluster);
    if (hasValues === undefined) {
      const column = columns.values.ofCluster(cluster);
      hasValues = false;
      for (let row = column.firstRow; row < column.endRow && !hasValues; ) {
        const { encoding, textBytes, outside, to } = column.stripeAt(row);
        // The entry that marks a row as outside the stripe takes one byte.
        hasValues =
          encoding === 'numbers' || textBytes > (encoding === 'plain' ? outside : Math.min(outside, 1));
        row = to;
      }
      this.clustersWithValues.set(cluster, hasValues);
    }
    return hasValues;
  }
}
