/** Explains a SPARQL result that is empty because of a rule which users do not expect. */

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

/** Finds a variable that the outermost HAVING uses although only SELECT, which comes after it, binds it. */
function aliasInHaving(bareQuery: string): string | undefined {
  const selection = bareQuery.split('{')[0];
  const condition = /(?<![?$])\bHAVING\b(.*?)(?:(?<![?$])\bORDER\b|$)/is.exec(
    bareQuery.slice(bareQuery.lastIndexOf('}')),
  )?.[1];
  const used = Array.from(condition?.matchAll(/[?$](\w+)/g) ?? [], ([, name]) => name);
  const aliases = Array.from(selection.matchAll(/\bAS\s*[?$](\w+)/gi), ([, name]) => name);
  return aliases.find((name) => used.includes(name));
}

export function emptyResultHint(store: RdfStore, sparql: string, options: SparqlOptions): string | undefined {
  const bareQuery = sparql.replace(OPAQUE_TOKENS, ' ');
  if (!options.unionGraph && missesNamedGraphs(store, bareQuery)) return NAMED_GRAPHS_HINT;
  const alias = aliasInHaving(bareQuery);
  return (
    alias &&
    `HAVING comes before SELECT, so it cannot see the column ?${alias}. Repeat its expression in HAVING.`
  );
}
