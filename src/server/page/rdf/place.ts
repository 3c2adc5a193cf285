/** The query and its time constraint. The address holds them under the names that the routes take. */

const RELATIONS = ['at', 'during', 'throughout'];

export interface Place {
  query: string;
  /** One of `RELATIONS`, or empty for no constraint. */
  relation: string;
  time: string;
}

export function currentPlace(): Place | undefined {
  const parameters = new URLSearchParams(location.search);
  const query = parameters.get('query');
  const relation = RELATIONS.find((name) => parameters.get(name)) ?? '';
  return query ? { query, relation, time: parameters.get(relation) ?? '' } : undefined;
}

export function parametersOf({ query, relation, time }: Place): Record<string, string> {
  return relation ? { query, [relation]: time } : { query };
}
