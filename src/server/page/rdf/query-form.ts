import { button, byId } from '../shared/dom.js';
import { EXAMPLES } from './examples.js';
import type { Place } from './place.js';

/** The query's box, its time constraint and the examples. */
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
