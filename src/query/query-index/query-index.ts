import { XmlTapeError } from '../../errors.js';
import type { Expr } from '../../xpath/ast.js';
import type { Start } from './extension.js';
import { type KeyedQuery, keyed } from './key.js';
import { idsIn, type Result, type ResultTrie } from './result-trie.js';
import type { SavedTrie } from './saved-trie.js';

export const DEFAULT_CACHE_BYTES = 64 * 2 ** 20;

const MOST_SPELLINGS = 2048;
const LONGEST_SPELLING = 256;

/** A stored node-set that the rest of a path can start from. */
export interface Prefix {
  readonly labels: number;
  readonly result: Result;
}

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
  find(key: readonly string[], needsIds: boolean, accepts: (start: Start) => boolean): Prefix | undefined {
    try {
      return this.search(key, needsIds, accepts);
    } catch (error) {
      // Saved results only repeat what the parts can answer, so their loss is left for `verify` to report.
      if (!this.saved || !(error instanceof XmlTapeError) || error.code !== 'STORE_DAMAGED') throw error;
      this.saved = undefined;
      return this.find(key, needsIds, accepts);
    }
  }

  private search(
    key: readonly string[],
    needsIds: boolean,
    accepts: (start: Start) => boolean,
  ): Prefix | undefined {
    const { recent, saved } = this;
    const serves = (labels: number, count: Result['value'], read: (() => Result) | undefined): boolean => {
      if (labels === key.length) return read !== undefined || !needsIds;
      return (
        read !== undefined &&
        labels > 0 &&
        accepts({ labels, count: count as number, ids: () => idsIn(read()) })
      );
    };
    const nodes = recent.along(key);
    let rows: number[] | undefined;
    for (let labels = saved ? key.length : nodes.length - 1; labels >= 0; labels--) {
      const result = nodes[labels]?.result;
      if (result && serves(labels, result.value, result.ids && (() => result))) {
        recent.touch(nodes[labels]);
        return { labels, result };
      }
      rows ??= saved?.along(key);
      const row = rows?.[labels];
      const found = row === undefined ? undefined : saved?.value(row);
      if (!found) continue;
      const read = (): Result => ({ value: found.value, ids: saved?.ids(row as number) });
      if (serves(labels, found.value, found.hasIds ? read : undefined))
        return { labels, result: needsIds || labels < key.length ? read() : { value: found.value } };
    }
    return undefined;
  }
}
