import type { Checkpoints } from '../storage/spill/checkpoints.js';
import type { Scratch } from '../storage/spill/scratch.js';
import { SpillArray } from '../storage/spill/spill-array.js';
import { NO_CLASS, RepeatedClasses } from './fb-index/repeated-classes.js';

/** Consecutive d-nodes of the list. The arrays may be longer than `count`, and hold only during one call. */
export interface DNodeBatch {
  readonly count: number;
  readonly ids: Int32Array;
  readonly sizes: Int32Array;
  readonly clusters: Int32Array;
  /** The forward classes. They mean nothing unless the list's `classes` are complete. */
  readonly classes: Int32Array;
}

/** The d-nodes and document nodes of a part in document order, from which its indexes are made. */
export class DNodeList {
  readonly classes: RepeatedClasses;
  private readonly ids: SpillArray;
  private readonly sizes: SpillArray;
  /** For each d-node, its forward class, which also tells its cluster, or else the complement of its cluster. */
  private readonly kinds: SpillArray;

  constructor(scratch: Scratch) {
    this.classes = new RepeatedClasses(scratch.budget.internWords >> 2);
    this.ids = new SpillArray(scratch);
    this.sizes = new SpillArray(scratch);
    this.kinds = new SpillArray(scratch);
  }

  /** Adds an element or a document node, and returns the index that `close` takes. */
  open(id: number): number {
    this.classes.open();
    this.ids.push(id);
    return this.ids.length - 1;
  }

  close(index: number, cluster: number, size: number): void {
    const forwardClass = this.classes.close(cluster);
    this.sizes.set(index, size);
    this.kinds.set(index, forwardClass === NO_CLASS ? ~cluster : forwardClass);
  }

  addAttribute(id: number, cluster: number): void {
    const forwardClass = this.classes.addChildless(cluster);
    this.kinds.set(this.ids.length, forwardClass === NO_CLASS ? ~cluster : forwardClass);
    this.ids.push(id);
  }

  /** Calls `use` with one batch after another until it returns false, and tells whether it never did. */
  async scan(checkpoints: Checkpoints, use: (batch: DNodeBatch) => boolean | undefined): Promise<boolean> {
    const { length } = this.ids;
    for (let from = 0; from < length; ) {
      const ids = this.ids.pageAt(from);
      const classes = this.kinds.pageAt(from);
      const count = Math.min(ids.length, length - from);
      const clusters = clustersOf(classes, count, this.classes.clusters.items);
      if (use({ count, ids, sizes: this.sizes.pageAt(from), clusters, classes }) === false) return false;
      from += count;
      await checkpoints.after(count);
    }
    return true;
  }

  release(): void {
    for (const column of [this.ids, this.sizes, this.kinds]) column.release();
  }
}

let batchClusters: Int32Array = new Int32Array(0);

function clustersOf(kinds: Int32Array, count: number, clusterOfClass: Int32Array): Int32Array {
  if (batchClusters.length < count) batchClusters = new Int32Array(count);
  const clusters = batchClusters;
  for (let i = 0; i < count; i++) clusters[i] = kinds[i] < 0 ? ~kinds[i] : clusterOfClass[kinds[i]];
  return clusters;
}
