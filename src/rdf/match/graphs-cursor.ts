import { type Cursor, compareKeys, copyKey } from '../tapes/cursor.js';

/** The statements of some named graphs. Each distinct run of `width` fields comes once, so 3 gives their union. */
export class GraphsCursor implements Cursor {
  readonly key: Int32Array;

  private readonly source: Cursor;
  private readonly graphAt: number;
  private readonly graphs: ReadonlySet<number>;

  constructor(source: Cursor, graphAt: number, graphs: ReadonlySet<number>, width: number) {
    this.source = source;
    this.graphAt = graphAt;
    this.graphs = graphs;
    this.key = new Int32Array(width);
  }

  open(prefix: Int32Array, length: number): boolean {
    this.key[0] = -1;
    return this.settle(this.source.open(prefix, length));
  }

  next(): boolean {
    return this.settle(this.source.next());
  }

  private settle(hasKey: boolean): boolean {
    const { source, key } = this;
    for (let has = hasKey; has; has = source.next()) {
      if (!this.graphs.has(source.key[this.graphAt]) || compareKeys(source.key, key, key.length) === 0)
        continue;
      copyKey(source.key, key, key.length);
      return true;
    }
    return false;
  }
}
