/** Each looks in the named graphs too, since a store may have nothing in its default graph. */
function inAnyGraph(pattern: string): string {
  return `WHERE {\n  { ${pattern} }\n  UNION { GRAPH ?graph { ${pattern} } }\n}\nLIMIT 100`;
}

export const STARTING_QUERY: string = `SELECT ?subject ?predicate ?object ?graph\n${inAnyGraph('?subject ?predicate ?object')}`;

/** Queries that suit any store, by their labels. */
export const EXAMPLES: Readonly<Record<string, string>> = {
  Statements: STARTING_QUERY,
  Classes: `SELECT DISTINCT ?class\n${inAnyGraph('?thing a ?class')}`,
  Predicates: `SELECT DISTINCT ?predicate\n${inAnyGraph('?subject ?predicate ?object')}`,
};
