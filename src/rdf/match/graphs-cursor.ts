import { type Cursor, compareKeys, copyKey, type TreeCursor } from '../tapes/cursor.js';

/**
 * Yields the statements of some named graphs, cut to `width` fields and without repeats. A width of 3 gives
 * the union of the graphs. Without `graphs`, it keeps every statement of the source.
 */
export class GraphsCursor implements Cursor {
  readonly key: Int32Array;

  private readonly source: TreeCursor;
  private readonly graphAt: number;
  private readonly graphs: ReadonlySet<number> | undefined;

  constructor(source: TreeCursor, graphAt: number, graphs: ReadonlySet<number> | undefined, width: number) {
    this.source = source;
    this.graphAt = graphAt;
    this.graphs = graphs;
    this.key = new Int32Array(width);
  }

  open(prefix: Int32Array, length: number): boolean {
    this.key[0] = -1;
    return this.skipToMatch(this.source.open(prefix, length));
  }

  next(): boolean {
    return this.skipToMatch(this.source.next());
  }

  private skipToMatch(hasKey: boolean): boolean {
    const { source, key } = this;
    for (let has = hasKey; has; ) {
      if (this.graphs && !this.graphs.has(source.key[this.graphAt])) {
        has = this.graphAt === 0 ? source.skipTo(Int32Array.of(source.key[0] + 1), 1) : source.next();
      } else if (compareKeys(source.key, key, key.length) === 0) {
        has = source.next();
      } else {
        copyKey(source.key, key, key.length);
        return true;
      }
    }
    return false;
  }
}
