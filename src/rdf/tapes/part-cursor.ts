import { Tape } from '../../storage/pages/tape.js';
import { lowBits } from '../valid-time.js';
import { BitReader } from './bits.js';
import { compareKeys, copyKey, type TreeCursor } from './cursor.js';
import { HIGH_BITS, LEAF_ENTRIES, type Tree } from './tree.js';
import { TIME_HIGH } from './trees.js';

/** A cursor on one part's tree. It decodes a leaf only as far as it goes. */
export class PartCursor implements TreeCursor {
  readonly key: Int32Array;
  sign = 0;

  private readonly tree: Tree;
  private readonly bits: BitReader;
  private readonly width: number;
  /** The index of the time code in a key, or the key's length if it has none. */
  private readonly timeAt: number;
  /** The open prefix. No key before the current one is greater than it. */
  private readonly prefix: Int32Array;
  private prefixLength = -1;
  private leaf = 0;
  private leftInLeaf = 0;
  private rank = 0;
  private isAtEnd = false;

  constructor(tree: Tree) {
    const { fields } = tree.layout;
    this.tree = tree;
    this.bits = new BitReader(new Tape(tree.leaves));
    this.width = fields.length;
    this.timeAt = fields.includes(TIME_HIGH) ? fields.indexOf(TIME_HIGH) : fields.length;
    this.key = new Int32Array(fields.length);
    this.prefix = new Int32Array(fields.length);
  }

  open(prefix: Int32Array, length: number): boolean {
    this.locate(prefix, length);
    return this.isInside();
  }

  next(): boolean {
    this.step();
    return this.isInside();
  }

  skipTo(target: Int32Array, length: number): boolean {
    this.advance(target, length);
    return this.isInside();
  }

  rankOf(target: Int32Array, length: number): number {
    this.locate(target, length);
    return this.rank;
  }

  private isInside(): boolean {
    return !this.isAtEnd && compareKeys(this.key, this.prefix, this.prefixLength) === 0;
  }

  private locate(target: Int32Array, length: number): void {
    const goesOn = length === this.prefixLength && compareKeys(this.prefix, target, length) < 0;
    // A read may throw, for example at a time limit, so the position is marked invalid until the move ends.
    this.prefixLength = -1;
    if (!goesOn) this.enter(this.tree.findLeaf(target, length));
    this.advance(target, length);
    copyKey(target, this.prefix, length);
    this.prefixLength = length;
  }

  private advance(target: Int32Array, length: number): void {
    const { tree, key } = this;
    if (this.isAtEnd || compareKeys(key, target, length) >= 0) return;
    if (tree.leafStartsBelow(this.leaf + 1, target, length)) {
      const isFar = tree.leafStartsBelow(this.leaf + 2, target, length);
      this.enter(isFar ? tree.findLeaf(target, length) : this.leaf + 1);
    }
    do this.step();
    while (!this.isAtEnd && compareKeys(key, target, length) < 0);
  }

  private enter(leaf: number): void {
    const { tree, width } = this;
    for (let i = 0; i < width; i++) this.key[i] = tree.leafWord(leaf, i);
    this.bits.moveToWord(tree.leafWord(leaf, width) >>> 0);
    this.rank = tree.leafWord(leaf, width + 1);
    this.sign = 1 - 2 * this.bits.read(1);
    this.leaf = leaf;
    this.leftInLeaf = Math.min(LEAF_ENTRIES, tree.entries - leaf * LEAF_ENTRIES) - 1;
    this.isAtEnd = false;
  }

  private step(): void {
    this.rank += this.sign;
    if (this.leftInLeaf === 0) {
      if (this.leaf + 1 < this.tree.leafCount) this.enter(this.leaf + 1);
      else this.isAtEnd = true;
      return;
    }
    const { bits, key, width, timeAt } = this;
    const head = bits.peek();
    const changed = Math.min(width, Math.clz32(~(head << 1)) + 1);
    this.leftInLeaf--;
    this.sign = head < 0 ? -1 : 1;
    bits.skip(changed + 1);
    for (let i = width - changed; i < width; i++) {
      if (i === timeAt) key[i] = bits.read(HIGH_BITS);
      else if (i === timeAt + 1) key[i] = bits.read(lowBits(key[timeAt]));
      else key[i] = this.tree.code.read(bits);
    }
  }
}
