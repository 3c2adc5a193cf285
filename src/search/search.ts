/** Ranked search over the parts of a store. A record is one of the nodes that are ranked. */

import { between, type Ids, keepIf, shifted } from '../query/ids.js';
import type { Tree } from '../query/nodes/tree.js';
import type { QueryRun } from '../query/run.js';
import { textIndexOf } from '../tapes/text/text-index.js';
import { IndexedPart } from './indexed-part.js';
import { type ParsedSearch, parseSearch } from './phrases.js';
import { type PartResult, rank } from './ranking.js';
import { scanPart } from './scanned-part.js';
import { type Snippet, snippetOf } from './snippet.js';

const MOST_KEPT_RECORD_SETS = 4;

export interface SearchRequest<Node> {
  /** Selects the records, as ascending ids in the store. */
  records(): Ids;
  /** Requests with the same key select the same records. Without a key, the records are not kept. */
  readonly recordsKey: string | undefined;
  nodeOf(id: number): Node;
  readonly offset: number;
  readonly limit: number;
  readonly run: QueryRun;
}

export interface Hit<Node> {
  readonly node: Node;
  readonly score: number;
  readonly snippet: string;
  readonly marks: Snippet['marks'];
}

interface StorePart {
  readonly tree: Tree;
  /** The id in the store of the part's first node. */
  readonly base: number;
}

/** The records that one query selected, with a way to search those of each part that has any. */
interface RecordSet {
  readonly count: number;
  readonly parts: readonly { base: number; search(search: ParsedSearch, run: QueryRun): PartResult }[];
}

/** Searches one open store. */
export class Searcher {
  private readonly parts: readonly StorePart[];
  /** The latest sets of records, least recently used first. */
  private readonly kept: Map<string, RecordSet> = new Map();

  constructor(parts: readonly StorePart[]) {
    this.parts = parts;
  }

  search<Node>(
    text: string,
    request: SearchRequest<Node>,
  ): { hits: Hit<Node>[]; total: number; searched: number } {
    const search = parseSearch(text);
    const { run, offset, limit } = request;
    return run.evaluate(() => {
      const { count, parts } = this.recordsOf(request);
      const results = parts.map((part) => part.search(search, run));
      const tallies = results.map(({ tally }) => tally);
      const { best, total, weights } = rank(tallies, count, offset + limit, run);
      const hits = best.slice(offset).map(({ part, id, length, score }) => {
        const { textOf } = results[part];
        const read = (): Snippet => run.read(() => snippetOf(textOf(id, length), search.phrases, weights));
        return new LazyHit(request.nodeOf(parts[part].base + id), score, read);
      });
      return { hits, total, searched: count };
    });
  }

  private recordsOf({ records, recordsKey, run }: SearchRequest<unknown>): RecordSet {
    if (recordsKey === undefined) return this.divide(records(), run);
    const { kept } = this;
    const set = kept.get(recordsKey) ?? this.divide(records(), run);
    kept.delete(recordsKey);
    if (kept.size === MOST_KEPT_RECORD_SETS) kept.delete(kept.keys().next().value as string);
    kept.set(recordsKey, set);
    return set;
  }

  private divide(all: Ids, firstRun: QueryRun): RecordSet {
    // A namespace node, whose id is a fraction, counts as a record without words.
    const whole = all instanceof Int32Array ? all : keepIf(all, Number.isInteger);
    const parts = this.parts.flatMap(({ tree: { part }, base }): RecordSet['parts'] => {
      const ids = new Int32Array(shifted(between(whole, base, base + part.nodes.length), -base));
      if (ids.length === 0) return [];
      const index = textIndexOf(part);
      if (!index) return [{ base, search: (search, run) => scanPart(part, ids, search, run) }];
      const indexed = new IndexedPart(part, index, ids, firstRun);
      return [{ base, search: (search, run) => indexed.search(search, run) }];
    });
    return { count: all.length, parts };
  }
}

class LazyHit<Node> implements Hit<Node> {
  /** Each hit has these getters as its own, so that spreading it or writing it as JSON includes the snippet. */
  static readonly #SNIPPET: PropertyDescriptor = {
    enumerable: true,
    get(this: LazyHit<unknown>) {
      return this.#made().text;
    },
  };
  static readonly #MARKS: PropertyDescriptor = {
    enumerable: true,
    get(this: LazyHit<unknown>) {
      return this.#made().marks;
    },
  };

  readonly node: Node;
  readonly score: number;
  declare readonly snippet: string;
  declare readonly marks: Snippet['marks'];
  /** Once the snippet is made, it replaces its maker, which holds on to the search's lists of positions. */
  #snippet: Snippet | (() => Snippet);

  constructor(node: Node, score: number, make: () => Snippet) {
    this.node = node;
    this.score = score;
    this.#snippet = make;
    Object.defineProperty(this, 'snippet', LazyHit.#SNIPPET);
    Object.defineProperty(this, 'marks', LazyHit.#MARKS);
  }

  #made(): Snippet {
    if (typeof this.#snippet === 'function') this.#snippet = this.#snippet();
    return this.#snippet;
  }
}
