const SMALL = 16;

/** A growable list of 32-bit integers. `items` is replaced as it grows. */
export class IntList {
  items: Int32Array;
  length = 0;

  constructor(capacity: number = SMALL) {
    this.items = new Int32Array(capacity);
  }

  push(value: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = value;
  }

  append(values: Int32Array): void {
    this.reserve(values.length);
    this.items.set(values, this.length);
    this.length += values.length;
  }

  pop(): number {
    return this.items[--this.length];
  }

  /** Makes room for `count` more items. */
  reserve(count: number): void {
    if (this.length + count <= this.items.length) return;
    const larger = new Int32Array(
      Math.max(this.length + count, this.items.length * (this.length < 1 << 16 ? 4 : 2)),
    );
    larger.set(this.items);
    this.items = larger;
  }

  /**
   * Returns the items. A small list is copied, because a view of a small array makes V8 move it off its heap.
   */
  view(): Int32Array {
    if (this.items.length <= SMALL) return this.items.slice(0, this.length);
    return this.length === this.items.length ? this.items : this.items.subarray(0, this.length);
  }
}
