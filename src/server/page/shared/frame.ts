/** This module updates the header, summary and error areas that the XML page and the RDF page share. */

import { byId, element } from './dom.js';

/** Whether another site sent the user here, in which case the address's query must wait for them. */
export function isLinked(): boolean {
  return document.body.hasAttribute('data-linked');
}

export function showStore(name: string, figures: readonly string[]): void {
  document.title = `${name} · xmltape`;
  byId('store-name').textContent = name;
  byId('store-figures').textContent = figures.join(' · ');
}

export function showSummary(headline: string, detail: string): void {
  byId('toolbar').hidden = false;
  byId('summary').replaceChildren(element('strong', '', headline), detail);
}

/**
 * Shows an error. Lines after the first are preformatted, since they may be the query with a caret under it.
 */
function showProblem(message: string | undefined): void {
  const [what, ...details] = message?.split('\n') ?? [];
  const problem = byId('problem');
  problem.replaceChildren(...(what ? [element('p', '', what)] : []));
  if (details.length > 0) problem.append(element('pre', '', details.join('\n')));
  for (const input of document.querySelectorAll('[aria-describedby~=problem]'))
    input.setAttribute('aria-invalid', String(message !== undefined));
}

export function showBusy(): void {
  byId('output').setAttribute('aria-busy', 'true');
}

/** Clears the error and the busy state. Call it once the output holds an answer. */
export function showAnswered(): void {
  showProblem(undefined);
  byId('output').removeAttribute('aria-busy');
  byId('output').scrollTop = 0;
}

export function showUnanswered(problem: string | undefined, ...content: HTMLElement[]): void {
  showProblem(problem);
  byId('toolbar').hidden = true;
  byId('output').replaceChildren(...content);
  byId('output').removeAttribute('aria-busy');
}
