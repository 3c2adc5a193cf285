import { formatCount } from '../../../support/format.js';
import type { OutlineAnswer, OutlinePath } from '../../api.js';
import { button, byId, element, nameClass, note } from '../shared/dom.js';

interface Branch extends OutlinePath {
  children: Branch[];
}

/** Levels of the outline start expanded for as long as they fit in this many rows. */
const OPEN_ROWS = 60;
const MOST_FILTERED = 200;

function treeOf(paths: readonly OutlinePath[]): Branch[] {
  const listAtDepth: Branch[][] = [[]];
  for (const path of paths) {
    listAtDepth[path.depth] = [];
    listAtDepth[path.depth - 1].push({ ...path, children: listAtDepth[path.depth] });
  }
  return listAtDepth[0];
}

function deepestOpen(paths: readonly OutlinePath[]): number {
  const firstHidden = paths.map(({ depth }) => depth).sort((a, b) => a - b)[OPEN_ROWS];
  return firstHidden === undefined ? Number.POSITIVE_INFINITY : Math.max(1, firstHidden - 2);
}

/** The tree of paths. A branch's rows are made when it is first opened. */
export class OutlineView {
  private readonly container: HTMLElement = byId('outline');
  private readonly filter: HTMLInputElement = byId('outline-filter');
  private readonly run: (xpath: string) => void;
  private outline: OutlineAnswer = { paths: [], names: [], truncated: false };
  private currentPath = '';

  constructor(run: (xpath: string) => void) {
    this.run = run;
    this.filter.addEventListener('input', () => this.render());
  }

  show(outline: OutlineAnswer): void {
    this.outline = outline;
    this.render();
  }

  /** Marks the row of this query, if it is one of the paths. */
  select(xpath: string): void {
    this.currentPath = xpath;
    for (const row of this.container.querySelectorAll<HTMLElement>('.path')) {
      row.setAttribute('aria-current', String(row.title === xpath));
    }
  }

  private render(): void {
    const { paths, truncated } = this.outline;
    const wanted = this.filter.value.trim().toLowerCase();
    this.container.replaceChildren(
      ...(wanted ? this.filtered(wanted) : [this.list(treeOf(paths), deepestOpen(paths))]),
    );
    if (truncated) {
      this.container.prepend(
        note(`Only the ${formatCount(paths.length)} paths nearest the root are listed.`),
      );
    }
  }

  private filtered(wanted: string): HTMLElement[] {
    const found = this.outline.paths.filter(({ path }) => path.toLowerCase().includes(wanted));
    if (found.length === 0) return [note('No path has that in it.')];
    const rows = found.slice(0, MOST_FILTERED).map((path) => element('li', '', this.row(path, path.path)));
    const more = found.length - rows.length;
    return [element('ul', 'flat', ...rows), ...(more > 0 ? [note(`And ${formatCount(more)} more.`)] : [])];
  }

  private list(branches: readonly Branch[], openDepth: number): HTMLElement {
    return element('ul', '', ...branches.map((branch) => this.item(branch, openDepth)));
  }

  private item(branch: Branch, openDepth: number): HTMLElement {
    const item = element('li', '', this.row(branch, branch.name));
    if (branch.children.length === 0) return item;
    let below: HTMLElement | undefined;
    let isOpen = false;
    const toggle = button('toggle', () => setOpen(!isOpen));
    const setOpen = (open: boolean): void => {
      isOpen = open;
      if (open) below ??= item.appendChild(this.list(branch.children, openDepth));
      if (below) below.hidden = !open;
      toggle.setAttribute('aria-expanded', String(open));
    };
    toggle.setAttribute('aria-label', `Paths below ${branch.name}`);
    item.prepend(toggle);
    setOpen(branch.depth <= openDepth);
    return item;
  }

  private row({ path, name, count }: OutlinePath, label: string): HTMLElement {
    const row = button(
      'path',
      () => this.run(path),
      element('span', nameClass(name), label),
      element('span', 'count', formatCount(count)),
    );
    row.title = path;
    row.setAttribute('aria-current', String(path === this.currentPath));
    return row;
  }
}
