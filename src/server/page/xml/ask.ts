/** Each view's request to the server, and the way in which its answer is drawn. */

import { counted, formatCount, formatMilliseconds } from '../../../support/format.js';
import { choiceParameters, WHOLE_TABLE } from '../../table-choice.js';
import type { ApiError, Channel } from '../shared/client.js';
import type { Place } from './place.js';
import { planView } from './plan-view.js';
import { hintCards, resultsView, searchView, xqueryView } from './results-view.js';
import type { SubtreeView } from './subtree-view.js';
import type { Downloads } from './table/downloads.js';
import type { TableView } from './table/table-view.js';
import type { Toolbar } from './toolbar.js';

const RESULTS_PER_PAGE = 20;
const ROWS_PER_PAGE = 50;

/** An answer that has arrived. `draw` sets the toolbar, and returns what belongs in the output. */
interface Answered {
  version: string;
  draw(): HTMLElement[];
}

interface PageParts {
  queries: Channel;
  toolbar: Toolbar;
  downloads: Downloads;
  tableView: TableView;
  subtreeView: SubtreeView;
  run(query: string, within?: string): void;
}

function pageParameters({ page }: Place, limit: number): { offset: string; limit: string } {
  return { offset: String((page - 1) * limit), limit: String(limit) };
}

function took({ milliseconds }: { milliseconds: number }): string {
  return ` in ${formatMilliseconds(milliseconds)}`;
}

async function askMatches(
  place: Place,
  { queries, toolbar, downloads, subtreeView, run }: PageParts,
): Promise<Answered | undefined> {
  const answer = await queries.ask('query', {
    xpath: place.query,
    ...pageParameters(place, RESULTS_PER_PAGE),
  });
  if (!answer) return undefined;
  const { version } = answer;
  const draw = (): HTMLElement[] => {
    const shown: Place = { ...place, view: 'results' };
    if (answer.type === 'nodes') {
      const extent = { ...answer, shown: answer.matches.length };
      toolbar.show(shown, counted(answer.total, 'match', 'matches'), took(answer), extent);
      if (answer.total > 0) downloads.offer(place.query, WHOLE_TABLE);
    } else {
      toolbar.show(shown, `A ${answer.type}`, took(answer));
    }
    return resultsView(answer, { run, openSubtree: (id) => subtreeView.open(id, version) });
  };
  return { version, draw };
}

async function askTable(
  place: Place,
  { queries, toolbar, downloads, tableView, run }: PageParts,
): Promise<Answered | undefined> {
  const { query, choice } = place;
  const parameters = Object.entries({ xpath: query, ...pageParameters(place, ROWS_PER_PAGE) });
  const answer = await queries.ask('table', [...parameters, ...choiceParameters(choice)]);
  if (!answer) return undefined;
  const draw = (): HTMLElement[] => {
    toolbar.show(place, counted(answer.total, 'row'), took(answer), { ...answer, shown: answer.rows.length });
    if (answer.total > 0) downloads.offer(query, choice);
    return [...hintCards(answer.hint, run), ...tableView.show(answer, choice)];
  };
  return { version: answer.version, draw };
}

async function askPlan(place: Place, { queries, toolbar }: PageParts): Promise<Answered | undefined> {
  const plan = await queries.ask('explain', { xpath: place.query });
  if (!plan) return undefined;
  const draw = (): HTMLElement[] => {
    toolbar.show(place, counted(plan.rows, 'row'), ` from ${counted(plan.logicalReads, 'page read')}`);
    return planView(plan);
  };
  return { version: plan.version, draw };
}

async function askSearch(
  place: Place,
  { queries, toolbar, subtreeView, run }: PageParts,
): Promise<Answered | undefined> {
  const { query: words, within } = place;
  const answer = await queries.ask('search', {
    words,
    in: within || '/*',
    ...pageParameters(place, RESULTS_PER_PAGE),
  });
  if (!answer) return undefined;
  const { version, total, searched, hits, hint } = answer;
  const draw = (): HTMLElement[] => {
    const detail = ` among ${formatCount(searched)}${took(answer)}`;
    toolbar.show(place, counted(total, 'hit'), detail, { ...answer, shown: hits.length });
    const cards = searchView(answer, (id) => subtreeView.open(id, version));
    return [...cards, ...hintCards(hint, (xpath) => run(words, xpath))];
  };
  return { version, draw };
}

async function askXQuery(place: Place, { queries, toolbar, run }: PageParts): Promise<Answered | undefined> {
  const answer = await queries.ask('xquery', {
    query: place.query,
    ...pageParameters(place, RESULTS_PER_PAGE),
  });
  if (!answer) return undefined;
  const { version, total, offset, items, hint } = answer;
  const draw = (): HTMLElement[] => {
    const headline =
      total === undefined ? `Over ${counted(offset + items.length, 'item')}` : counted(total, 'item');
    toolbar.show(place, headline, took(answer), { ...answer, shown: items.length });
    return [...xqueryView(answer), ...hintCards(hint, run)];
  };
  return { version, draw };
}

/** Asks for what a place shows. It gives `undefined` if a later query replaced this one. */
export function ask(place: Place, parts: PageParts): Promise<Answered | undefined> {
  if (place.mode === 'search') return askSearch(place, parts);
  if (place.mode === 'xquery') return askXQuery(place, parts);
  if (place.view === 'plan') return askPlan(place, parts);
  if (place.view === 'results') return askMatches(place, parts);
  // A string, a number or a boolean has no table, and a faulty query gets more advice when it is run plainly.
  return askTable(place, parts).catch((error: ApiError) =>
    error.code.startsWith('XPATH_') && place.choice.filters.length === 0
      ? askMatches(place, parts)
      : Promise.reject(error),
  );
}
