/** The lists of results: an XPath's matches, a search's hits and an XQuery's items. */

import { formatCount } from '../../../support/format.js';
import type {
  Excerpt,
  Hint,
  Hit,
  PageOfMatches,
  QueryAnswer,
  Scalar,
  SearchAnswer,
  XQueryAnswer,
} from '../../api.js';
import { button, element, note } from '../shared/dom.js';
import { highlighted } from './highlight.js';

export interface ResultActions {
  run(xpath: string): void;
  openSubtree(id: number): void;
}

export function queryButton(xpath: string, run: ResultActions['run']): HTMLElement {
  return button('suggestion', () => run(xpath), xpath);
}

/** Makes the card of one result, whose header has its position and then `about`. */
function resultCard(position: number, about: readonly HTMLElement[], body: HTMLElement): HTMLElement {
  const header = element('header', '', element('span', 'position', formatCount(position)), ...about);
  return element('article', 'card match', header, body);
}

function cutBadge(truncated: boolean): HTMLElement[] {
  return truncated ? [element('span', 'badge', 'cut short')] : [];
}

function matchCard(match: Excerpt, position: number, { openSubtree }: ResultActions): HTMLElement {
  const about = [
    element('span', 'document', match.document),
    ...cutBadge(match.truncated),
    button('link', () => openSubtree(match.id), 'Subtree'),
  ];
  return resultCard(position, about, highlighted(match));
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

/** Gives the card of a hint, if there is one. `run` takes the corrected query. */
export function hintCards(hint: Hint | undefined, run: ResultActions['run']): HTMLElement[] {
  if (!hint) return [];
  const card = element('p', 'hint', `Hint: ${hint.reason}${/[.?;]$/.test(hint.reason) ? '' : '.'}`);
  if (hint.xpath) card.append(' Try ', queryButton(hint.xpath, run));
  return [card];
}

export function resultsView(answer: QueryAnswer, actions: ResultActions): HTMLElement[] {
  const cards = answer.type === 'nodes' ? matchCards(answer, actions) : [scalarCard(answer)];
  return [...cards, ...hintCards(answer.hint, actions.run)];
}

export function searchView(
  { hits, offset, total }: SearchAnswer,
  openSubtree: ResultActions['openSubtree'],
): HTMLElement[] {
  if (hits.length === 0)
    return [note(total === 0 ? 'No record has all of these words.' : 'This page is past the last hit.')];
  return hits.map((hit, index) => {
    const about = [
      element('span', 'tag', hit.name),
      element('span', 'document', hit.document),
      element('span', '', `score ${hit.score.toPrecision(3)}`),
      button('link', () => openSubtree(hit.id), 'Subtree'),
    ];
    return resultCard(offset + index + 1, about, markedSnippet(hit));
  });
}

function markedSnippet({ snippet, marks }: Hit): HTMLElement {
  const text = element('p', 'snippet');
  let shown = 0;
  for (const [start, end] of marks) {
    text.append(snippet.slice(shown, start), element('mark', '', snippet.slice(start, end)));
    shown = end;
  }
  text.append(snippet.slice(shown));
  return text;
}

/** Items come as the text that the command prints, so one that looks like XML is coloured as XML. */
export function xqueryView({ items, offset, total }: XQueryAnswer): HTMLElement[] {
  if (items.length === 0)
    return [note(total === 0 ? 'The result is the empty sequence.' : 'This page is past the last item.')];
  const rows = items.map(({ text, truncated }, index) => {
    const isXml = text.startsWith('<') && (truncated || text.endsWith('>'));
    const body = isXml ? highlighted({ kind: 'element', xml: text, truncated }) : element('pre', 'xml', text);
    return element(
      'li',
      '',
      element('span', 'position', formatCount(offset + index + 1)),
      body,
      ...cutBadge(truncated),
    );
  });
  return [element('ol', 'card items', ...rows)];
}
