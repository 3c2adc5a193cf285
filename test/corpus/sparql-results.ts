/** Reads the result files of the W3C's SPARQL suites, and our own output in the same formats. */

import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type * as RDF from '@rdfjs/types';
import { XmlDocument } from 'libxml2-wasm';
import { Parser } from 'n3';
import { dataFactory } from '../../src/rdf/index.js';
import { readStatements } from '../../src/rdf/input/read-statements.js';
import { type Term, termKey, termOfKey } from '../../src/rdf/terms.js';
import { Manifest } from './w3c-rdf.js';

const RS = 'http://www.w3.org/2001/sw/DataAccess/tests/result-set#';
const SRX = { r: 'http://www.w3.org/2005/sparql-results#' };

/** The key of each bound variable's term. */
export type Solution = Record<string, string>;
export interface Results {
  variables?: string[];
  value?: boolean;
  solutions: Solution[];
}

export async function readGraph(url: string, graph?: RDF.NamedNode) {
  const quads: RDF.Quad[] = [];
  await readStatements(fileURLToPath(url), {}, ({ subject, predicate, object }) => {
    quads.push(dataFactory.quad(termOfKey(subject), termOfKey(predicate), termOfKey(object), graph));
  });
  return quads;
}

function readSrx(url: string): Results {
  const document = XmlDocument.fromBuffer(readFileSync(new URL(url)));
  const keyOf = (node) => {
    if (node.name !== 'literal') return (node.name === 'uri' ? '<' : '_') + node.content;
    const datatype = node.get('@datatype')?.content;
    const tag = node.get('@xml:lang')?.content ?? (datatype && dataFactory.namedNode(datatype));
    return termKey(dataFactory.literal(node.content, tag));
  };
  const boolean = document.get('//r:boolean', SRX)?.content;
  const solutions = document
    .find('//r:result', SRX)
    .map((result) =>
      Object.fromEntries(
        result.find('r:binding', SRX).map((b) => [b.get('@name')?.content, keyOf(b.get('*'))]),
      ),
    );
  const variables = document.find('//r:variable/@name', SRX).map(({ content }) => content);
  document.dispose();
  return { variables, value: boolean === undefined ? undefined : boolean.trim() === 'true', solutions };
}

async function readResultSet(url: string): Promise<Results> {
  const graph = new Manifest(await readGraph(url));
  const boolean = graph.one(undefined, `${RS}boolean`);
  const indexOf = (solution: RDF.Term) => Number(graph.one(solution, `${RS}index`)?.value ?? 0);
  const bindingOf = (binding: RDF.Term) => [
    graph.one(binding, `${RS}variable`)?.value,
    termKey(graph.one(binding, `${RS}value`) as Term),
  ];
  const solutions = graph
    .all(undefined, `${RS}solution`)
    .sort((a, b) => indexOf(a) - indexOf(b))
    .map((solution) => Object.fromEntries(graph.all(solution, `${RS}binding`).map(bindingOf)));
  return { value: boolean && boolean.value === 'true', solutions };
}

function parseJson(text: string): Results {
  const { head, boolean, results } = JSON.parse(text);
  const keyOf = ({ type, value, datatype, 'xml:lang': language }) => {
    if (type === 'uri' || type === 'bnode') return (type === 'uri' ? '<' : '_') + value;
    return termKey(dataFactory.literal(value, language ?? (datatype && dataFactory.namedNode(datatype))));
  };
  const solutions = (results?.bindings ?? []).map((row) =>
    Object.fromEntries(Object.keys(row).map((name) => [name, keyOf(row[name])])),
  );
  return { variables: head.vars, value: boolean, solutions };
}

/** Reads a table in which no field holds a line break, and an empty field is an unbound variable. */
function parseTable(
  text: string,
  fieldsOf: (line: string) => string[],
  keyOf: (field: string) => string,
): Results {
  const [header, ...rows] = text
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .map(fieldsOf);
  const variables = header.map((name) => name.replace('?', ''));
  const solutions = rows.map((row) =>
    Object.fromEntries(row.flatMap((field, column) => (field ? [[variables[column], keyOf(field)]] : []))),
  );
  return { variables, solutions };
}

const keyOfTurtle = (text: string) =>
  termKey(new Parser({ blankNodePrefix: '' }).parse(`<x:s> <x:p> ${text} .`)[0].object as Term);

/** By file extension, the name of a format that we write, and its reader. CSV fields are compared as written. */
export const TEXT_FORMATS = {
  srj: { name: 'json', parse: parseJson },
  tsv: { name: 'tsv', parse: (text: string) => parseTable(text, (line) => line.split('\t'), keyOfTurtle) },
  csv: {
    name: 'csv',
    parse: (text: string) =>
      parseTable(
        text,
        (line) => Array.from(`${line},`.matchAll(/((?:"[^"]*")+|[^,]*),/g), ([, field]) => field),
        (field) => (field.startsWith('_:') ? field : `"${field}`),
      ),
  },
};

export async function readResults(url: string): Promise<Results> {
  const format = TEXT_FORMATS[url.slice(-3)];
  if (format) return format.parse(readFileSync(new URL(url), 'utf8'));
  return url.endsWith('.srx') ? readSrx(url) : readResultSet(url);
}
