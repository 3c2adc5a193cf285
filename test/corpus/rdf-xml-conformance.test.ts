import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type * as RDF from '@rdfjs/types';
import { expect, test } from 'vitest';
import { loadRdf, openRdfStore } from '../../src/rdf/index.js';
import { readStatements } from '../../src/rdf/input/read-statements.js';
import { temporaryFolder } from '../helpers/stores.js';
import { corpusPath, describeCorpus } from './corpus.js';
import { areIsomorphic, Manifest, MF, parseFile, rowsOf, unpackSuite } from './w3c-rdf.js';

describeCorpus('the W3C RDF/XML suite', () => {
  const folder = join(unpackSuite('rdf'), 'rdf/rdf11/rdf-xml');
  const manifest = new Manifest(join(folder, 'manifest.ttl'));
  const base = manifest.one(undefined, `${MF}assumedTestBase`)?.value;
  const approved = manifest.entries().filter(({ approval }) => approval === 'Approved');
  const positive = approved.filter(({ type }) => type === 'TestXMLEval');
  const negative = approved.filter(({ type }) => type === 'TestXMLNegativeSyntax');

  async function load(action: RDF.Term) {
    const path = fileURLToPath(action.value);
    const storePath = join(temporaryFolder(), 'store');
    await loadRdf(path, storePath, { baseIri: base + relative(folder, path).replaceAll(sep, '/') });
    const store = openRdfStore(storePath);
    try {
      return [...store.statements()];
    } finally {
      store.close();
    }
  }

  test('no case is left out', () => {
    expect([manifest.entries().length, positive.length, negative.length]).toEqual([166, 126, 40]);
  });

  test.each(positive)('$id gives its graph', async ({ action, result }) => {
    const quads = await load(action);
    const expected = parseFile(fileURLToPath(result?.value as string));
    expect(areIsomorphic(quads, expected), rowsOf(quads).join('\n')).toBe(true);
  });

  test.each(negative)('$id is refused', async ({ action }) => {
    await expect(load(action)).rejects.toMatchObject({
      code: 'RDF_MALFORMED',
      message: expect.stringMatching(/\.rdf:\d+(:\d+)?: /),
    });
  });
});

describeCorpus('LUBM', () => {
  test('its 15 gzipped files hold 100,573 distinct triples', async () => {
    const triples = new Set<string>();
    await readStatements(corpusPath('data/lubm'), {}, ({ subject, predicate, object }) => {
      triples.add(`${subject} ${predicate} ${object}`);
    });
    expect(triples.size).toBe(100_573);
  });
});
