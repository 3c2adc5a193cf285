/** The contents of the pane beside a table: a column's values, or the choice of columns. */

import { counted, formatCount } from '../../../../support/format.js';
import type { TableColumn, ValuesAnswer } from '../../../api.js';
import type { Filter } from '../../../table-choice.js';
import { button, element, labelled, note } from '../../shared/dom.js';

/** Shows the value that a filter asks for, with words for one that could not be seen. */
export function valueLabel({ value, length }: Omit<Filter, 'column'>): HTMLElement {
  if (value === undefined) return element('em', 'label', 'no value');
  if (value.trim() === '' && length === undefined)
    return element('em', 'label', value ? 'white space' : 'empty');
  const label = element('span', 'label', length === undefined ? value : `${value}…`);
  label.title = length === undefined ? value : `${formatCount(length)} characters that start: ${value}`;
  return label;
}

/** Lets the arrow keys move among the controls of a list. */
function withArrowKeys(list: HTMLElement): HTMLElement {
  list.addEventListener('keydown', (event) => {
    if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
    const item = (event.target as HTMLElement).closest('li');
    const neighbour = event.key === 'ArrowDown' ? item?.nextElementSibling : item?.previousElementSibling;
    neighbour?.querySelector<HTMLElement>('button, input')?.focus();
    event.preventDefault();
  });
  return list;
}

export function valuesChooser(
  column: string,
  { values, distinct, missing }: ValuesAnswer,
  choose: (filter: Filter) => void,
): HTMLElement[] {
  const offered = [
    ...values,
    ...(missing > 0 ? [{ value: undefined, length: undefined, count: missing }] : []),
  ];
  const most = Math.max(values[0]?.count ?? 0, missing);
  const items = offered
    .sort((a, b) => b.count - a.count)
    .map(({ value, length, count }) => {
      const filter = { column, value, length };
      const item = button(
        'choice',
        () => choose(filter),
        valueLabel(filter),
        element('span', 'count', formatCount(count)),
      );
      item.style.setProperty('--share', `${(100 * count) / most}%`);
      return element('li', '', item);
    });
  const typed = labelled(element('input', ''), 'Keep the rows with this exact value');
  typed.placeholder = 'Or type an exact value';
  const form = element('form', 'exact', typed);
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    choose({ column, value: typed.value });
  });
  const all = counted(distinct, 'value');
  const summary = values.length < distinct ? `The ${values.length} commonest of ${all}` : all;
  return [note(`${summary}. Choose one to filter.`), form, withArrowKeys(element('ul', 'choices', ...items))];
}

/** Calls `choose` with the names of the ticked columns after each change that leaves at least one. */
export function columnsChooser(
  columns: readonly TableColumn[],
  choose: (shown: string[]) => void,
): HTMLElement[] {
  const status = element('span', 'count');
  status.setAttribute('role', 'status');
  const boxes = columns.map(({ shown }) =>
    Object.assign(element('input', ''), { type: 'checkbox', checked: shown }),
  );
  const ticked = (): string[] => columns.filter((_, at) => boxes[at].checked).map(({ name }) => name);
  const describe = (): void => {
    const { length } = ticked();
    status.textContent = length === 0 ? 'Tick at least one' : `${length} of ${formatCount(columns.length)}`;
  };
  const apply = (): void => {
    describe();
    if (ticked().length > 0) choose(ticked());
  };
  const tickAll = (checked: boolean): void => {
    for (const box of boxes) box.checked = checked;
    apply();
  };
  const items = columns.map(({ name, xpath }, at) => {
    const label = element('label', 'choice', boxes[at], element('span', 'label', name));
    label.title = xpath;
    return element('li', '', label);
  });
  const list = withArrowKeys(element('ul', 'choices', ...items));
  list.addEventListener('change', apply);
  describe();
  const shortcuts = [
    button('link', () => tickAll(true), 'All'),
    button('link', () => tickAll(false), 'None'),
  ];
  return [element('div', 'shortcuts', ...shortcuts, status), list];
}
