/** What the page shows before the first query, with examples that suit the store. */

import type { OutlineAnswer, OutlinePath } from '../../api.js';
import { element, note } from '../shared/dom.js';
import type { Mode } from './place.js';
import { queryButton } from './results-view.js';

const MOST_RECORDS = 4;

/** A record is an element that repeats and has attributes or children, so a table suits it. */
export function isRecord({ paths }: OutlineAnswer, xpath: string): boolean {
  const at = paths.findIndex(({ path }) => path === xpath);
  return at >= 0 && paths[at].count > 1 && paths[at + 1]?.depth > paths[at].depth;
}

/** Lists the elements that repeat, with those nearest the root first, and then the commonest. */
export function repeatedElements(outline: OutlineAnswer | undefined): OutlinePath[] {
  const repeated = outline?.paths.filter(({ name, count }) => count > 1 && !name.startsWith('@')) ?? [];
  return repeated.sort((a, b) => a.depth - b.depth || b.count - a.count);
}

function welcome(heading: string, advice: string, examples: readonly HTMLElement[]): HTMLElement {
  return element(
    'div',
    'welcome',
    element('h2', '', heading),
    note(advice),
    element('p', 'examples', ...examples),
  );
}

/** `run` takes an example's query. */
export function welcomeView(
  mode: Mode,
  outline: OutlineAnswer | undefined,
  run: (query: string) => void,
): HTMLElement {
  const buttons = (queries: readonly string[]): HTMLElement[] =>
    queries.map((query) => queryButton(query, run));
  const records = repeatedElements(outline)
    .slice(0, MOST_RECORDS)
    .map(({ path }) => path);
  if (mode === 'search') {
    const advice = 'A record must hold every word. Write "a phrase", a prefix* or -word to exclude one.';
    return welcome('Find the records that best match some words', advice, []);
  }
  if (mode === 'xquery') {
    const example = `for $child in ${records[0] ?? '/*'}/*\ngroup by $name := name($child)\norder by count($child) descending\nreturn map { $name: count($child) }`;
    return welcome(
      'Group, join and reshape with XQuery 3.1',
      'Ctrl-Enter runs the query.',
      buttons([example]),
    );
  }
  return welcome(
    "Click a record's path to see its table, or write a query",
    'Tab completes a name, and Enter runs the query.',
    buttons([...records, 'count(//*)']),
  );
}
