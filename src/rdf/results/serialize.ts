/* Serializes query results. The JSON, CSV and TSV formats are those of SPARQL 1.1. */
import type * as RDF from '@rdfjs/types';
import { type Term, XSD_STRING } from '../terms.js';
import { spellTerm, spellTermBriefly } from './spell-term.js';
import { tableLines } from './table.js';
import { rdfXmlLines } from './write-rdfxml.js';

/** One solution, with its terms in the order of the variables. */
export type Row = readonly (Term | undefined)[];

type Format = 'table' | 'json' | 'csv' | 'tsv';
type Writer = (variables: readonly string[], rows: Iterable<Row>) => Iterable<string>;

const PIECE_LENGTH: number = 32 * 1024;
const WRITERS: Readonly<Record<Format, Writer>> = { table: asTable, json: asJson, csv: asCsv, tsv: asTsv };

/** The variables are named without their `?`. */
export function serializeRows(
  format: Format,
  variables: readonly string[],
  rows: Iterable<Row>,
): Iterable<string> {
  return inPieces(WRITERS[format](variables, rows));
}

export function serializeBoolean(format: Format, value: boolean): Iterable<string> {
  if (format === 'json') return [`{"head":{},"boolean":${value}}\n`];
  return [format === 'csv' ? `${value}\r\n` : `${value}\n`];
}

/** Writes N-Quads. Quads of the default graph come out as N-Triples. */
export function serializeQuads(quads: Iterable<RDF.Quad>): Iterable<string> {
  return inPieces(asQuads(quads));
}

export function serializeRdfXml(triples: Iterable<RDF.Quad>): Iterable<string> {
  return inPieces(rdfXmlLines(triples));
}

function* inPieces(lines: Iterable<string>): Generator<string> {
  let piece = '';
  for (const line of lines) {
    piece += line;
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = '';
  }
  if (piece) yield piece;
}

function* asQuads(quads: Iterable<RDF.Quad>): Generator<string> {
  for (const { subject, predicate, object, graph } of quads) {
    const triple = `${spellTerm(subject as Term)} ${spellTerm(predicate as Term)} ${spellTerm(object as Term)}`;
    yield graph.termType === 'DefaultGraph' ? `${triple} .\n` : `${triple} ${spellTerm(graph as Term)} .\n`;
  }
}

function asTable(variables: readonly string[], rows: Iterable<Row>): Iterable<string> {
  const header = variables.map((name) => `?${name}`);
  return tableLines(header, turtleCells(rows));
}

function* asTsv(variables: readonly string[], rows: Iterable<Row>): Generator<string> {
  yield `${variables.map((name) => `?${name}`).join('\t')}\n`;
  for (const cells of turtleCells(rows)) yield `${cells.join('\t')}\n`;
}

function* turtleCells(rows: Iterable<Row>): Generator<string[]> {
  for (const row of rows) yield row.map((term) => (term ? spellTermBriefly(term) : ''));
}

/** A row of one empty field is written as `""`, because most readers skip a blank line. */
function* asCsv(variables: readonly string[], rows: Iterable<Row>): Generator<string> {
  yield `${variables.join(',')}\r\n`;
  const emptyRow = variables.length === 1 ? '""' : '';
  for (const row of rows) yield `${row.map(csvField).join(',') || emptyRow}\r\n`;
}

function csvField(term: Term | undefined): string {
  if (!term) return '';
  if (term.termType === 'BlankNode') return spellTerm(term);
  return /[",\r\n]/.test(term.value) ? `"${term.value.replaceAll('"', '""')}"` : term.value;
}

/** Writes SPARQL JSON with one solution per line. */
function* asJson(variables: readonly string[], rows: Iterable<Row>): Generator<string> {
  const keys = variables.map((name) => JSON.stringify(name));
  yield `{"head":{"vars":[${keys.join(',')}]},"results":{"bindings":[`;
  let separator = '';
  for (const row of rows) {
    const members = row.map((term, column) => term && `${keys[column]}:${jsonTerm(term)}`);
    yield `${separator}\n{${members.filter(Boolean).join(',')}}`;
    separator = ',';
  }
  yield '\n]}}\n';
}

function jsonTerm(term: Term): string {
  const value = `"value":${JSON.stringify(term.value)}`;
  if (term.termType !== 'Literal')
    return `{"type":"${term.termType === 'NamedNode' ? 'uri' : 'bnode'}",${value}}`;
  if (term.language) return `{"type":"literal",${value},"xml:lang":${JSON.stringify(term.language)}}`;
  if (term.datatype.value === XSD_STRING) return `{"type":"literal",${value}}`;
  return `{"type":"literal",${value},"datatype":${JSON.stringify(term.datatype.value)}}`;
}
