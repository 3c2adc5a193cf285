/** Draws one page of a table. */

import { formatCount } from '../../../../support/format.js';
import type { TableAnswer, TableCell, TableColumn } from '../../../api.js';
import type { TableChoice } from '../../../table-choice.js';
import { button, type Child, element, labelled, nameClass } from '../../shared/dom.js';

export interface GridActions {
  sortBy(column: string): void;
  openValues(column: string): void;
}

const NUMBER = /^[+-]?\d+(\.\d+)?$/;

function heading({ name, xpath }: TableColumn, choice: TableChoice, actions: GridActions): HTMLElement {
  const sorter = button(`sorter ${nameClass(xpath.replace(/^.*\//, ''))}`, () => actions.sortBy(name), name);
  sorter.title = `Sort by ${xpath}`;
  sorter.dataset.key = `sort ${name}`;
  const filter = labelled(
    button('filter', () => actions.openValues(name)),
    `Values of ${name}`,
  );
  filter.dataset.key = `values ${name}`;
  filter.classList.toggle(
    'active',
    choice.filters.some(({ column }) => column === name),
  );
  const cell = element('th', '', element('div', '', sorter, filter));
  cell.scope = 'col';
  cell.setAttribute('aria-label', name);
  if (choice.sort === name) cell.setAttribute('aria-sort', choice.descending ? 'descending' : 'ascending');
  return cell;
}

function dataCell({ values, truncated }: TableCell, isNumeric: boolean): HTMLElement {
  // Elements that have only attributes would give a row of bare separators.
  if (values.every((value) => value === '')) return element('td', '');
  const pieces: Child[] = values.flatMap((value) => [element('span', 'punctuation', '; '), value]).slice(1);
  if (truncated) pieces.push(element('span', 'punctuation', '…'));
  const text = element('div', '', ...pieces);
  text.title = text.textContent ?? '';
  return element('td', isNumeric ? 'number' : '', text);
}

export function grid(
  { columns, rows, offset, total }: TableAnswer,
  choice: TableChoice,
  actions: GridActions,
): HTMLElement {
  const shown = columns.filter((column) => column.shown);
  const isNumeric = shown.map((_, at) => {
    const cells = rows.map((row) => row[at].values).filter((values) => values.length > 0);
    return cells.length > 0 && cells.every((values) => values.length === 1 && NUMBER.test(values[0]));
  });
  const headings = shown.map((column, at) => {
    const cell = heading(column, choice, actions);
    cell.classList.toggle('number', isNumeric[at]);
    return cell;
  });
  const lines = rows.map((row, index) => {
    const number = element('th', '', formatCount(offset + index + 1));
    number.scope = 'row';
    const line = element('tr', '', number, ...row.map((cell, at) => dataCell(cell, isNumeric[at])));
    line.setAttribute('aria-rowindex', String(offset + index + 2));
    return line;
  });
  const head = element('thead', '', element('tr', '', labelled(element('th', '', '#'), 'Row'), ...headings));
  const table = element('table', 'grid', head, element('tbody', '', ...lines));
  table.setAttribute('aria-label', 'Records');
  table.setAttribute('aria-rowcount', String(total + 1));
  return table;
}
