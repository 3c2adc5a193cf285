/** This is the entry point of an XML store's page. Every change to the page's state goes through `go`. */

import { counted, formatBytes } from '../../support/format.js';
import type { InfoAnswer, OutlineAnswer } from '../api.js';
import { WHOLE_TABLE } from '../table-choice.js';
import { type ApiError, Channel } from './shared/client.js';
import { byId, note } from './shared/dom.js';
import { isLinked, showAnswered, showBusy, showStore, showUnanswered } from './shared/frame.js';
import { ask } from './xml/ask.js';
import { OutlineView } from './xml/outline-view.js';
import { currentPlace, type Mode, type Place, recordPlace, START } from './xml/place.js';
import { QueryForms } from './xml/query-forms.js';
import { SubtreeView } from './xml/subtree-view.js';
import { Downloads } from './xml/table/downloads.js';
import { TableView } from './xml/table/table-view.js';
import { Toolbar } from './xml/toolbar.js';
import { isRecord, welcomeView } from './xml/welcome-view.js';

const output = byId('output');
const forms = new QueryForms({ run, switchTo });
const outlineView = new OutlineView(openPath);
const subtreeView = new SubtreeView(() => visit(currentPlace()));
const tableView = new TableView(go);
const toolbar = new Toolbar(go);
const downloads = new Downloads();
const queries = new Channel();
const overview = new Channel();
/** The latest place of each mode, to which its button returns. */
const placeOfMode: Map<Mode, Place> = new Map();

/** The version of the store that the header and the outline show. */
let shownVersion: string | undefined;
let outline: OutlineAnswer | undefined;

function go(change: Partial<Place>): void {
  const place = { ...currentPlace(), ...change };
  recordPlace(place);
  forms.showQuery(place);
  visit(place);
}

/** Runs a query in the current mode and view. A table's filters and sort belong to its query, and end with it. */
function run(query: string, within = ''): void {
  const before = currentPlace();
  go({ query, within, page: 1, choice: query === before.query ? before.choice : WHOLE_TABLE });
}

function openPath(xpath: string): void {
  const isTable = outline !== undefined && isRecord(outline, xpath);
  if (isTable) forms.searchWithin(xpath);
  go({ ...START, query: xpath, view: isTable ? 'table' : 'results' });
}

/** The mode's box is left as it is, so that a query that was typed but not yet run is not lost. */
function switchTo(mode: Mode): void {
  const place = placeOfMode.get(mode) ?? { ...START, mode };
  recordPlace(place);
  visit(place);
  forms.focus(mode);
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

function welcome(mode: Mode): HTMLElement {
  return welcomeView(mode, outline, mode === 'xpath' ? openPath : run);
}

async function refreshOverview(): Promise<void> {
  try {
    const info = await overview.ask('info');
    if (!info || info.version === shownVersion) return;
    showInfo(info);
    const answer = await overview.ask('outline');
    if (!answer) return;
    shownVersion = info.version;
    outline = answer;
    forms.useOutline(outline);
    outlineView.show(outline);
    const { mode, query } = currentPlace();
    if (!query) output.replaceChildren(welcome(mode));
  } catch (error) {
    shownVersion = undefined;
    byId('outline').replaceChildren(note((error as Error).message));
  }
}

/** Replaces the output and its controls. If that removes the focused control, its successor gets the focus. */
function redraw(draw: () => void): void {
  const focused = document.activeElement as HTMLElement;
  downloads.withdraw();
  tableView.hideControls();
  draw();
  if (focused.isConnected && !focused.closest('[hidden]')) return;
  const keyed = [...output.querySelectorAll<HTMLElement>('[data-key]')];
  (keyed.find(({ dataset }) => dataset.key === focused.dataset.key) ?? output).focus();
}

function showWithoutAnswer(problem: string | undefined, ...content: HTMLElement[]): void {
  queries.cancel();
  redraw(() => showUnanswered(problem, ...content));
}

async function visit(place: Place): Promise<void> {
  const { mode, query } = place;
  placeOfMode.set(mode, place);
  forms.showMode(mode);
  outlineView.select(mode === 'xpath' ? query : place.within);
  subtreeView.close();
  tableView.closePane();
  if (!query.trim()) return showWithoutAnswer(undefined, welcome(mode));
  showBusy();
  try {
    const answered = await ask(place, { queries, toolbar, downloads, tableView, subtreeView, run });
    if (!answered) return;
    redraw(() => output.replaceChildren(...answered.draw()));
    showAnswered();
    if (answered.version !== shownVersion) refreshOverview();
  } catch (error) {
    const { message } = error as ApiError;
    showWithoutAnswer(message);
    if (mode === 'xquery') forms.pointAtError(message);
  }
}

addEventListener('popstate', () => {
  forms.showQuery(currentPlace());
  visit(currentPlace());
});
addEventListener('focus', refreshOverview);

const opened = currentPlace();
refreshOverview();
forms.showMode(opened.mode);
forms.showQuery(opened);
forms.focus(opened.mode);
if (isLinked() && opened.query) {
  const key = opened.mode === 'xquery' ? 'Ctrl-Enter' : 'Enter';
  showWithoutAnswer(undefined, note(`This query came from a link. Press ${key} to run it.`));
} else {
  visit(opened);
}
