/** Walks the keys that start with a prefix, in order. */
export interface Cursor {
  /** Valid until the next move. */
  readonly key: Int32Array;
  /** Whether there is such a key. Opening ascending prefixes is a merge: the cursor goes on from where it is. */
  open(prefix: Int32Array, length: number): boolean;
  /** Only while the last move found a key. */
  next(): boolean;
}

export interface TreeCursor extends Cursor {
  /** 1 for a statement, and -1 for the removal of one that an earlier part has. */
  readonly sign: number;
  /** Moves on to the first key at or after `target`, which has the open prefix. */
  skipTo(target: Int32Array, length: number): boolean;
  /** The sum of the signs of the keys before `target`. The cursor must then be opened again. */
  rankOf(target: Int32Array, length: number): number;
}

export function compareKeys(a: Int32Array, b: Int32Array, length: number): number {
  for (let i = 0; i < length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return 0;
}

/** For a few words, a loop is faster than `set`. */
export function copyKey(from: Int32Array, to: Int32Array, length: number): void {
  for (let i = 0; i < length; i++) to[i] = from[i];
}
