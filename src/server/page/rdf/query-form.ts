import { button, byId } from '../shared/dom.js';

/** Builds a WHERE clause that also searches the named graphs, since the default graph may be empty. */
function inAnyGraph(pattern: string): string {
  return `WHERE {\n  { ${pattern} }\n  UNION { GRAPH ?graph { ${pattern} } }\n}\nLIMIT 100`;
}

export const STARTING_QUERY: string = `SELECT ?subject ?predicate ?object ?graph\n${inAnyGraph('?subject ?predicate ?object')}`;

/** Example queries that suit any store, keyed by their labels. */
const EXAMPLES: Readonly<Record<string, string>> = {
  Statements: STARTING_QUERY,
  Classes: `SELECT DISTINCT ?class\n${inAnyGraph('?thing a ?class')}`,
  Predicates: `SELECT DISTINCT ?predicate\n${inAnyGraph('?subject ?predicate ?object')}`,
};

/** The kinds of time constraint. The page's URL and the routes use the same parameter names. */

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

/** The form that holds the query, its time constraint and the examples. */
export class QueryForm {
  private readonly query: HTMLTextAreaElement = byId('query');
  private readonly relation: HTMLSelectElement = byId('relation');
  private readonly time: HTMLInputElement = byId('time');

  constructor(run: (place: Place) => void) {
    const { query, relation, time } = this;
    const form = byId<HTMLFormElement>('query-form');
    form.addEventListener('submit', (event) => {
      event.preventDefault();
      run({ query: query.value, relation: relation.value, time: time.value.trim() });
    });
    form.addEventListener('keydown', (event) => {
      if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      form.requestSubmit();
    });
    relation.addEventListener('change', () => this.fitTimeToRelation());
    const runExample = (example: string): void => {
      query.value = example;
      form.requestSubmit();
    };
    byId('examples').append(
      ...Object.entries(EXAMPLES).map(([label, example]) => button('link', () => runExample(example), label)),
    );
    query.focus();
  }

  show({ query, relation, time }: Place): void {
    this.query.value = query;
    this.relation.value = relation;
    this.time.value = time;
    this.fitTimeToRelation();
  }

  private fitTimeToRelation(): void {
    const { relation, time } = this;
    time.hidden = !relation.value;
    time.disabled = !relation.value;
    time.placeholder = relation.value === 'at' ? '2011 or 2020-03-01' : '2002/2012 or 2020/..';
  }
}
