/** This is the entry point of an XML store's page. Every change to the query goes through `go`. */

import { counted, formatBytes } from '../../support/format.js';
import type { InfoAnswer } from '../api.js';
import { currentPlace, type Place, recordPlace } from './shared/address.js';
import { Channel } from './shared/client.js';
import { byId, note } from './shared/dom.js';
import { isLinked, showAnswered, showBusy, showStore, showUnanswered } from './shared/frame.js';
import { OutlineView } from './xml/outline-view.js';
import { planView } from './xml/plan-view.js';
import { QueryBox } from './xml/query-box.js';
import { resultsView, welcomeView } from './xml/results-view.js';
import { SubtreeView } from './xml/subtree-view.js';
import { MATCHES_PER_PAGE, Toolbar } from './xml/toolbar.js';

const output = byId('output');
const queryBox = new QueryBox(run);
const outlineView = new OutlineView(run);
const subtreeView = new SubtreeView(() => visit(currentPlace()));
const toolbar = new Toolbar(go);
const queries = new Channel();
const overview = new Channel();

/** The version of the store that the header and the outline show. */
let shownVersion: string | undefined;

function run(xpath: string): void {
  go({ xpath, page: 1 });
}

function go(change: Partial<Place>): void {
  const place = { ...currentPlace(), ...change };
  recordPlace(place);
  visit(place);
}

function showInfo({ name, documents, elements, attributes, oneIndexNodes, sourceBytes }: InfoAnswer): void {
  showStore(name, [
    counted(documents, 'document'),
    counted(elements, 'element'),
    counted(attributes, 'attribute'),
    counted(oneIndexNodes, 'path'),
    formatBytes(sourceBytes),
  ]);
}

async function refreshOverview(): Promise<void> {
  try {
    const info = await overview.ask('info');
    if (!info || info.version === shownVersion) return;
    showInfo(info);
    const outline = await overview.ask('outline');
    if (!outline) return;
    shownVersion = info.version;
    queryBox.outline = outline;
    outlineView.show(outline);
    if (!currentPlace().xpath) output.replaceChildren(welcomeView(outline, run));
  } catch (error) {
    shownVersion = undefined;
    byId('outline').replaceChildren(note((error as Error).message));
  }
}

/**
 * This function and `showPlan` return the store version shown, or `undefined` if a later query replaced
 * theirs.
 */
async function showResults(place: Place): Promise<string | undefined> {
  const offset = String((place.page - 1) * MATCHES_PER_PAGE);
  const answer = await queries.ask('query', { xpath: place.xpath, offset, limit: String(MATCHES_PER_PAGE) });
  if (!answer) return undefined;
  toolbar.showResults(place, answer);
  output.replaceChildren(
    ...resultsView(answer, { run, openSubtree: (id) => subtreeView.open(id, answer.version) }),
  );
  return answer.version;
}

async function showPlan({ xpath }: Place): Promise<string | undefined> {
  const plan = await queries.ask('explain', { xpath });
  if (!plan) return undefined;
  toolbar.showPlan(plan);
  output.replaceChildren(...planView(plan));
  return plan.version;
}

function showWithoutAnswer(problem: string | undefined, ...content: HTMLElement[]): void {
  queries.cancel();
  showUnanswered(problem, ...content);
}

async function visit(place: Place): Promise<void> {
  queryBox.show(place.xpath);
  outlineView.select(place.xpath);
  subtreeView.close();
  if (!place.xpath) return showWithoutAnswer(undefined, welcomeView(queryBox.outline, run));
  showBusy();
  try {
    const version = await (place.view === 'plan' ? showPlan(place) : showResults(place));
    if (version === undefined) return;
    showAnswered();
    if (version !== shownVersion) refreshOverview();
  } catch (error) {
    showWithoutAnswer((error as Error).message);
  }
}

addEventListener('popstate', () => visit(currentPlace()));
addEventListener('focus', refreshOverview);

refreshOverview();
if (isLinked() && currentPlace().xpath) {
  queryBox.show(currentPlace().xpath);
  showWithoutAnswer(undefined, note('This query came from a link. Press Enter to run it.'));
} else {
  visit(currentPlace());
}
