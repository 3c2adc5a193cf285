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

function withRole(made: HTMLElement, role: string): HTMLElement {
  made.setAttribute('role', role);
  return made;
}

/**
 * The tree of paths. A branch's rows are made when it is first opened. The tree is one stop for the Tab key, and
 * the arrow keys move within it.
 */
export class OutlineView {
  private readonly container: HTMLElement = byId('outline');
  private readonly filter: HTMLInputElement = byId('outline-filter');
  private readonly run: (xpath: string) => void;
  private outline: OutlineAnswer = { paths: [], names: [], truncated: false };
  private currentPath = '';

  constructor(run: (xpath: string) => void) {
    this.run = run;
    this.filter.addEventListener('input', () => this.render());
    this.container.addEventListener('focusin', ({ target }) => this.makeTabStop(target as HTMLElement));
    this.container.addEventListener('keydown', (event) => {
      if (!event.altKey && !event.ctrlKey && !event.metaKey && this.handleKey(event)) event.preventDefault();
    });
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

  private visibleRows(): HTMLElement[] {
    return [...this.container.querySelectorAll<HTMLElement>('.path')].filter(
      (row) => !row.closest('[hidden]'),
    );
  }

  /** Makes the row of a focused button the one that Tab reaches. */
  private makeTabStop(focused: HTMLElement | undefined): void {
    const row = focused?.closest('li')?.querySelector<HTMLElement>('.path');
    if (!row) return;
    this.container.querySelector('[tabindex="0"]')?.setAttribute('tabindex', '-1');
    row.tabIndex = 0;
  }

  /** Handles a key as a tree does, and returns whether it was consumed. */
  private handleKey({ key, target }: KeyboardEvent): boolean {
    const item = (target as HTMLElement).closest('li');
    const row = item?.querySelector<HTMLElement>('.path');
    if (!item || !row) return false;
    const expanded = row.getAttribute('aria-expanded');
    if ((key === 'ArrowRight' && expanded === 'false') || (key === 'ArrowLeft' && expanded === 'true')) {
      item.querySelector<HTMLElement>('.toggle')?.click();
      return true;
    }
    const rows = this.visibleRows();
    const at = rows.indexOf(row);
    const destinations: Record<string, HTMLElement | null | undefined> = {
      ArrowDown: rows[at + 1],
      ArrowUp: rows[at - 1],
      ArrowRight: expanded ? rows[at + 1] : undefined,
      ArrowLeft: item.parentElement?.closest('li')?.querySelector<HTMLElement>('.path'),
      Home: rows[0],
      End: rows.at(-1),
    };
    destinations[key]?.focus();
    return key in destinations;
  }

  private render(): void {
    const { paths, truncated } = this.outline;
    const wanted = this.filter.value.trim().toLowerCase();
    this.container.replaceChildren(
      ...(wanted ? this.filtered(wanted) : [this.list(treeOf(paths), deepestOpen(paths), 'tree')]),
    );
    this.container.querySelector('[role=tree]')?.setAttribute('aria-label', 'Paths');
    const rows = this.visibleRows();
    this.makeTabStop(rows.find(({ title }) => title === this.currentPath) ?? rows[0]);
    if (truncated) {
      this.container.prepend(
        note(`Only the ${formatCount(paths.length)} paths nearest the root are listed.`),
      );
    }
  }

  private filtered(wanted: string): HTMLElement[] {
    const found = this.outline.paths.filter(({ path }) => path.toLowerCase().includes(wanted));
    if (found.length === 0) return [note('No path has that in it.')];
    const rows = found
      .slice(0, MOST_FILTERED)
      .map((path) => withRole(element('li', '', this.row(path, path.path)), 'none'));
    const more = found.length - rows.length;
    return [
      withRole(element('ul', 'flat', ...rows), 'tree'),
      ...(more > 0 ? [note(`And ${formatCount(more)} more.`)] : []),
    ];
  }

  private list(branches: readonly Branch[], openDepth: number, role: 'tree' | 'group'): HTMLElement {
    return withRole(element('ul', '', ...branches.map((branch) => this.item(branch, openDepth))), role);
  }

  private item(branch: Branch, openDepth: number): HTMLElement {
    const row = this.row(branch, branch.name);
    row.setAttribute('aria-level', String(branch.depth));
    const item = withRole(element('li', '', row), 'none');
    if (branch.children.length === 0) return item;
    let below: HTMLElement | undefined;
    let isOpen = false;
    const toggle = button('toggle', () => setOpen(!isOpen));
    const setOpen = (open: boolean): void => {
      isOpen = open;
      if (open) below ??= item.appendChild(this.list(branch.children, openDepth, 'group'));
      if (below) below.hidden = !open;
      for (const each of [toggle, row]) each.setAttribute('aria-expanded', String(open));
    };
    toggle.setAttribute('aria-label', `Paths below ${branch.name}`);
    toggle.tabIndex = -1;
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
    row.tabIndex = -1;
    row.setAttribute('aria-current', String(path === this.currentPath));
    return withRole(row, 'treeitem');
  }
}
