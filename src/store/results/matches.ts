import { sliceBatches } from '../../query/batches.js';
import { type Ids, NO_IDS } from '../../query/ids.js';
import type { CompiledQuery } from '../compiled-query.js';
import type { Matches, QueryStats, XmlNode } from '../types.js';
import { BatchTexts, inReadingBatches } from './batch-texts.js';

/** Makes the nodes of one pass over a result. */
export interface NodeMaker {
  /** The nodes that `nodeAt` makes from now on are those with these ids. */
  startBatch(ids: Ids): void;
  nodeAt(index: number): XmlNode;
}

export class QueryMatches implements Matches {
  private readonly query: CompiledQuery;
  private readonly newNodeMaker: (query: CompiledQuery) => NodeMaker;
  private readonly offset: number;
  private readonly limit: number;

  constructor(query: CompiledQuery, newNodeMaker: (query: CompiledQuery) => NodeMaker) {
    this.query = query;
    this.newNodeMaker = newNodeMaker;
    this.offset = query.options.offset ?? 0;
    this.limit = query.options.limit ?? Number.POSITIVE_INFINITY;
  }

  get stats(): QueryStats {
    return this.query.stats;
  }

  count(): number {
    const { query, offset, limit } = this;
    return query.run.evaluate(() => {
      if (!Number.isFinite(limit)) return Math.max(0, query.answer().count() - offset);
      let count = 0;
      for (const batch of this.batches()) count += batch.length;
      return count;
    });
  }

  ids(): Ids {
    const { query, offset, limit } = this;
    return query.run.evaluate(() => {
      const found = Number.isFinite(limit) ? query.answer().first(offset + limit) : query.answer().nodes();
      // A result this short may be the store's own list of document nodes, which the caller must not change.
      const isShared = found.length <= query.catalog.documentCount;
      return offset > 0 || isShared ? found.slice(offset) : found;
    });
  }

  texts(): string[] {
    const { catalog, run } = this.query;
    const ids = this.ids();
    return run.evaluate(() => {
      const reader = new BatchTexts(catalog);
      const all = new Array<string>(ids.length);
      let next = 0;
      for (const batch of inReadingBatches([ids])) {
        const texts = reader.read(batch);
        for (let i = 0; i < batch.length; i++)
          all[next++] = texts[i] ?? catalog.stringValue(batch[i]).toString();
      }
      return all;
    });
  }

  *printedTexts(end: string): Generator<string | Uint8Array, number> {
    const { catalog, run } = this.query;
    const reader = new BatchTexts(catalog);
    let count = 0;
    for (const batch of this.readingBatches()) {
      const texts = run.evaluate(() => reader.read(batch));
      let lines = '';
      for (let i = 0; i < batch.length; i++) {
        if (texts[i] === undefined) {
          yield lines;
          lines = '';
          const { tree, base } = catalog.partOf(batch[i]);
          yield* run.evaluateEach(tree.stringValuePieces(batch[i] - base));
        }
        lines += (texts[i] ?? '') + end;
      }
      yield lines;
      count += batch.length;
    }
    return count;
  }

  [Symbol.iterator](): Iterator<XmlNode> {
    return new NodeIterator(this.readingBatches(), this.newNodeMaker(this.query));
  }

  private *readingBatches(): Generator<Ids> {
    const { run } = this.query;
    yield* run.evaluateEach(run.evaluate(() => inReadingBatches(this.batches())));
  }

  private batches(): Generator<Ids> {
    return sliceBatches(this.query.answer().stream(), this.offset, this.limit);
  }
}

/** This does what a generator would, but V8 can inline its `next` into the caller's loop. */
class NodeIterator implements Iterator<XmlNode> {
  readonly #batches: Generator<Ids>;
  readonly #nodes: NodeMaker;
  #next = 0;
  #size = 0;

  constructor(batches: Generator<Ids>, nodes: NodeMaker) {
    this.#batches = batches;
    this.#nodes = nodes;
  }

  next(): IteratorResult<XmlNode> {
    const done = this.#next === this.#size && !this.#takeBatch();
    return { value: done ? undefined : this.#nodes.nodeAt(this.#next++), done } as IteratorResult<XmlNode>;
  }

  return(value?: unknown): IteratorResult<XmlNode> {
    this.#batches.return(undefined);
    this.#next = this.#size;
    return { value, done: true };
  }

  throw(error: unknown): never {
    this.return();
    throw error;
  }

  #takeBatch(): boolean {
    const ids: Ids = this.#batches.next().value ?? NO_IDS;
    this.#nodes.startBatch(ids);
    this.#next = 0;
    this.#size = ids.length;
    return ids.length > 0;
  }
}

// Built-in iterators are iterable themselves, and have helpers such as `take` where the runtime does.
Object.setPrototypeOf(NodeIterator.prototype, Object.getPrototypeOf(Object.getPrototypeOf([].values())));
