/** Joins the code of ranked search, which is loaded on first use, to an open store. */

import type { Searcher } from '../search/search.js';
import { check, isRecord } from '../support/checks.js';
import { requireModule } from '../support/package-files.js';
import type { Catalog } from './catalog.js';
import { CompiledQuery } from './compiled-query.js';
import { findNode, matchesOf } from './results/node.js';
import type { SearchHit, SearchHits, SearchOptions } from './types.js';

const DEFAULT_LIMIT = 10;

const searchers: WeakMap<Catalog, Searcher> = new WeakMap();

function searcherOf(catalog: Catalog): Searcher {
  let searcher = searchers.get(catalog);
  if (!searcher) {
    const code: typeof import('../search/search.js') = requireModule(
      '../../dist/search/search.js',
      import.meta.url,
    );
    searcher = new code.Searcher(catalog.parts);
    searchers.set(catalog, searcher);
  }
  return searcher;
}

/** Compiles the query that selects the records of a search. */
export function recordsQuery(catalog: Catalog, options: SearchOptions): CompiledQuery {
  check(isRecord(options), 'the options', "an object such as { in: '//book' }", options);
  check(typeof options.in === 'string', 'in', "the XPath of the nodes to rank, such as '//book'", options.in);
  return new CompiledQuery(catalog, options.in, options);
}

function keyOf({ text, options }: CompiledQuery): string {
  const { variables, namespaces, ignoreNamespaces, strategy } = options;
  // No query starts with a bracket, so a plain text differs from every other key.
  if (!variables && !namespaces && !ignoreNamespaces && !strategy) return text;
  // JSON writes NaN and both infinities alike, so each variable goes into the key as a string with its type.
  const bindings = Object.entries(variables ?? {}).map(([name, value]) => [name, typeof value, `${value}`]);
  return JSON.stringify([text, bindings, namespaces, ignoreNamespaces, strategy]);
}

export function search(words: string, query: CompiledQuery): SearchHits {
  check(typeof words === 'string', 'the search', 'a string', words);
  // This refuses an expression that does not give nodes.
  matchesOf(query);
  const { catalog, options, run } = query;
  const { limit = DEFAULT_LIMIT, offset = 0 } = options;
  const { hits, total, searched } = searcherOf(catalog).search(words, {
    records: () => query.answer().nodes(),
    recordsKey: options.cache === false ? undefined : keyOf(query),
    nodeOf: (id) => findNode(catalog, id),
    offset,
    limit,
    run,
  });
  // The counts are not enumerable, so the result compares and prints as a plain array.
  const counts = { total: { value: total }, searched: { value: searched } };
  return Object.defineProperties<SearchHit[]>(hits, counts) as SearchHits;
}
