/** The queries that the page writes. Each also searches the named graphs, since the default graph may be empty. */

import type { Role } from '../../api.js';

function inAnyGraph(pattern: string): string {
  return `WHERE {\n  { ${pattern} }\n  UNION { GRAPH ?graph { ${pattern} } }\n}`;
}

const ANY_TRIPLE = '?subject ?predicate ?object';

export const CLASSES_QUERY: string = `SELECT ?class (COUNT(DISTINCT ?thing) AS ?instances)
${inAnyGraph('?thing a ?class')}
GROUP BY ?class ORDER BY DESC(?instances) ?class`;

export const STATEMENTS_QUERY: string = `SELECT ${ANY_TRIPLE} ?graph\n${inAnyGraph(ANY_TRIPLE)}\nLIMIT 100`;

/** Example queries that suit any store, keyed by their labels. */
export const EXAMPLES: Readonly<Record<string, string>> = {
  Classes: CLASSES_QUERY,
  Predicates: `SELECT ?predicate (COUNT(*) AS ?statements)
${inAnyGraph(ANY_TRIPLE)}
GROUP BY ?predicate ORDER BY DESC(?statements) ?predicate`,
  Statements: STATEMENTS_QUERY,
};

/** Returns the query for all the statements in which an IRI has a role. `name` is the IRI as SPARQL spells it. */
export function roleQuery(name: string, role: Role): string {
  if (role === 'graph') return `SELECT * WHERE { GRAPH ${name} { ${ANY_TRIPLE} } }`;
  return `SELECT * ${inAnyGraph(ANY_TRIPLE.replace(`?${role}`, () => name))}`;
}
