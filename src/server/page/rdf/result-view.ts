import { counted, formatCount } from '../../../support/format.js';
import type { Cell, SparqlAnswer, SparqlTable } from '../../api.js';
import { type Child, element, note } from '../shared/dom.js';

const XSD = 'http://www.w3.org/2001/XMLSchema#';

function annotation({ language, datatype }: Cell): string {
  if (language) return `@${language}`;
  if (!datatype) return '';
  return datatype.startsWith(XSD) ? `^^xsd:${datatype.slice(XSD.length)}` : `^^<${datatype}>`;
}

/** Renders a term in SPARQL syntax, so that a literal cannot be mistaken for an IRI. */
function termView(cell: Cell): Child[] {
  const text = cell.truncated ? `${cell.value}…` : cell.value;
  if (cell.type === 'uri') return [element('span', 'tag', `<${text}>`)];
  if (cell.type === 'bnode') return [element('span', 'attribute', `_:${text}`)];
  return [element('span', 'value', `"${text}"`), element('span', 'punctuation', annotation(cell))];
}

function cellView(cell: Cell | null): HTMLElement {
  if (!cell) return element('td', '');
  return element(
    'td',
    '',
    ...termView(cell),
    ...(cell.truncated ? [element('span', 'badge', 'cut short')] : []),
  );
}

function tableView({ type, columns, rows }: SparqlTable): HTMLElement {
  const headings = columns.map((name) => element('th', '', type === 'select' ? `?${name}` : name));
  const table = element(
    'table',
    'terms',
    element('thead', '', element('tr', '', ...headings)),
    element('tbody', '', ...rows.map((row) => element('tr', '', ...row.map(cellView)))),
  );
  return element('div', 'card', table);
}

export function headlineOf(answer: SparqlAnswer): string {
  if (answer.type === 'ask') return 'A boolean';
  const shown = counted(answer.rows.length, answer.type === 'select' ? 'row' : 'triple');
  return answer.truncated ? `The first ${shown}` : shown;
}

export function resultView(answer: SparqlAnswer): HTMLElement[] {
  if (answer.type === 'ask')
    return [element('div', 'card', element('pre', 'scalar boolean', String(answer.value)))];
  if (answer.rows.length === 0) return [note('Nothing matches this query.')];
  const cut = `The table is cut after ${formatCount(answer.rows.length)} rows. The download has all of them.`;
  return answer.truncated ? [tableView(answer), note(cut)] : [tableView(answer)];
}
