import { counted, formatCount } from '../../../support/format.js';
import type { Cell, SparqlAnswer, SparqlTable, StatementsAnswer, Table } from '../../api.js';
import { type Child, element, note } from '../shared/dom.js';
import type { Place } from './place.js';
import type { Prefixes } from './prefixes.js';
import { roleQuery } from './queries.js';

const XSD_INTEGER = 'http://www.w3.org/2001/XMLSchema#integer';
const TIME_IRI = 'urn:valid:';

/** Makes a link to another place of this page. No link ever leads to the address that an IRI names. */
export type LinkMaker = (target: Pick<Place, 'kind' | 'text'>, label: string) => HTMLElement;

export function headlineOf(answer: SparqlAnswer): string {
  if (answer.type === 'ask') return 'A boolean';
  return sizeOf(answer, answer.type === 'select' ? 'row' : 'triple');
}

function sizeOf({ rows, truncated }: Table, noun: string): string {
  return `${truncated ? 'The first ' : ''}${counted(rows.length, noun)}`;
}

/** Renders answers. Terms are in SPARQL syntax, so that a literal cannot be mistaken for an IRI. */
export class ResultView {
  private readonly prefixes: Prefixes;
  private readonly link: LinkMaker;

  constructor(prefixes: Prefixes, link: LinkMaker) {
    this.prefixes = prefixes;
    this.link = link;
  }

  /** Returns the text for an IRI, or for `_:` and a label. */
  nameOf(term: string): string {
    return term.startsWith('_:') ? term : this.prefixes.spell(term);
  }

  ofQuery(answer: SparqlAnswer): HTMLElement[] {
    if (answer.type === 'ask')
      return [element('div', 'card', element('pre', 'scalar boolean', String(answer.value)))];
    if (answer.rows.length === 0) return [note('Nothing matches this query.')];
    const table = this.tableView(answer, headingsOf(answer));
    const cut = `The table is cut after ${formatCount(answer.rows.length)} rows. The download has all of them.`;
    return answer.truncated ? [table, note(cut)] : [table];
  }

  /** Shows a table for each role that the term has. A query cannot name a blank node, so only an IRI offers one. */
  ofTerm(term: string, { roles }: StatementsAnswer): HTMLElement[] {
    if (roles.length === 0) return [note('No statement matches this term.')];
    return roles.map(({ role, ...table }) => {
      const heading = element('h2', '', `As ${role}`, element('span', 'note', sizeOf(table, 'statement')));
      if (!term.startsWith('_:')) {
        const text = this.prefixes.declaredIn(roleQuery(this.nameOf(term), role));
        heading.append(this.link({ kind: 'query', text }, 'Open as a query'));
      }
      return element('section', 'role', heading, this.tableView(table, table.columns));
    });
  }

  private tableView({ rows }: Table, headings: readonly string[]): HTMLElement {
    const table = element(
      'table',
      'terms',
      element('thead', '', element('tr', '', ...headings.map((heading) => element('th', '', heading)))),
      element(
        'tbody',
        '',
        ...rows.map((row) => element('tr', '', ...row.map((cell) => this.cellView(cell)))),
      ),
    );
    return element('div', 'card', table);
  }

  private cellView(cell: Cell | null): HTMLElement {
    if (!cell) return element('td', '');
    const badge = cell.truncated ? [element('span', 'badge', 'cut short')] : [];
    return element(
      'td',
      '',
      ...(cell.type === 'literal' ? this.literalView(cell) : [this.nodeView(cell)]),
      ...badge,
    );
  }

  private literalView({ value, language, datatype, truncated }: Cell): Child[] {
    if (datatype === XSD_INTEGER && /^[+-]?\d+$/.test(value)) return [element('span', 'value', value)];
    const annotation = language ? `@${language}` : datatype ? `^^${this.prefixes.spell(datatype)}` : '';
    return [
      element('span', 'value', `"${value}${truncated ? '…' : ''}"`),
      element('span', 'punctuation', annotation),
    ];
  }

  private nodeView({ type, value, truncated }: Cell): HTMLElement {
    const [term, className] = type === 'uri' ? [value, 'tag'] : [`_:${value}`, 'attribute'];
    // The start of a name would lead to another term, and a valid time is not a term of the store.
    if (truncated) return element('span', className, type === 'uri' ? `<${term}…>` : `${term}…`);
    if (term.startsWith(TIME_IRI)) return element('span', className, `<${term}>`);
    return Object.assign(this.link({ kind: 'term', text: term }, this.nameOf(term)), {
      className,
      title: term,
    });
  }
}

function headingsOf({ type, columns }: SparqlTable): readonly string[] {
  return type === 'select' ? columns.map((name) => `?${name}`) : columns;
}
