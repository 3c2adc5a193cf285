import { sliceBatches } from '../query/batches.js';
import type { Ids } from '../query/ids.js';
import type { CompiledQuery } from './compiled-query.js';
import type { Matches, QueryStats, XmlNode } from './types.js';

export class QueryMatches implements Matches {
  private readonly query: CompiledQuery;
  private readonly nodeWithId: (id: number) => XmlNode;
  private readonly offset: number;
  private readonly limit: number;

  constructor(query: CompiledQuery, nodeWithId: (id: number) => XmlNode) {
    this.query = query;
    this.nodeWithId = nodeWithId;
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

  *[Symbol.iterator](): Iterator<XmlNode> {
    const { run } = this.query;
    const batches = run.evaluate(() => this.batches());
    for (;;) {
      const next = run.evaluate(() => batches.next());
      if (next.done) return;
      for (let i = 0; i < next.value.length; i++) yield this.nodeWithId(next.value[i]);
    }
  }

  private batches(): Generator<Ids> {
    return sliceBatches(this.query.answer().stream(), this.offset, this.limit);
  }
}
