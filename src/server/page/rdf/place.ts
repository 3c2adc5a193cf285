/** What the page shows. Its URL holds the same parameters as the route that answers it. */

const RELATIONS = ['at', 'during', 'throughout'];

export interface Place {
  /** A SPARQL query, or a term whose statements are shown: an IRI, or `_:` and a label. */
  kind: 'query' | 'term';
  text: string;
  /** One of `RELATIONS`, or empty for no time constraint. */
  relation: string;
  time: string;
}

export function currentPlace(): Place | undefined {
  const parameters = new URLSearchParams(location.search);
  const kind = parameters.get('query') ? 'query' : 'term';
  const text = parameters.get(kind);
  const relation = RELATIONS.find((name) => parameters.get(name)) ?? '';
  return text ? { kind, text, relation, time: parameters.get(relation) ?? '' } : undefined;
}

export function parametersOf({ kind, text, relation, time }: Place): Record<string, string> {
  return relation ? { [kind]: text, [relation]: time } : { [kind]: text };
}
