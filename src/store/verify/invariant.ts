/** Thrown when a part breaks a rule of the format, although its pages pass their checksums. */
export class BrokenInvariant extends Error {}

/** Throws `BrokenInvariant` unless `holds`. `rule` states what should be true of the row. */
export function must(holds: boolean, table: string, row: number, rule: string): void {
  if (!holds) throw new BrokenInvariant(`row ${row} of ${table} breaks the rule that ${rule}`);
}

/**
 * Compares two unordered collections of rows by hash, without storing them. Add one collection with sign 1
 * and the other with sign -1: equal collections leave the tally balanced.
 */
export class Tally {
  private low = 0;
  private high = 0;

  add(a: number, b: number, c: number, sign: 1 | -1): void {
    const hash = mix(mix(mix(1, a), b), c);
    this.low = (this.low + sign * hash) | 0;
    this.high = (this.high + sign * mix(hash ^ a, b + c)) | 0;
  }

  get isBalanced(): boolean {
    return this.low === 0 && this.high === 0;
  }
}

export function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b) ^ 0x5bd1e995;
}
