/*
 * A B+ tree of statements, written once from sorted keys. Its nodes are full, so a child's place follows from its
 * number, and no pointer is stored above the leaves.
 *
 *   <tree>.leaves    leaves of 32 entries as bits (bits.ts), each starting on a word
 *   <tree>.level0    per leaf, in u32: its first key, its word in the leaves, and the sum of the signs before it
 *   <tree>.level<n>  the first key of each node of level n - 1. A node has as many records as fit in a page.
 *
 *   entry   1 bit, set for a removal of an earlier part's statement. That is all of a leaf's first entry.
 *           The number of fields, from the end, that differ from the entry before: that many bits, all 1 but the last.
 *           Those fields: a term in its Huffman code (term-code.ts), a time as in valid-time.ts.
 */
import type { PartFiles } from '../../storage/commit/part-files.js';
import { Tape, type TapeRange } from '../../storage/pages/tape.js';
import { DAY_BITS } from '../valid-time.js';
import type { TermCode } from './term-code.js';
import type { TreeLayout } from './trees.js';

export const LEAF_ENTRIES = 32;
export const HIGH_BITS: number = DAY_BITS + 4;

export function fanOut({ fields }: TreeLayout, payloadSize: number): number {
  return Math.floor(payloadSize / ((fields.length + 2) * 4));
}

export class Tree {
  readonly layout: TreeLayout;
  readonly code: TermCode;
  readonly leaves: TapeRange;
  readonly entries: number;
  readonly leafCount: number;
  private readonly width: number;
  private readonly fanOut: number;
  private readonly levels: Tape[] = [];

  constructor(files: PartFiles, layout: TreeLayout, code: TermCode) {
    this.layout = layout;
    this.code = code;
    this.leaves = files.range(`${layout.name}.leaves`);
    this.entries = this.leaves.count;
    this.leafCount = Math.ceil(this.entries / LEAF_ENTRIES);
    this.width = layout.fields.length;
    this.fanOut = fanOut(layout, this.leaves.buffer.payloadSize);
    do this.levels.push(new Tape(files.range(`${layout.name}.level${this.levels.length}`)));
    while (this.levels[this.levels.length - 1].range.count > this.fanOut);
  }

  /** Reads one word of a leaf's record. The record holds the leaf's first key, its offset and its rank. */
  leafWord(leaf: number, word: number): number {
    return this.levels[0].word((leaf * (this.width + 2) + word) * 4) | 0;
  }

  leafStartsBelow(leaf: number, target: Int32Array, length: number): boolean {
    return leaf < this.leafCount && this.isBelow(0, leaf, target, length);
  }

  /** Returns the last leaf whose first key is below the target, or leaf 0 if there is none. */
  findLeaf(target: Int32Array, length: number): number {
    let low = 0;
    for (let level = this.levels.length - 1; level >= 0; level--) {
      low *= this.fanOut;
      for (let high = Math.min(low + this.fanOut, this.levels[level].range.count); high - low > 1; ) {
        const middle = (low + high) >>> 1;
        if (this.isBelow(level, middle, target, length)) low = middle;
        else high = middle;
      }
    }
    return low;
  }

  private isBelow(level: number, record: number, target: Int32Array, length: number): boolean {
    const tape = this.levels[level];
    const start = record * (level === 0 ? this.width + 2 : this.width) * 4;
    for (let i = 0; i < length; i++) {
      const word = tape.word(start + i * 4) | 0;
      if (word !== target[i]) return word < target[i];
    }
    return false;
  }
}
