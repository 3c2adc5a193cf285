/** Walks the keys that start with a prefix, in order. */
export interface Cursor {
  /** The current key, which is valid until the cursor moves. */
  readonly key: Int32Array;
  /**
   * Moves to the first key with the prefix, and returns whether there is one. If prefixes are opened in
   * ascending order, the cursor continues from where it is.
   */
  open(prefix: Int32Array, length: number): boolean;
  /** Moves to the next key. Call it only if the last move found a key. */
  next(): boolean;
}

export interface TreeCursor extends Cursor {
  /** The sign is 1 for a statement, and -1 for the removal of an earlier part's statement. */
  readonly sign: number;
  /** Moves forward to the first key at or after `target`. The target must start with the open prefix. */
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

/** Merges the cursors of one tree in any number of parts. A statement and its removal cancel out. */
export class MergedCursor implements TreeCursor {
  readonly key: Int32Array;
  sign = 0;

  private readonly cursors: readonly TreeCursor[];
  /** Whether each cursor still has a key. All those keys come after `key`. */
  private readonly isLive: boolean[];

  constructor(cursors: readonly TreeCursor[], width: number) {
    this.cursors = cursors;
    this.isLive = cursors.map(() => false);
    this.key = new Int32Array(width);
  }

  open(prefix: Int32Array, length: number): boolean {
    const { cursors, isLive } = this;
    for (let i = 0; i < cursors.length; i++) isLive[i] = cursors[i].open(prefix, length);
    return this.next();
  }

  next(): boolean {
    const { cursors, isLive, key } = this;
    do {
      let least: Int32Array | undefined;
      for (let i = 0; i < cursors.length; i++) {
        if (isLive[i] && (!least || compareKeys(cursors[i].key, least, key.length) < 0))
          least = cursors[i].key;
      }
      if (!least) return false;
      copyKey(least, key, key.length);
      this.sign = 0;
      for (let i = 0; i < cursors.length; i++) {
        if (!isLive[i] || compareKeys(cursors[i].key, key, key.length) !== 0) continue;
        this.sign += cursors[i].sign;
        isLive[i] = cursors[i].next();
      }
    } while (this.sign === 0);
    return true;
  }

  skipTo(target: Int32Array, length: number): boolean {
    const { cursors, isLive } = this;
    if (compareKeys(this.key, target, length) >= 0) return true;
    for (let i = 0; i < cursors.length; i++) isLive[i] &&= cursors[i].skipTo(target, length);
    return this.next();
  }

  rankOf(target: Int32Array, length: number): number {
    let rank = 0;
    for (const cursor of this.cursors) rank += cursor.rankOf(target, length);
    return rank;
  }
}
