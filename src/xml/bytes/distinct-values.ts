import { IntList } from '../../storage/spill/int-list.js';
import { ByteBuffer } from './byte-buffer.js';
import { hashBytes } from './byte-hash.js';

const FIRST_SLOTS = 16;

/** Numbers the distinct byte strings that it is given, in order of first appearance, and keeps a copy of each. */
export class DistinctValues {
  /** Value `n` is `text.bytes[starts.items[n]..starts.items[n + 1])`. */
  readonly text: ByteBuffer = new ByteBuffer();
  readonly starts: IntList = new IntList();
  private readonly hashes: IntList = new IntList();
  /** An open-addressing table of 1 + a value's number. Only the first `slotCount` slots are in use. */
  private slots: Int32Array = new Int32Array(FIRST_SLOTS);
  private slotCount: number = FIRST_SLOTS;

  constructor() {
    this.starts.push(0);
  }

  get size(): number {
    return this.hashes.length;
  }

  /** Returns the value's number, which is the old `size` if the value is new. */
  add(bytes: Uint8Array, from: number, to: number): number {
    const hash = hashBytes(bytes, from, to);
    const { slots } = this;
    const slot = this.slotOf(hash, bytes, from, to);
    if (slots[slot] !== 0) return slots[slot] - 1;
    this.text.append(bytes, from, to);
    this.starts.push(this.text.length);
    this.hashes.push(hash);
    slots[slot] = this.size;
    if (this.size * 2 > this.slotCount) this.resize(this.slotCount * 4);
    return this.size - 1;
  }

  /** Returns the value's number, or -1 if it has not been added. */
  find(bytes: Uint8Array, from: number, to: number): number {
    return this.slots[this.slotOf(hashBytes(bytes, from, to), bytes, from, to)] - 1;
  }

  equals(number: number, bytes: Uint8Array, from: number, to: number): boolean {
    const start = this.starts.items[number];
    if (this.starts.items[number + 1] - start !== to - from) return false;
    const own = this.text.bytes;
    for (let i = 0; i < to - from; i++) if (own[start + i] !== bytes[from + i]) return false;
    return true;
  }

  /** Orders two values by their bytes, which for UTF-8 is the order of their code points. */
  compare(a: number, b: number): number {
    const { bytes } = this.text;
    const starts = this.starts.items;
    const lengthA = starts[a + 1] - starts[a];
    const lengthB = starts[b + 1] - starts[b];
    for (let i = 0, shared = Math.min(lengthA, lengthB); i < shared; i++) {
      const difference = bytes[starts[a] + i] - bytes[starts[b] + i];
      if (difference !== 0) return difference;
    }
    return lengthA - lengthB;
  }

  clear(): void {
    this.text.length = 0;
    this.starts.length = 1;
    this.hashes.length = 0;
    this.resize(FIRST_SLOTS);
  }

  /** Finds the slot that holds a value, or else the empty slot where it belongs. */
  private slotOf(hash: number, bytes: Uint8Array, from: number, to: number): number {
    const { slots } = this;
    const mask = this.slotCount - 1;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const number = slots[slot] - 1;
      if (this.hashes.items[number] === hash && this.equals(number, bytes, from, to)) break;
    }
    return slot;
  }

  private resize(slotCount: number): void {
    if (slotCount > this.slots.length) this.slots = new Int32Array(slotCount);
    else this.slots.fill(0, 0, slotCount);
    this.slotCount = slotCount;
    const { slots } = this;
    for (let number = 0; number < this.size; number++) {
      let slot = this.hashes.items[number] & (slotCount - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slotCount - 1);
      slots[slot] = number + 1;
    }
  }
}
