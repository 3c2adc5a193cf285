import { formatCount } from '../../../support/format.js';
import type { Excerpt, Hint, OutlineAnswer, PageOfMatches, QueryAnswer, Scalar } from '../../api.js';
import { button, element, note } from '../shared/dom.js';
import { highlighted } from './highlight.js';

export interface ResultActions {
  run(xpath: string): void;
  openSubtree(id: number): void;
}

function queryButton(xpath: string, run: ResultActions['run']): HTMLElement {
  return button('suggestion', () => run(xpath), xpath);
}

function matchCard(match: Excerpt, position: number, { openSubtree }: ResultActions): HTMLElement {
  const header = element(
    'header',
    '',
    element('span', 'position', formatCount(position)),
    element('span', 'document', match.document),
    ...(match.truncated ? [element('span', 'badge', 'cut short')] : []),
    button('link', () => openSubtree(match.id), 'Subtree'),
  );
  return element('article', 'card match', header, highlighted(match));
}

function matchCards({ matches, offset, total }: PageOfMatches, actions: ResultActions): HTMLElement[] {
  if (matches.length === 0)
    return [note(total === 0 ? 'Nothing matches this query.' : 'This page is past the last match.')];
  return matches.map((match, index) => matchCard(match, offset + index + 1, actions));
}

function scalarCard({ type, value, truncated }: Scalar): HTMLElement {
  const card = element('div', 'card', element('pre', `scalar ${type}`, value));
  if (value === '') card.replaceChildren(note('The empty string.'));
  if (truncated) card.append(note('The rest is cut off. xmltape query prints all of it.'));
  return card;
}

function hintCard({ reason, xpath }: Hint, run: ResultActions['run']): HTMLElement {
  const card = element('p', 'hint', `Hint: ${reason}.`);
  if (xpath) card.append(' Try ', queryButton(xpath, run));
  return card;
}

export function resultsView(answer: QueryAnswer, actions: ResultActions): HTMLElement[] {
  const cards = answer.type === 'nodes' ? matchCards(answer, actions) : [scalarCard(answer)];
  return answer.hint ? [...cards, hintCard(answer.hint, actions.run)] : cards;
}

/** Builds the view shown before the first query, with examples that suit the store. */
export function welcomeView(outline: OutlineAnswer | undefined, run: ResultActions['run']): HTMLElement {
  const repeated = outline?.paths.filter(({ name, count }) => count > 1 && !name.startsWith('@')) ?? [];
  const [record] = repeated.sort((a, b) => a.depth - b.depth || b.count - a.count);
  const examples = record
    ? [record.path, `count(//${record.name})`, `(//${record.name})[last()]`]
    : ['/*', 'count(//*)'];
  return element(
    'div',
    'welcome',
    element('h2', '', 'Click a path in the outline, or write a query'),
    note('Tab completes a name, and Enter runs the query.'),
    element('p', 'examples', ...examples.map((xpath) => queryButton(xpath, run))),
  );
}
