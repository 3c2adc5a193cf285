import { XmlTapeError } from '../../support/errors.js';
import type { Result, ResultTrie } from './result-trie.js';
import type { SavedTrie } from './saved-trie.js';

export const DEFAULT_CACHE_BYTES = 64 * 2 ** 20;

/** A cached result for the first `labels` labels of a key. The rest of the path can start from it. */
export interface Prefix {
  readonly labels: number;
  readonly result: Result;
}

/** Decides whether to start from the `count` cached nodes of a key's first `labels` labels. */
type PrefixTest = (labels: number, count: number) => boolean;

/**
 * The cached results for one generation of a store: those found since it was opened, and those saved by
 * `tune`.
 */
export class QueryIndex {
  readonly recent: ResultTrie;
  private saved: SavedTrie | undefined;

  constructor(recent: ResultTrie, saved: SavedTrie | undefined) {
    this.recent = recent;
    this.saved = saved;
  }

  /**
   * Finds the result of the whole key, with its ids if they are needed. If there is none, it finds the
   * longest prefix that `accepts` allows.
   */
  find(key: readonly string[], needsIds: boolean, accepts: PrefixTest): Prefix | undefined {
    try {
      return this.search(key, needsIds, accepts);
    } catch (error) {
      // The parts can answer anything that was saved, so the query goes on and `verify` reports the damage.
      if (!this.saved || !(error instanceof XmlTapeError) || error.code !== 'STORE_DAMAGED') throw error;
      this.saved = undefined;
      return this.find(key, needsIds, accepts);
    }
  }

  private search(key: readonly string[], needsIds: boolean, accepts: PrefixTest): Prefix | undefined {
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
