/** Explains a SPARQL result that is empty because the query does not read the store's named graphs. */

import { dataFactory, type RdfStore, type SparqlOptions } from '../../rdf/reading.js';

/** Matches the IRIs, strings, comments and prefixed names of a query, which hold no keywords or variables. */
const OPAQUE_TOKENS = /<[^\s<>]*>|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|#.*|[\w-]*:[\w-]*/g;
const NAMED_GRAPHS_HINT =
  'the default graph is empty, and all the statements are in named graphs. Add --union-graph, or match them with GRAPH:\n' +
  '  SELECT * { GRAPH ?g { ?s ?p ?o } } LIMIT 10';

/** Whether the query reads only the default graph, while all of the store's statements are in named graphs. */
function missesNamedGraphs(store: RdfStore, bareQuery: string): boolean {
  const { statements, timedStatements, namedGraphs } = store.info();
  if (namedGraphs === 0 || statements === 0 || timedStatements > 0) return false;
  if (/(?<![?$])\b(?:GRAPH|FROM)\b/i.test(bareQuery)) return false;
  const [first] = store.statements(null, null, null, dataFactory.defaultGraph());
  return first === undefined;
}

export function namedGraphsHint(store: RdfStore, sparql: string, options: SparqlOptions): string | undefined {
  const misses = !options.unionGraph && missesNamedGraphs(store, sparql.replace(OPAQUE_TOKENS, ' '));
  return misses ? NAMED_GRAPHS_HINT : undefined;
}
