/** A SPARQL result or the statements of a term, cut to the size of the page's tables. */

import type * as RDF from '@rdfjs/types';
import {
  dataFactory,
  type GraphResult,
  type RdfStore,
  type SelectResult,
  type SparqlResult,
  type Term,
} from '../../rdf/index.js';
import type { Cell, Role, SparqlAnswer, SparqlTable, StatementsAnswer, Table } from '../api.js';
import { MAX_TABLE_CHARACTERS, MAX_TABLE_ROWS, MAX_TERM_CHARACTERS } from '../limits.js';
import type { StatementsRequest } from '../tasks.js';

const XSD_STRING = 'http://www.w3.org/2001/XMLSchema#string';
const TRIPLE_COLUMNS = ['subject', 'predicate', 'object'] as const;
const ROLES: readonly Role[] = [...TRIPLE_COLUMNS, 'graph'];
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

/** Fills a table, which gets one of `shares` equal shares of the limits. It reads one more row than it keeps. */
function tableOf(columns: readonly string[], rows: Iterable<(Term | undefined)[]>, shares = 1): Table {
  const table: Table = { columns, rows: [], truncated: false };
  let characters = 0;
  for (const terms of rows) {
    if (table.rows.length + 1 > MAX_TABLE_ROWS / shares || characters >= MAX_TABLE_CHARACTERS / shares)
      return { ...table, truncated: true };
    const row = terms.map(cellOf);
    characters += JSON.stringify(row).length;
    table.rows.push(row);
  }
  return table;
}

function resultTable(result: SelectResult | GraphResult): SparqlTable {
  const columns = result.type === 'select' ? result.variables : TRIPLE_COLUMNS;
  return { type: result.type, ...tableOf(columns, rowsOf(result)) };
}

export function answerSparql(run: () => SparqlResult): SparqlAnswer {
  const startedAt = performance.now();
  const result = run();
  const answer = result.type === 'ask' ? { type: result.type, value: result.value } : resultTable(result);
  return { ...answer, milliseconds: Number((performance.now() - startedAt).toFixed(2)) };
}

function* termsOf(quads: Iterable<RDF.Quad>, roles: readonly Role[]): Iterable<(Term | undefined)[]> {
  for (const quad of quads)
    yield roles.map((role) => (quad[role].termType === 'DefaultGraph' ? undefined : (quad[role] as Term)));
}

/** Looks a term up in the index. SPARQL could not do this, since it has no way to name a stored blank node. */
export function answerStatements(store: RdfStore, { term, time }: StatementsRequest): StatementsAnswer {
  const node = term.startsWith('_:') ? dataFactory.blankNode(term.slice(2)) : dataFactory.namedNode(term);
  const statementsAs = (role: Role): Iterable<RDF.Quad> => {
    const [subject, predicate, object, graph] = ROLES.map((each) => (each === role ? node : null));
    return store.statements(subject, predicate, object, graph, time);
  };
  const held = ROLES.filter((role) => {
    const [first] = statementsAs(role);
    return first !== undefined;
  });
  const roles = held.map((role) => {
    const others = ROLES.filter((other) => other !== role);
    const columns = others.map((other) => (other === 'graph' ? 'graph or valid time' : other));
    return { role, ...tableOf(columns, termsOf(statementsAs(role), others), held.length) };
  });
  return { roles };
}
