import type { OutlineAnswer } from '../../api.js';
import { byId } from '../shared/dom.js';
import { MODES, type Mode, type Place } from './place.js';
import { QueryBox } from './query-box.js';
import { repeatedElements } from './welcome-view.js';

type Box = HTMLInputElement | HTMLTextAreaElement;

const BOX_OF_MODE: Readonly<Record<Mode, string>> = { xpath: 'query', xquery: 'xquery', search: 'words' };
const ERROR_PLACE = /^\S+ at line (\d+), column (\d+):/;
const MOST_SEARCH_PATHS = 200;

export interface FormActions {
  run(query: string, within?: string): void;
  switchTo(mode: Mode): void;
}

function boxOf(mode: Mode): Box {
  return byId<Box>(BOX_OF_MODE[mode]);
}

/** The forms for XPath, XQuery and search, of which one is shown at a time. */
export class QueryForms {
  private readonly queryBox: QueryBox;
  private readonly within: HTMLSelectElement = byId('search-in');

  constructor({ run, switchTo }: FormActions) {
    this.queryBox = new QueryBox(run);
    const search = (): void => run(boxOf('search').value.trim(), this.within.value);
    for (const mode of MODES) byId(`mode-${mode}`).addEventListener('click', () => switchTo(mode));
    const submits = { xquery: (): void => run(boxOf('xquery').value), search };
    for (const [mode, submit] of Object.entries(submits)) {
      byId(`${mode}-form`).addEventListener('submit', (event) => {
        event.preventDefault();
        submit();
      });
    }
    this.within.addEventListener('change', search);
    byId('xquery').addEventListener('keydown', (event) => {
      if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) submits.xquery();
    });
  }

  /** Offers the store's names as completions, and its likely records as the places to search. */
  useOutline(outline: OutlineAnswer): void {
    this.queryBox.outline = outline;
    const chosen = this.within.value;
    const paths = repeatedElements(outline)
      .slice(0, MOST_SEARCH_PATHS)
      .map(({ path }) => path);
    this.within.replaceChildren(...[...paths, '/*'].map((path) => new Option(path, path)));
    if (chosen) this.searchWithin(chosen);
  }

  /** Shows the form of a mode, with whatever was last typed in it. */
  showMode(mode: Mode): void {
    for (const each of MODES) {
      byId(`mode-${each}`).setAttribute('aria-pressed', String(each === mode));
      (boxOf(each).form as HTMLFormElement).hidden = each !== mode;
    }
  }

  showQuery({ mode, query, within }: Place): void {
    const box = boxOf(mode);
    if (box.value.trim() !== query.trim()) box.value = query;
    if (within) this.searchWithin(within);
  }

  searchWithin(xpath: string): void {
    if (![...this.within.options].some(({ value }) => value === xpath))
      this.within.add(new Option(xpath, xpath));
    this.within.value = xpath;
  }

  focus(mode: Mode): void {
    boxOf(mode).focus();
  }

  /** Puts the cursor at the place in the XQuery that an error names. */
  pointAtError(message: string): void {
    const [, line, column] = ERROR_PLACE.exec(message) ?? [];
    if (!line) return;
    const box = boxOf('xquery');
    const lines = box.value.split('\n').slice(0, Number(line));
    const before = [...(lines.pop() ?? '')].slice(0, Number(column) - 1).join('');
    const at = [...lines, before].join('\n').length;
    box.setSelectionRange(at, at);
    box.focus();
  }
}
