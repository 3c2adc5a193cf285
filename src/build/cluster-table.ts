import { IntList } from '../storage/spill/int-list.js';
import { radixSortPairs } from '../storage/spill/radix-sort.js';
import { MAX_CLUSTERS, pastLimit } from './limits.js';

/** Per cluster: its tag, its level and its number of d-nodes. */
export interface ClusterList {
  tags: Int32Array;
  levels: Int32Array;
  counts: Int32Array;
  tagCount: number;
}

export function sortedByTagAndLevel({ tags, levels }: ClusterList): Int32Array {
  const { length } = tags;
  const order = tags.map((_, cluster) => cluster);
  for (const column of [levels, tags]) {
    const keys = order.map((cluster) => column[cluster]);
    radixSortPairs(keys, order, length, new Int32Array(length), new Int32Array(length));
  }
  return order;
}

/** Numbers the (tag, level) pairs in order of first appearance, and counts their d-nodes. */
export class ClusterTable {
  readonly tags: IntList = new IntList();
  private readonly levels: IntList = new IntList();
  private readonly counts: IntList = new IntList();
  /** Open addressing: 1 + a cluster, or 0. */
  private slots: Int32Array = new Int32Array(1024);

  get length(): number {
    return this.tags.length;
  }

  /** Counts one d-node, and returns its cluster. */
  add(tag: number, level: number): number {
    const slot = this.slotFor(tag, level);
    const cluster = this.slots[slot] === 0 ? this.insert(slot, tag, level) : this.slots[slot] - 1;
    this.counts.items[cluster]++;
    return cluster;
  }

  list(tagCount: number): ClusterList {
    return { tags: this.tags.view(), levels: this.levels.view(), counts: this.counts.view(), tagCount };
  }

  private slotFor(tag: number, level: number): number {
    const { slots } = this;
    const hash = Math.imul(tag + Math.imul(level, 0x27d4eb2f), 0x9e3779b1);
    for (let slot = hash >>> (Math.clz32(slots.length) + 1); ; slot = (slot + 1) & (slots.length - 1)) {
      const cluster = slots[slot] - 1;
      if (cluster < 0 || (this.tags.items[cluster] === tag && this.levels.items[cluster] === level))
        return slot;
    }
  }

  private insert(slot: number, tag: number, level: number): number {
    if (this.length > MAX_CLUSTERS) throw pastLimit(MAX_CLUSTERS, 'distinct pairs of a name and a depth');
    this.tags.push(tag);
    this.levels.push(level);
    this.counts.push(0);
    this.slots[slot] = this.length;
    if (this.length * 2 > this.slots.length) {
      this.slots = new Int32Array(this.slots.length * 2);
      for (let cluster = 0; cluster < this.length; cluster++) {
        this.slots[this.slotFor(this.tags.items[cluster], this.levels.items[cluster])] = cluster + 1;
      }
    }
    return this.length - 1;
  }
}
