/** The approved cases of the W3C's SPARQL 1.0 suite, each on a store of its own. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as RDF from '@rdfjs/types';
import { XmlDocument } from 'libxml2-wasm';
import { expect, test } from 'vitest';
import { dataFactory, loadRdf, openRdfStore, type SelectResult } from '../../src/rdf/index.js';
import { readStatements } from '../../src/rdf/input/read-statements.js';
import { compileSparql } from '../../src/rdf/sparql/translate/translate.js';
import { type Term, termKey, termOfKey } from '../../src/rdf/terms.js';
import { temporaryFolder } from '../helpers/stores.js';
import { describeCorpus } from './corpus.js';
import { areIsomorphic, areRowsIsomorphic, Manifest, MF, unpackSuite } from './w3c-rdf.js';

const QT = 'http://www.w3.org/2001/sw/DataAccess/tests/test-query#';
const RS = 'http://www.w3.org/2001/sw/DataAccess/tests/result-set#';
const SRX = { r: 'http://www.w3.org/2005/sparql-results#' };

type Solution = Record<string, string>;
interface Expected {
  value?: boolean;
  solutions: Solution[];
}

async function readGraph(url: string, graph?: RDF.NamedNode) {
  const quads: RDF.Quad[] = [];
  await readStatements(fileURLToPath(url), {}, ({ subject, predicate, object }) => {
    quads.push(dataFactory.quad(termOfKey(subject), termOfKey(predicate), termOfKey(object), graph));
  });
  return quads;
}

function readSrx(url: string): Expected {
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
  document.dispose();
  return { value: boolean === undefined ? undefined : boolean.trim() === 'true', solutions };
}

async function readResultSet(url: string): Promise<Expected> {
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

function agrees(result: SelectResult, expected: Solution[], isOrdered: boolean, isLax: boolean) {
  const found = [...result].map((row) =>
    Object.fromEntries(Object.entries(row).flatMap(([name, term]) => (term ? [[name, termKey(term)]] : []))),
  );
  const names = [...new Set([...found, ...expected].flatMap(Object.keys))];
  const rowsOf = (solutions: Solution[]) => {
    const rows = solutions.map((solution, index) => [
      isOrdered ? `#${index}` : '#',
      ...names.map((name) => solution[name] ?? '#'),
    ]);
    return isLax ? [...new Map(rows.map((row) => [row.join(), row])).values()] : rows;
  };
  return areRowsIsomorphic(rowsOf(found), rowsOf(expected));
}

async function passes(
  manifest: Manifest,
  { node, action, result }: ReturnType<Manifest['entries']>[number],
  path: string,
) {
  const baseIri = String(manifest.one(action, `${QT}query`)?.value);
  const sparql = readFileSync(new URL(baseIri), 'utf8');
  const urls = (predicate: string) => manifest.all(action, QT + predicate).map(({ value }) => value);
  // FROM names graphs of the store, so the files that it names are loaded as such.
  const { dataset, order } = compileSparql(sparql, baseIri);
  const named = new Set([
    ...urls('graphData'),
    ...(dataset?.defaultGraphs ?? []),
    ...(dataset?.namedGraphs ?? []),
  ]);
  const graphs = [
    ...urls('data').map((url) => readGraph(url)),
    ...[...named].map((url) => readGraph(url, dataFactory.namedNode(url))),
  ];
  await loadRdf((await Promise.all(graphs)).flat(), path);
  const store = openRdfStore(path);
  try {
    const [answer, url] = [store.query(sparql, { baseIri }), String(result?.value)];
    if (answer.type === 'graph') return areIsomorphic(answer, await readGraph(url));
    const expected = url.endsWith('.srx') ? readSrx(url) : await readResultSet(url);
    if (answer.type === 'ask') return answer.value === expected.value;
    return agrees(
      answer,
      expected.solutions,
      order.length > 0,
      manifest.one(node, `${MF}resultCardinality`) !== undefined,
    );
  } finally {
    store.close();
  }
}

describeCorpus('the W3C SPARQL 1.0 suite', () => {
  const root = join(unpackSuite('sparql'), 'sparql/sparql10');
  const cases = readdirSync(root)
    .filter((folder) => existsSync(join(root, folder, 'manifest.ttl')))
    .flatMap((folder) => {
      const manifest = new Manifest(join(root, folder, 'manifest.ttl'));
      const approved = manifest.entries().filter(({ approval }) => approval === 'Approved');
      return approved.map((entry) => ({ manifest, entry, name: `${folder}/${entry.id}` }));
    });
  const evaluations = cases.filter(({ entry }) => entry.type === 'QueryEvaluationTest');
  const path = join(temporaryFolder(), 'store');

  test('has the cases that the docs count', () => {
    expect([evaluations.length, cases.length - evaluations.length]).toEqual([242, 199]);
  });

  test.for(evaluations)('$name', async ({ manifest, entry }) => {
    expect(await passes(manifest, entry, path)).toBe(true);
  });

  test('the syntax cases', () => {
    const wrong = cases.filter(({ entry: { type, action } }) => {
      if (type === 'QueryEvaluationTest') return false;
      try {
        compileSparql(readFileSync(new URL(action.value), 'utf8'), action.value);
        return type !== 'PositiveSyntaxTest';
      } catch (error) {
        return type !== 'NegativeSyntaxTest' || !error.code?.startsWith('SPARQL_');
      }
    });
    expect(wrong.map(({ name }) => name)).toEqual([]);
  });
});
