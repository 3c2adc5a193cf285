import { type Cursor, MergedCursor, type TreeCursor } from '../tapes/cursor.js';
import { PREDICATE, TIMED, TIMELESS } from '../tapes/trees.js';
import type { TripleIndex } from '../tapes/triple-index.js';

/** Yields a (predicate, subject) key for each distinct subject of a predicate in the default graph. */
export class SubjectsCursor implements Cursor {
  readonly key: Int32Array;

  private readonly source: TreeCursor;
  private readonly target: Int32Array = new Int32Array(2);

  constructor(index: TripleIndex) {
    this.source = new MergedCursor([index.cursor(TIMELESS[PREDICATE]), index.cursor(TIMED[PREDICATE])], 2);
    this.key = this.source.key;
  }

  open(prefix: Int32Array): boolean {
    return this.source.open(prefix, 1);
  }

  next(): boolean {
    this.target[0] = this.key[0];
    this.target[1] = this.key[1] + 1;
    return this.source.skipTo(this.target, 2);
  }
}
