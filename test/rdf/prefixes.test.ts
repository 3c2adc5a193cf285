import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createGraph, loadRdf, rebuildRdf, updateRdf } from '../../src/rdf/index.js';
import { RDF_NS } from '../../src/rdf/terms.js';
import { temporaryFolder } from '../helpers/stores.js';
import { described, fileOf, TRIPLE } from './input/reading.js';
import { iri, openRdf } from './support.js';

const prefixesOf = (path: string) => openRdf(path).info().prefixes;

test('a store keeps the first declaration of each prefix until it is replaced', async () => {
  const path = join(temporaryFolder(), 'store');
  await loadRdf(fileOf('a.ttl', '@base <x:/> . @prefix e: <a#> . PREFIX : <x:> @prefix e: <x:late> .'), path);
  expect(prefixesOf(path)).toEqual({ e: 'x:/a#', '': 'x:' });

  const properties =
    '<n:p xmlns:n="x:n" xmlns:_u="x:u" xmlns:r="relative" rdf:parseType="Literal"><h:b xmlns:h="x:h"/></n:p>';
  const remove = fileOf('c.ttl', '@prefix removed: <x:> .');
  await updateRdf(path, { add: fileOf('b.rdf', described(properties)), remove });
  await createGraph(path, iri('g'));
  await rebuildRdf(path);
  expect(prefixesOf(path)).toEqual({ e: 'x:/a#', '': 'x:', rdf: RDF_NS, n: 'x:n' });

  await loadRdf(fileOf('d.nt', TRIPLE), path);
  expect(prefixesOf(path)).toEqual({});
});

test('the number and the length of the prefixes are bounded', async () => {
  const path = join(temporaryFolder(), 'store');
  const many = Array.from({ length: 300 }, (_, i) => `PREFIX p${i}: <x:${i}>`);
  await loadRdf(fileOf('a.ttl', `PREFIX long: <x:${'a'.repeat(300)}> ${many.join('\n')}`), path);
  expect(Object.keys(prefixesOf(path))).toEqual(many.slice(0, 256).map((_, i) => `p${i}`));
});
