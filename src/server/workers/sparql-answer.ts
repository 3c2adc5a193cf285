/** A SPARQL result, cut to the size of the page's table. */

import type { GraphResult, SelectResult, SparqlResult, Term } from '../../rdf/index.js';
import type { Cell, SparqlAnswer, SparqlTable } from '../api.js';
import { MAX_TABLE_CHARACTERS, MAX_TABLE_ROWS, MAX_TERM_CHARACTERS } from '../limits.js';

const XSD_STRING = 'http://www.w3.org/2001/XMLSchema#string';
const TRIPLE_COLUMNS = ['subject', 'predicate', 'object'] as const;
const CELL_TYPES = { NamedNode: 'uri', BlankNode: 'bnode', Literal: 'literal' } as const;

/** Returns a literal's language or datatype. A plain string has neither. */
export function annotationOf(term: Term): Pick<Cell, 'language' | 'datatype'> {
  if (term.termType !== 'Literal') return {};
  if (term.language) return { language: term.language };
  return term.datatype.value === XSD_STRING ? {} : { datatype: term.datatype.value };
}

function cellOf(term: Term | undefined): Cell | null {
  if (!term) return null;
  const cell = { type: CELL_TYPES[term.termType], value: term.value, ...annotationOf(term) };
  if (term.value.length <= MAX_TERM_CHARACTERS) return cell;
  const value = term.value.slice(0, MAX_TERM_CHARACTERS).replace(/[\ud800-\udbff]$/, '');
  return { ...cell, value, truncated: true };
}

function* rowsOf(result: SelectResult | GraphResult): Iterable<(Term | undefined)[]> {
  if (result.type === 'select') for (const row of result) yield result.variables.map((name) => row[name]);
  else for (const quad of result) yield TRIPLE_COLUMNS.map((position) => quad[position] as Term);
}

/** Builds the page's table. It evaluates one row more than it keeps, to learn whether there are more. */
function tableOf(result: SelectResult | GraphResult): SparqlTable {
  const columns = result.type === 'select' ? result.variables : TRIPLE_COLUMNS;
  const table: SparqlTable = { type: result.type, columns, rows: [], truncated: false };
  let characters = 0;
  for (const terms of rowsOf(result)) {
    if (table.rows.length === MAX_TABLE_ROWS || characters >= MAX_TABLE_CHARACTERS)
      return { ...table, truncated: true };
    const row = terms.map(cellOf);
    characters += JSON.stringify(row).length;
    table.rows.push(row);
  }
  return table;
}

export function answerSparql(run: () => SparqlResult): SparqlAnswer {
  const startedAt = performance.now();
  const result = run();
  const answer = result.type === 'ask' ? { type: result.type, value: result.value } : tableOf(result);
  return { ...answer, milliseconds: Number((performance.now() - startedAt).toFixed(2)) };
}
