/** This is the entry point of an RDF store's page. It connects the form, the requests and the views. */

import { counted, formatBytes, formatCount, formatMilliseconds } from '../../../support/format.js';
import type { RdfAnswers, SparqlAnswer } from '../../api.js';
import { recordParameters } from '../shared/address.js';
import { type ApiError, Channel, routeUrl } from '../shared/client.js';
import { byId, element, note } from '../shared/dom.js';
import { isLinked, showAnswered, showBusy, showStore, showSummary, showUnanswered } from '../shared/frame.js';
import { currentPlace, type Place, parametersOf } from './place.js';
import { Prefixes } from './prefixes.js';
import { CLASSES_QUERY, STATEMENTS_QUERY } from './queries.js';
import { QueryForm } from './query-form.js';
import { headlineOf, type LinkMaker, ResultView } from './result-view.js';

const CLASSES: Place = { kind: 'query', text: CLASSES_QUERY, relation: '', time: '' };
const STATEMENTS: Place = { ...CLASSES, text: STATEMENTS_QUERY };

const queries = new Channel<RdfAnswers>();
const form = new QueryForm(go);

/** The version of the store that the header and the prefixes come from. */
let shownVersion: string | undefined;
let prefixes = Prefixes.ofStore({});
/** The place that was asked for last. An answer for any other has come too late. */
let latest: Place | undefined;

async function refreshStore(): Promise<void> {
  // A result may be waiting for an earlier request, so this one has its own channel and does not cancel it. Any
  // failure here also makes a query fail, and is reported then.
  const info = await new Channel<RdfAnswers>().ask('info').catch(() => undefined);
  if (!info || info.version === shownVersion) return;
  shownVersion = info.version;
  prefixes = Prefixes.ofStore(info.prefixes);
  form.offer(prefixes);
  showStore(info.name, [
    counted(info.statements, 'statement'),
    `${formatCount(info.timedStatements)} with a valid time`,
    counted(info.namedGraphs, 'named graph'),
    counted(info.terms, 'term'),
    formatBytes(info.storeBytes),
  ]);
}

/** The links keep the time constraint of the place that they are shown in. */
function linksFrom(place: Place): LinkMaker {
  return (target, label) => {
    const next = { ...place, ...target };
    const link = element('a', '', label);
    link.href = `?${new URLSearchParams(parametersOf(next))}`;
    link.addEventListener('click', (event) => {
      // With a modifier key, the browser opens the link in another tab or window.
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      // The link is about to be replaced, and the keyboard goes on from the start of the new result.
      byId('output').focus();
      go(next);
    });
    return link;
  };
}

function offerDownload(place: Place, answer: SparqlAnswer): void {
  const link = byId<HTMLAnchorElement>('download');
  link.hidden = answer.type === 'ask' || answer.rows.length === 0;
  link.href = routeUrl('export', parametersOf(place));
  link.download = answer.type === 'graph' ? 'result.nt' : 'result.csv';
  link.textContent = answer.type === 'graph' ? 'Download N-Triples' : 'Download CSV';
}

/** Fetches and shows a place. Returns the answer, unless another place has been asked for since. */
async function show(place: Place): Promise<RdfAnswers['sparql' | 'statements'] | undefined> {
  const answer = await queries.ask(place.kind === 'query' ? 'sparql' : 'statements', parametersOf(place));
  if (answer && answer.version !== shownVersion) await refreshStore();
  if (!answer || place !== latest) return undefined;
  const view = new ResultView(
    place.kind === 'query' ? prefixes.within(place.text) : prefixes,
    linksFrom(place),
  );
  if ('roles' in answer) {
    const name = view.nameOf(place.text);
    showSummary(name, name.includes(place.text) ? '' : ` is <${place.text}>`);
    byId('download').hidden = true;
    byId('output').replaceChildren(...view.ofTerm(place.text, answer));
  } else {
    showSummary(headlineOf(answer), ` in ${formatMilliseconds(answer.milliseconds)}`);
    offerDownload(place, answer);
    byId('output').replaceChildren(...view.ofQuery(answer));
  }
  showAnswered();
  return answer;
}

/** The page starts with the classes. If there are none, or counting them takes too long, it shows statements. */
async function visit(place: Place = CLASSES, remark?: string): Promise<void> {
  latest = place;
  form.show(place);
  showBusy();
  try {
    const answer = await show(place);
    if (answer && remark) byId('output').prepend(note(remark));
    if (place === CLASSES && answer && 'rows' in answer && answer.rows.length === 0) replaceClasses();
  } catch (error) {
    const { code, message } = error as ApiError;
    if (place !== CLASSES || code !== 'TIMEOUT') showUnanswered(message);
    else replaceClasses("The classes could not be counted within the server's time limit.");
  }
}

function replaceClasses(remark?: string): void {
  // The user may have begun a query while the classes were being counted.
  if (byId<HTMLTextAreaElement>('query').value === CLASSES.text) visit(STATEMENTS, remark);
  else showUnanswered(undefined);
}

function go(place: Place): void {
  recordParameters(new URLSearchParams(parametersOf(place)));
  visit(place);
}

addEventListener('popstate', () => visit(currentPlace()));
addEventListener('focus', refreshStore);

refreshStore();
const opened = currentPlace();
if (opened && isLinked()) {
  form.show(opened);
  const offer =
    opened.kind === 'query'
      ? note('This query came from a link. Press Ctrl-Enter to run it.')
      : note('This term came from a link. Show the statements of ', linksFrom(opened)(opened, opened.text));
  showUnanswered(undefined, offer);
} else {
  visit(opened);
}
