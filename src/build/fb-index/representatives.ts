/*
 * The first d-nodes of all the segments form a tree, which has the same F&B index as the whole part. In regular
 * data that tree is tiny. So the external sorts run on it alone, and the other d-nodes then join its extents.
 */

import { Buckets } from '../../storage/spill/buckets.js';
import type { Checkpoints } from '../../storage/spill/checkpoints.js';
import { IntList } from '../../storage/spill/int-list.js';
import type { Scratch } from '../../storage/spill/scratch.js';
import { SpillArray } from '../../storage/spill/spill-array.js';
import { lowerBound } from '../../support/lower-bound.js';
import type { ClusterList } from '../cluster-table.js';
import type { DNodeBatch, DNodeList } from '../d-node-list.js';
import { MAX_DEPTH } from '../limits.js';
import type { ForwardClassifier } from './forward-classes.js';
import type { Partition } from './partition.js';

/** A segment takes about this many words of memory here. */
const WORDS_PER_SEGMENT = 10;
const NO_SEGMENT = -1;

/** Finds the first d-node of each segment. Here segments are numbered in the order of those d-nodes. */
export class Representatives {
  private readonly nodes: DNodeList;
  private readonly clusters: ClusterList;
  private readonly scratch: Scratch;
  /** These have an item for each segment. */
  private readonly parents: IntList = new IntList();
  private readonly classes: IntList = new IntList();
  private readonly firstIds: IntList = new IntList();
  private readonly firstSizes: IntList = new IntList();
  private readonly counts: IntList = new IntList();
  /** An open-addressing table of 1 + a segment, by its parent and its class. */
  private slots: Int32Array = new Int32Array(64);
  /** At index `level + 1`, the segment of the latest d-node of that level. */
  private readonly openSegments: Int32Array = new Int32Array(MAX_DEPTH + 3).fill(NO_SEGMENT);

  /** Gives undefined if the classes or the segments are too many for memory. */
  static async find(
    nodes: DNodeList,
    clusters: ClusterList,
    scratch: Scratch,
    checkpoints: Checkpoints,
  ): Promise<Representatives | undefined> {
    if (!nodes.classes.isComplete) return undefined;
    const found = new Representatives(nodes, clusters, scratch);
    return (await nodes.scan(checkpoints, (batch) => found.count(batch))) ? found : undefined;
  }

  private constructor(nodes: DNodeList, clusters: ClusterList, scratch: Scratch) {
    this.nodes = nodes;
    this.clusters = clusters;
    this.scratch = scratch;
  }

  addTo(classifier: ForwardClassifier): void {
    const { parents, classes, firstIds, firstSizes } = this;
    const { levels, tags } = this.clusters;
    const children = new Int32Array(parents.length);
    for (const parent of parents.view()) if (parent !== NO_SEGMENT) children[parent]++;
    for (let segment = 0; segment < parents.length; segment++) {
      const cluster = this.nodes.classes.clusters.items[classes.items[segment]];
      const [id, size] = [firstIds.items[segment], firstSizes.items[segment]];
      classifier.add(levels[cluster], id, size, tags[cluster], children[segment]);
    }
  }

  /** Takes the partition of the representatives, and gives that of all the d-nodes. */
  async widen({ chunks, segments, extents }: Partition, checkpoints: Checkpoints): Promise<Partition> {
    const { length } = this.counts;
    // Each extent is one representative so far, so an index in `extents` is a segment's number in the partition.
    const numbers = new Int32Array(length);
    for (let number = 0, start = 0; number <= length; number++) {
      segments.firstExtent.set(number, start);
      if (number === length) break;
      const segment = lowerBound(this.firstIds.items, extents.get(number), 0, length);
      numbers[segment] = number;
      start += this.counts.items[segment];
    }
    for (let chunk = 0; chunk < chunks.firstExtent.length; chunk++)
      chunks.firstExtent.set(chunk, segments.firstExtent.get(chunks.firstSegment.get(chunk)));
    extents.release();

    const bySegment = new Buckets(this.scratch);
    await this.nodes.scan(checkpoints, (batch) => this.addMembers(batch, numbers, bySegment));
    const allExtents = new SpillArray(this.scratch);
    await checkpoints.drain(bySegment.finish(), (words, start) => {
      for (let at = start + 1; at < start + words[start - 1]; at++) allExtents.push(words[at]);
    });
    return { chunks, segments, extents: allExtents };
  }

  /** Counts each d-node in its segment, and returns whether the segments still fit. */
  private count({ count, ids, sizes, clusters, classes }: DNodeBatch): boolean {
    const { openSegments } = this;
    const { levels } = this.clusters;
    for (let i = 0; i < count; i++) {
      const level = levels[clusters[i]];
      let segment = this.segmentOf(openSegments[level], classes[i]);
      if (segment === NO_SEGMENT) segment = this.insert(openSegments[level], classes[i], ids[i], sizes[i]);
      this.counts.items[segment]++;
      openSegments[level + 1] = segment;
    }
    return this.counts.length * WORDS_PER_SEGMENT <= this.scratch.budget.internWords;
  }

  private addMembers(batch: DNodeBatch, numbers: Int32Array, bySegment: Buckets): undefined {
    const { count, ids, clusters, classes } = batch;
    const { openSegments } = this;
    const { levels } = this.clusters;
    for (let i = 0; i < count; i++) {
      const level = levels[clusters[i]];
      const segment = this.segmentOf(openSegments[level], classes[i]);
      openSegments[level + 1] = segment;
      const at = bySegment.add(segment, numbers[segment], 1);
      bySegment.words[at] = ids[i];
    }
  }

  private segmentOf(parent: number, forwardClass: number): number {
    return this.slots[this.slotFor(parent, forwardClass)] - 1;
  }

  private slotFor(parent: number, forwardClass: number): number {
    const { slots } = this;
    const hash = Math.imul(forwardClass + Math.imul(parent, 0x27d4eb2f), 0x9e3779b1);
    for (let slot = hash >>> (Math.clz32(slots.length) + 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const segment = slots[slot] - 1;
      if (segment === NO_SEGMENT) return slot;
      if (this.parents.items[segment] === parent && this.classes.items[segment] === forwardClass) return slot;
    }
  }

  private insert(parent: number, forwardClass: number, id: number, size: number): number {
    const { parents, classes } = this;
    const slot = this.slotFor(parent, forwardClass);
    parents.push(parent);
    classes.push(forwardClass);
    this.firstIds.push(id);
    this.firstSizes.push(size);
    this.counts.push(0);
    this.slots[slot] = parents.length;
    if (parents.length * 2 > this.slots.length) {
      this.slots = new Int32Array(this.slots.length * 2);
      for (let segment = 0; segment < parents.length; segment++)
        this.slots[this.slotFor(parents.items[segment], classes.items[segment])] = segment + 1;
    }
    return parents.length - 1;
  }
}
