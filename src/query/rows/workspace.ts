/** A longer array is not kept between uses. */
const MAX_KEPT_LENGTH = 1 << 20;

/**
 * An array that one loop after another uses for its temporary values. Fresh memory costs more than a pass over it,
 * because the system must map each page. A loop must be done with the array before it calls a filter.
 */
export class Workspace {
  private kept: Int32Array = new Int32Array(0);

  /** The contents are whatever the last use left. */
  take(length: number): Int32Array {
    if (length > MAX_KEPT_LENGTH) return new Int32Array(length);
    if (length > this.kept.length) this.kept = new Int32Array(2 ** Math.ceil(Math.log2(length)));
    return this.kept.subarray(0, length);
  }
}
