/** This is the entry point of an RDF store's page. It connects the form, the requests and the views. */

import { counted, formatBytes, formatCount, formatMilliseconds } from '../../../support/format.js';
import type { RdfAnswers, SparqlAnswer } from '../../api.js';
import { recordParameters } from '../shared/address.js';
import { Channel, routeUrl } from '../shared/client.js';
import { byId, note } from '../shared/dom.js';
import { isLinked, showAnswered, showBusy, showStore, showSummary, showUnanswered } from '../shared/frame.js';
import { currentPlace, type Place, parametersOf, QueryForm, STARTING_QUERY } from './query-form.js';
import { headlineOf, resultView } from './result-view.js';

const START: Place = { query: STARTING_QUERY, relation: '', time: '' };

const queries = new Channel<RdfAnswers>();
const overview = new Channel<RdfAnswers>();
const form = new QueryForm((place) => {
  recordParameters(new URLSearchParams(parametersOf(place)));
  run(place);
});

/** The version of the store that the header shows. */
let shownVersion: string | undefined;

async function refreshCounts(): Promise<void> {
  // Any failure here also makes a query fail, and is reported then.
  const info = await overview.ask('info').catch(() => undefined);
  if (!info) return;
  shownVersion = info.version;
  showStore(info.name, [
    counted(info.statements, 'statement'),
    `${formatCount(info.timedStatements)} with a valid time`,
    counted(info.namedGraphs, 'named graph'),
    counted(info.terms, 'term'),
    formatBytes(info.storeBytes),
  ]);
}

function offerDownload(place: Place, answer: SparqlAnswer): void {
  const link = byId<HTMLAnchorElement>('download');
  link.hidden = answer.type === 'ask' || answer.rows.length === 0;
  link.href = routeUrl('export', parametersOf(place));
  link.download = answer.type === 'graph' ? 'result.nt' : 'result.csv';
  link.textContent = answer.type === 'graph' ? 'Download N-Triples' : 'Download CSV';
}

async function run(place: Place): Promise<void> {
  showBusy();
  try {
    const answer = await queries.ask('sparql', parametersOf(place));
    if (!answer) return;
    showSummary(headlineOf(answer), ` in ${formatMilliseconds(answer.milliseconds)}`);
    offerDownload(place, answer);
    byId('output').replaceChildren(...resultView(answer));
    showAnswered();
    if (answer.version !== shownVersion) refreshCounts();
  } catch (error) {
    showUnanswered((error as Error).message);
  }
}

function visit(place: Place = START): void {
  form.show(place);
  run(place);
}

addEventListener('popstate', () => visit(currentPlace()));
addEventListener('focus', refreshCounts);

refreshCounts();
const opened = currentPlace();
if (opened && isLinked()) {
  form.show(opened);
  showUnanswered(undefined, note('This query came from a link. Press Ctrl-Enter to run it.'));
} else {
  visit(opened);
}
