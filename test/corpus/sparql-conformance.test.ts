/** The cases of the W3C's SPARQL 1.0 and 1.1 suites, each on a store of its own. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dataFactory, loadRdf, openRdfStore, type SparqlResult } from '../../src/rdf/index.js';
import { compileSparql } from '../../src/rdf/sparql/translate/translate.js';
import { termKey } from '../../src/rdf/terms.js';
import { temporaryFolder } from '../helpers/stores.js';
import { describeCorpus } from './corpus.js';
import { type Results, readGraph, readResults, type Solution, TEXT_FORMATS } from './sparql-results.js';
import { areIsomorphic, areRowsIsomorphic, Manifest, MF, unpackSuite } from './w3c-rdf.js';

const QT = 'http://www.w3.org/2001/sw/DataAccess/tests/test-query#';

/** The cases of the 1.1 suite that fail, which docs/sparql.md lists too. A case that starts to pass must leave this list. */
const KNOWN_FAILURES = ['syntax-query/test_codepoint_invalid_escaped_bad_06'];

type Entry = ReturnType<Manifest['entries']>[number];
/** Maps the keys of two terms to one string if they count as the same. */
type Canonical = (key: string) => string;

const asWritten: Canonical = (key) => key;

/** The 1.1 suite has no one spelling of computed numbers: its doubles include `3.21E4` and `2100`. */
const byNumericValue: Canonical = (key) =>
  key.replace(
    /^(\^.*XMLSchema#(?:decimal|float|double)")([-+.\de]+)$/i,
    (_, type, text) => type + Number(text),
  );

/** Returns the answer as it reads back from the expected file's format, if we write that format. */
function resultsOf(answer: Exclude<SparqlResult, { type: 'graph' }>, url: string): Results {
  const format = TEXT_FORMATS[url.slice(-3)];
  if (format) return format.parse([...answer.serialize(format.name)].join(''));
  if (answer.type === 'ask') return { value: answer.value, solutions: [] };
  const solutions = [...answer].map((row) =>
    Object.fromEntries(Object.entries(row).flatMap(([name, term]) => (term ? [[name, termKey(term)]] : []))),
  );
  return { variables: [...answer.variables], solutions };
}

function agree(found: Results, expected: Results, isOrdered: boolean, isLax: boolean, canonical: Canonical) {
  const names = [...new Set([...found.solutions, ...expected.solutions].flatMap(Object.keys))];
  const rowsOf = (solutions: Solution[]) => {
    const rows = solutions.map((solution, index) => [
      isOrdered ? `#${index}` : '#',
      ...names.map((name) => canonical(solution[name] ?? '#')),
    ]);
    return isLax ? [...new Map(rows.map((row) => [row.join(), row])).values()] : rows;
  };
  const headOf = ({ variables = [] }: Results) => [...variables].sort().join();
  return (
    found.value === expected.value &&
    (!expected.variables || headOf(found) === headOf(expected)) &&
    areRowsIsomorphic(rowsOf(found.solutions), rowsOf(expected.solutions))
  );
}

async function evaluates(
  manifest: Manifest,
  { node, action, result }: Entry,
  path: string,
  canonical: Canonical,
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
    const isLax = manifest.one(node, `${MF}resultCardinality`) !== undefined;
    return agree(resultsOf(answer, url), await readResults(url), order.length > 0, isLax, canonical);
  } finally {
    store.close();
  }
}

const isSyntaxCase = ({ type }: Entry) => String(type).includes('SyntaxTest');

function isJudgedRightly({ type, action }: Entry) {
  try {
    compileSparql(readFileSync(new URL(action.value), 'utf8'), action.value);
    return String(type).startsWith('Positive');
  } catch (error) {
    return String(type).startsWith('Negative') && error.code === 'SPARQL_SYNTAX';
  }
}

function casesIn(root: string) {
  return readdirSync(root)
    .filter((folder) => existsSync(join(root, folder, 'manifest.ttl')))
    .flatMap((folder) => {
      const manifest = new Manifest(join(root, folder, 'manifest.ttl'));
      return manifest.entries().map((entry) => ({ manifest, entry, name: `${folder}/${entry.id}` }));
    });
}

type Case = ReturnType<typeof casesIn>[number];

const isApproved = ({ entry }: Case) => entry.approval === 'Approved';

/** Returns the numbers of evaluation cases and of syntax cases. */
function countsOf(cases: Case[]) {
  const syntax = cases.filter(({ entry }) => isSyntaxCase(entry)).length;
  return [cases.length - syntax, syntax];
}

function testEach(cases: Case[], canonical: Canonical, knownFailures: string[]) {
  const path = join(temporaryFolder(), 'store');
  test.for(cases)('$name', async ({ manifest, entry, name }) => {
    const passes = isSyntaxCase(entry)
      ? isJudgedRightly(entry)
      : await evaluates(manifest, entry, path, canonical);
    expect(passes).toBe(!knownFailures.includes(name));
  });
}

describeCorpus('the W3C SPARQL 1.0 suite', () => {
  const cases = casesIn(join(unpackSuite('sparql'), 'sparql/sparql10')).filter(isApproved);

  test('has the cases that the docs count', () => {
    expect(countsOf(cases)).toEqual([242, 199]);
  });

  testEach(cases, asWritten, []);
});

describeCorpus('the W3C SPARQL 1.1 suite', () => {
  const cases = casesIn(join(unpackSuite('sparql11', 'w3c-sparql11'), 'sparql11'));

  test('has the cases that the docs count', () => {
    expect([countsOf(cases.filter(isApproved)), countsOf(cases)]).toEqual([
      [178, 95],
      [235, 103],
    ]);
  });

  testEach(cases, byNumericValue, KNOWN_FAILURES);
});
