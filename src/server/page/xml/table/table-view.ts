import type { TableAnswer, TableColumn } from '../../../api.js';
import { choiceParameters, type Filter, formatFilter, type TableChoice } from '../../../table-choice.js';
import { button, byId, element, labelled, note } from '../../shared/dom.js';
import { currentPlace, type Go } from '../place.js';
import { SidePane } from '../side-pane.js';
import { columnsChooser, valueLabel, valuesChooser } from './choosers.js';
import { grid } from './grid.js';

function paneHeading(...children: (string | HTMLElement)[]): HTMLElement {
  const heading = element('h2', '', ...children);
  heading.id = 'table-pane-heading';
  return heading;
}

/** A table with its controls: the filters, the pane of values or columns, and the command. */
export class TableView {
  private readonly pane: SidePane = new SidePane('table-pane');
  private readonly go: Go;
  private columns: readonly TableColumn[] = [];
  /** Whether the pane of columns is making the current change, in which case it stays open. */
  private isChoosingColumns = false;

  constructor(go: Go) {
    this.go = go;
    byId('choose-columns').addEventListener('click', () => this.openColumns());
    byId('copy-command').addEventListener('click', () => this.copyCommand());
  }

  /** Shows the controls, and returns what belongs in the output. */
  show(answer: TableAnswer, choice: TableChoice): HTMLElement[] {
    const { columns, rows, total, notes, command } = answer;
    this.columns = columns;
    byId('filters').replaceChildren(...choice.filters.map((filter) => this.chip(filter)));
    if (columns.length === 0) return [note('Nothing matches this query.')];
    byId('choose-columns').hidden = false;
    byId('command-bar').hidden = false;
    byId('command').textContent = command;
    byId('copy-command').textContent = 'Copy';
    const table = grid(answer, choice, {
      sortBy: (column) => this.sortBy(column),
      openValues: (column) => this.openValues(column),
    });
    const empty = total === 0 ? 'No row passes all the filters.' : 'This page is past the last row.';
    return [
      ...notes.map((text) => note(`Note: ${text}.`)),
      table,
      ...(rows.length === 0 ? [note(empty)] : []),
    ];
  }

  hideControls(): void {
    byId('choose-columns').hidden = true;
    byId('command-bar').hidden = true;
    byId('filters').replaceChildren();
  }

  closePane(): void {
    if (!this.isChoosingColumns) this.pane.close();
  }

  private change(change: Partial<TableChoice>, page = 1): void {
    this.go({ choice: { ...currentPlace().choice, ...change }, page });
  }

  /** Each click moves on a step: ascending, descending, and then the order of the document. */
  private sortBy(column: string): void {
    const { sort, descending } = currentPlace().choice;
    if (sort !== column) this.change({ sort: column, descending: false });
    else this.change({ sort: descending ? undefined : column, descending: !descending });
  }

  private filtersWithout(filter: Filter): Filter[] {
    return currentPlace().choice.filters.filter((other) => formatFilter(other) !== formatFilter(filter));
  }

  private chip(filter: Filter): HTMLElement {
    const remove = (): void => this.change({ filters: this.filtersWithout(filter) });
    const verb = filter.value === undefined ? 'has' : filter.length === undefined ? 'is' : 'starts';
    const chip = element('li', '', element('strong', '', filter.column), ` ${verb} `, valueLabel(filter));
    chip.append(labelled(button('link', remove, '×'), `Remove the filter ${chip.textContent}`));
    return chip;
  }

  private async openValues(column: string): Promise<void> {
    const { pane } = this;
    const { query, choice } = currentPlace();
    const heading = paneHeading('Values of ', element('code', '', column));
    pane.noteOpener();
    pane.show(heading, [note('Counting…')]);
    try {
      const answer = await pane.channel.ask('values', [
        ['xpath', query],
        ['column', column],
        ...choiceParameters(choice),
      ]);
      if (!answer) return;
      const content = valuesChooser(column, answer, (filter) =>
        this.change({ filters: [...this.filtersWithout(filter), filter] }),
      );
      pane.show(heading, content, content.at(-1)?.querySelector('button') ?? undefined);
    } catch (error) {
      pane.show(heading, [note((error as Error).message)]);
    }
  }

  private openColumns(): void {
    const content = columnsChooser(this.columns, (shown) => this.showColumns(shown));
    this.pane.channel.cancel();
    this.pane.noteOpener();
    this.pane.show(paneHeading('Columns'), content, content.at(-1)?.querySelector('input') ?? undefined);
  }

  /** The address gets the shorter of the two lists. Hiding the sorted column ends the sort. */
  private showColumns(shown: readonly string[]): void {
    const { choice, page } = currentPlace();
    const hidden = this.columns.map(({ name }) => name).filter((name) => !shown.includes(name));
    const lists = shown.length < hidden.length ? { show: shown, hide: [] } : { show: [], hide: hidden };
    this.isChoosingColumns = true;
    if (choice.sort !== undefined && hidden.includes(choice.sort)) this.change({ ...lists, sort: undefined });
    else this.change(lists, page);
    this.isChoosingColumns = false;
  }

  private async copyCommand(): Promise<void> {
    const command = byId('command');
    try {
      await navigator.clipboard.writeText(command.textContent ?? '');
      byId('copy-command').textContent = 'Copied';
    } catch {
      // A browser offers its clipboard only to loopback and HTTPS.
      getSelection()?.selectAllChildren(command);
      byId('copy-command').textContent = 'Press Ctrl-C';
    }
  }
}
