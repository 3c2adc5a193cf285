import { XmlTapeError } from '../../support/errors.js';
import type { Expr } from '../../xpath/ast.js';
import { type KeyedQuery, keyed } from './key.js';
import type { Result, ResultTrie } from './result-trie.js';
import type { SavedTrie } from './saved-trie.js';

export const DEFAULT_CACHE_BYTES = 64 * 2 ** 20;

const MOST_SPELLINGS = 2048;
const LONGEST_SPELLING = 256;

/** A stored node-set that the rest of a path can start from. */
export interface Prefix {
  readonly labels: number;
  readonly result: Result;
}

/** Whether to start from the node-set of a key's first labels. */
type Accepts = (labels: number, count: number) => boolean;

/** The results known for one generation of a store: those found since it was opened, and those that `tune` saved. */
export class QueryIndex {
  readonly recent: ResultTrie;
  private saved: SavedTrie | undefined;
  private readonly spellings: Map<string, KeyedQuery> = new Map();

  constructor(recent: ResultTrie, saved: SavedTrie | undefined) {
    this.recent = recent;
    this.saved = saved;
  }

  /** For a text that has no bindings. Parsing it again would take longer than the rest of a hit. */
  spelled(text: string, parse: () => Expr): KeyedQuery {
    const known = this.spellings.get(text);
    if (known) return known;
    const query = keyed(parse());
    if (this.spellings.size === MOST_SPELLINGS) this.spellings.clear();
    if (text.length <= LONGEST_SPELLING) this.spellings.set(text, query);
    return query;
  }

  /** The result of the whole key, with its ids if they are needed. Failing that, the longest prefix that is accepted. */
  find(key: readonly string[], needsIds: boolean, accepts: Accepts): Prefix | undefined {
    try {
      return this.search(key, needsIds, accepts);
    } catch (error) {
      // Saved results only repeat what the parts can answer, so their loss is left for `verify` to report.
      if (!this.saved || !(error instanceof XmlTapeError) || error.code !== 'STORE_DAMAGED') throw error;
      this.saved = undefined;
      return this.find(key, needsIds, accepts);
    }
  }

  private search(key: readonly string[], needsIds: boolean, accepts: Accepts): Prefix | undefined {
    const { recent, saved } = this;
    const serves = (labels: number, value: Result['value'], hasIds: boolean): boolean =>
      labels === key.length ? hasIds || !needsIds : hasIds && labels > 0 && accepts(labels, value as number);
    const nodes = recent.along(key);
    let rows: number[] | undefined;
    for (let labels = saved ? key.length : nodes.length - 1; labels >= 0; labels--) {
      const result = nodes[labels]?.result;
      if (result && serves(labels, result.value, result.ids !== undefined)) {
        recent.touch(nodes[labels]);
        return { labels, result };
      }
      rows ??= saved?.along(key);
      if (!saved || !rows || labels >= rows.length) continue;
      const found = saved.value(rows[labels]);
      if (!found || !serves(labels, found.value, found.hasIds)) continue;
      const ids = needsIds || labels < key.length ? saved.ids(rows[labels]) : undefined;
      return { labels, result: { value: found.value, ids } };
    }
    return undefined;
  }
}
