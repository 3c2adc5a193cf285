import { join } from 'node:path';
import { Parser } from 'n3';
import { afterAll, expect } from 'vitest';
import {
  dataFactory,
  type LoadOptions,
  loadRdf,
  openRdfStore,
  type RdfOpenOptions,
  type RdfStore,
  type SparqlOptions,
} from '../../src/rdf/index.js';
import { spellTerm } from '../../src/rdf/results/spell-term.js';
import { temporaryFolder } from '../helpers/stores.js';

const stores: RdfStore[] = [];
afterAll(() => {
  for (const store of stores) store.close();
});

export const iri = (name: string) => dataFactory.namedNode(name.includes(':') ? name : `x:${name}`);

/** Quads from TriG in which `:` is `x:`. Blank nodes keep their labels. */
export function quads(trig: string) {
  const prefixes = '@prefix : <x:> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .';
  return new Parser({ format: 'trig', blankNodePrefix: '' }).parse(prefixes + trig);
}

export function openRdf(path: string, options?: RdfOpenOptions) {
  stores.push(openRdfStore(path, options));
  return stores[stores.length - 1];
}

export function expectSoundRdf(path: string) {
  const store = openRdfStore(path);
  expect(store.verify().problems).toEqual([]);
  store.close();
}

export async function loadTrig(trig: string, options?: LoadOptions) {
  const path = join(temporaryFolder(), 'store');
  await loadRdf(quads(trig), path, options);
  expectSoundRdf(path);
  return path;
}

export const short = (term) => (term ? spellTerm(term).replace(/^<(?:x:|urn:valid:)(.*)>$/, '$1') : '-');

/** Each row as its terms with spaces between them, in the order in which they came. */
export function rowsInOrder(store: RdfStore, sparql: string, options?: SparqlOptions) {
  const result = store.query(`PREFIX : <x:> ${sparql}`, options);
  if (result.type === 'ask') return [String(result.value)];
  if (result.type === 'graph') return Array.from(result, spellQuad);
  return Array.from(result, (row) => result.variables.map((name) => short(row[name])).join(' '));
}

export function rows(store: RdfStore, sparql: string, options?: SparqlOptions) {
  return rowsInOrder(store, sparql, options).sort();
}

export function spellQuad({ subject, predicate, object, graph }) {
  return [subject, predicate, object, ...(graph.termType === 'DefaultGraph' ? [] : [graph])]
    .map(short)
    .join(' ');
}

export const statementsIn = (store: RdfStore) => Array.from(store.statements(), spellQuad).sort();
