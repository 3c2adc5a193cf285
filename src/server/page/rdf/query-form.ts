import { button, byId } from '../shared/dom.js';
import type { Place } from './place.js';
import { Prefixes } from './prefixes.js';
import { EXAMPLES } from './queries.js';

/** The form that holds the query, its time constraint, the examples and the prefixes. */
export class QueryForm {
  private readonly query: HTMLTextAreaElement = byId('query');
  private readonly relation: HTMLSelectElement = byId('relation');
  private readonly time: HTMLInputElement = byId('time');
  private prefixes: Prefixes = Prefixes.ofStore({});

  constructor(run: (place: Place) => void) {
    const { query, relation, time } = this;
    const form = byId<HTMLFormElement>('query-form');
    form.addEventListener('submit', (event) => {
      event.preventDefault();
      query.value = this.prefixes.declaredIn(query.value);
      run({ kind: 'query', text: query.value, relation: relation.value, time: time.value.trim() });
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

  /** Lists the prefixes. Each is a button that declares it in the query. */
  offer(prefixes: Prefixes): void {
    const { query } = this;
    this.prefixes = prefixes;
    const buttons = [...prefixes.namespaces].map(([prefix, namespace]) => {
      const declare = (): void => {
        query.value = prefixes.declaredIn(query.value, [prefix]);
        query.focus();
      };
      return Object.assign(button('link', declare, `${prefix}:`), {
        title: `Declare ${prefix}: <${namespace}>`,
      });
    });
    byId('prefixes').replaceChildren(...buttons);
  }

  /** Shows a place. That of a term leaves the query as it is, so that the user can go on with it. */
  show({ kind, text, relation, time }: Place): void {
    if (kind === 'query') this.query.value = text;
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
